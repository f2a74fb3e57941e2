#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace pentone::site {

inline constexpr size_t kMaxTextFileBytes = 32 << 20;

// Reads a text file as people save it, and returns UTF-8 with `\n` line ends. UTF-8 and UTF-16 are
// recognised, with or without a byte-order mark. Anything else is refused, unless `encoding` names
// its code page, as in `windows-1251`. The path `-` is standard input.
absl::StatusOr<std::string> ReadTextFile(const std::string& path, const std::string& encoding = "");

// The same for bytes already read. `file` names them in errors.
absl::StatusOr<std::string> DecodeText(std::string bytes, const std::string& file,
                                       std::string encoding = "");

}  // namespace pentone::site
