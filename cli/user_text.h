#pragma once

// The text files that commands are given.

#include <string>

#include "absl/status/statusor.h"
#include "pentone/v1/site.pb.h"
#include "site/text.h"

namespace pentone::cli {

// Like site::ReadTextFile(). Without `encoding` it also takes a file that is clearly in
// Windows-1251 or 1252, and says so on standard error.
absl::StatusOr<std::string> ReadUserText(const std::string& path, const std::string& encoding,
                                         size_t max_bytes = site::kMaxTextFileBytes);

// Likewise for site::LoadSite().
absl::StatusOr<v1::Site> ReadUserSite(const std::string& path, const std::string& encoding,
                                      std::string* warnings = nullptr);

}  // namespace pentone::cli
