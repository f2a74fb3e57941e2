#pragma once

// Finds the columns of a spreadsheet of subscribers, and gives its rows as they were typed.

#include <array>
#include <string>
#include <vector>

#include "importers/format.h"

namespace pentone::importers {

struct SubscriberTable {
  enum Column { kNumber, kName, kChannels, kMdcUnit, kColumns };
  struct Row {
    int line = 0;
    std::array<std::string, kColumns> cells;
  };

  std::array<bool, kColumns> has{};
  std::vector<Row> rows;
};

// Stops with an error at the first row beyond a site's limit.
absl::StatusOr<SubscriberTable> ReadSubscriberTable(const std::string& text, const Options& options,
                                                    Report& report);

}  // namespace pentone::importers
