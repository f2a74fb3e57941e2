#pragma once

// The settings in a BUM-150 amplifier's `BUM150.TXT`.

#include <map>
#include <optional>
#include <string>

#include "importers/format.h"

namespace pentone::importers {

// Names are in capitals and without leading zeros. A scenario's start with the number of their
// line, as in `#2 SCR4_MESS1`. Y is 1, and N is 0.
class Bum150File {
 public:
  // Reports the lines that it does not know. A known name with a wrong value is an error.
  static absl::StatusOr<Bum150File> Read(const std::string& text, const Options& options,
                                         Report& report);

  // The model's number of loudspeaker lines: 1 or 4.
  int lines() const { return lines_; }

  std::optional<int> Get(const std::string& name) const;
  // The file's line for a name that it has.
  int LineOf(const std::string& name) const { return values_.at(name).line; }

  // Notes that a setting changes nothing, if the file has it.
  void Ignore(const std::string& name, const std::string& why);

  // Reports every setting as mapped, or as having no effect.
  void Account(Report& report) const;

 private:
  struct Value {
    int number = 0;
    int line = 0;
    std::string maps_to;
    std::string ignored;
  };

  int lines_ = 1;
  std::map<std::string, Value> values_;
};

}  // namespace pentone::importers
