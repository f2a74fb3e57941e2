#pragma once

// The directory as a spreadsheet: number, name, channels and mdc_unit.

#include "importers/format.h"

namespace pentone::importers {

// A row adds a subscriber, or changes the columns that the table has. The site's others stay.
absl::Status ReadSubscribers(const std::string& text, const Options& options, v1::Site& site,
                             Report& report);

absl::StatusOr<std::string> WriteSubscribers(const v1::Site& site, const Options& options,
                                             Report& report);

}  // namespace pentone::importers
