#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "pentone/v1/site.pb.h"
#include "runtime/field_limits.h"
#include "site/messages.h"

namespace pentone::site {

// Everything that is wrong with a site as it was written.
std::vector<runtime::Problem> Validate(const v1::Site& site);

// What is allowed in a valid site, but probably not meant.
std::vector<runtime::Problem> Warnings(const v1::Site& site, const MessageLengths& recorded = {});

// Reads and validates YAML. The error has a line for each problem, as `FILE:LINE: FIELD: what`, and
// so has `warnings`, if it is given.
absl::StatusOr<v1::Site> ParseSite(const std::string& text, const std::string& file,
                                   std::string* warnings = nullptr);

// The same from a file; see ReadTextFile().
absl::StatusOr<v1::Site> LoadSite(const std::string& path, const std::string& encoding = "",
                                  std::string* warnings = nullptr);

// Whether `number` is a whole address in a site with these settings; the error says why not.
absl::Status CheckNumber(const std::string& number, const v1::CallSettings& calls);

}  // namespace pentone::site
