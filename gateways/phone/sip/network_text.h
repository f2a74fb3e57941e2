// Text on its way to and from the network.

#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace pentone::phone {

inline constexpr size_t kMaxTextBytes = 200;
inline constexpr size_t kMaxFaultBytes = 2000;
inline constexpr size_t kMaxNumberDigits = 64;

// Valid UTF-8 of at most `max_bytes`. Control characters are dropped, and a byte that is not
// UTF-8 becomes U+FFFD.
std::string CleanText(std::string_view text, size_t max_bytes = kMaxTextBytes);

// Up to kMaxNumberDigits of digits, `*` and `#`, perhaps after a `+`.
bool IsDiallable(std::string_view number);

// For the user part of a URI.
std::string EscapeUser(std::string_view user);

// The number in a `sip:` or `tel:` URI, unescaped, without parameters, and clean.
std::string NumberInUri(std::string_view uri);

// The key in the body of an INFO request: `Signal=5` among other lines, or only the key.
std::optional<char> KeyInInfo(std::string_view body);

}  // namespace pentone::phone
