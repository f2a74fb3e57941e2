#pragma once

// The files of the boxes that have registers.

#include <map>
#include <string>

#include "importers/format.h"
#include "registers/registers.h"

namespace pentone::importers {

absl::Status ReadFt635(const std::string& text, const Options& options, v1::Site& site,
                       Report& report);
absl::StatusOr<std::string> WriteFt635(const v1::Site& site, const Options& options,
                                       Report& report);

absl::Status ReadDhr(const std::string& text, const Options& options, v1::Site& site,
                     Report& report);

// What the two share.

// The registers of one file.
class RegisterFile {
 public:
  RegisterFile(v1::Box::Model model, const Options& options, Report& report)
      : model_(model), options_(options), report_(report) {}

  // Both are as they were typed. A later line replaces an earlier one, as in the box.
  absl::Status Add(int line, const std::string& address, const std::string& value);
  // A line that has no register, as far as anybody can tell.
  void Skip(int line, const std::string& text);
  bool empty() const { return values_.empty(); }

  // Writes them over `unlisted` into the site's box, which is added with all that it needs.
  absl::Status Apply(registers::Image unlisted, v1::Site& site);

 private:
  void ReportOn(const v1::Site& before, const v1::Site& site, const v1::Box& box);

  const v1::Box::Model model_;
  const Options& options_;
  Report& report_;
  registers::Image values_;
  std::map<std::string, int> lines_;
};

// The one that `options` names, or else the only one of its model. Null if there is none.
absl::StatusOr<const v1::Box*> BoxOf(const v1::Site& site, v1::Box::Model model,
                                     const Options& options);

// Without blanks and quotes around it, and without what a spreadsheet adds to keep it text.
std::string Unquoted(absl::string_view cell);

}  // namespace pentone::importers
