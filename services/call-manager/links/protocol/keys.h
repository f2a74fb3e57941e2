#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace pentone::links {

inline constexpr size_t kMacBytes = 16;
inline constexpr size_t kMaxKeys = 8;

// The secrets of a network. A node signs with the first, and accepts any.
using Keys = std::vector<std::string>;

// A new key, as a line of a key file has it.
std::string NewKeyLine();
// Reads a key file: 64 hex digits on each line, and `#` before a comment. `name` is for the error,
// which never quotes a key.
absl::StatusOr<Keys> ParseKeys(const std::string& text, const std::string& name);
// Tells keys apart, and gives nothing of them away.
std::string Fingerprint(const std::string& key);

// `key` has up to 64 bytes.
std::string Mac(const std::string& key, absl::string_view bytes);
// Whether `sealed` is a MAC made with one of the keys, and then the bytes that it is for.
bool IsSealed(const Keys& keys, absl::string_view sealed);

}  // namespace pentone::links
