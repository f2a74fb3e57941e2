#include "sip/network_text.h"

#include <algorithm>
#include <charconv>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "sip/rtp.h"

namespace pentone::phone {
namespace {

struct Character {
  char32_t code;
  size_t bytes;
};

std::optional<Character> FirstCharacter(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return Character{lead, 1};
  const size_t bytes = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead > 0xF4 || text.size() < bytes) return std::nullopt;
  char32_t code = lead & (0x7F >> bytes);
  for (const char next : text.substr(1, bytes - 1)) {
    if ((next & 0xC0) != 0x80) return std::nullopt;
    code = code << 6 | (next & 0x3F);
  }
  constexpr char32_t kLeast[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < kLeast[bytes] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
    return std::nullopt;
  return Character{code, bytes};
}

// Those that change the direction of writing could make one number look like another.
bool IsControl(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

std::string CleanText(std::string_view text, size_t max_bytes) {
  std::string clean;
  while (!text.empty()) {
    const std::optional<Character> next = FirstCharacter(text);
    const std::string_view piece = next ? text.substr(0, next->bytes) : "\uFFFD";
    text.remove_prefix(next ? next->bytes : 1);
    if (next && IsControl(next->code)) continue;
    if (clean.size() + piece.size() > max_bytes) break;
    clean += piece;
  }
  return clean;
}

bool IsDiallable(std::string_view number) {
  if (number.starts_with('+')) number.remove_prefix(1);
  return !number.empty() && number.size() <= kMaxNumberDigits &&
         number.find_first_not_of("0123456789*#") == std::string_view::npos;
}

std::string EscapeUser(std::string_view user) {
  std::string escaped;
  for (const char symbol : user) {
    const bool plain = absl::ascii_isalnum(symbol) || absl::StrContains("-_.!~*+", symbol);
    escaped += plain ? std::string(1, symbol)
                     : absl::StrFormat("%%%02X", static_cast<unsigned char>(symbol));
  }
  return escaped;
}

std::string NumberInUri(std::string_view uri) {
  const bool telephone = absl::StartsWithIgnoreCase(std::string(uri.substr(0, 4)), "tel:");
  if (!telephone && uri.find('@') == std::string_view::npos) return "";
  uri.remove_prefix(uri.find(':') + 1);
  uri = uri.substr(0, uri.find_first_of("@;:"));
  std::string number;
  for (size_t i = 0; i < uri.size(); ++i) {
    unsigned char byte = 0;
    const bool escape =
        uri[i] == '%' && i + 2 < uri.size() &&
        std::from_chars(&uri[i + 1], &uri[i + 1] + 2, byte, 16).ptr == &uri[i + 1] + 2;
    number += escape ? static_cast<char>(byte) : uri[i];
    if (escape) i += 2;
  }
  return CleanText(number);
}

std::optional<char> KeyInInfo(std::string_view body) {
  std::string text = absl::AsciiStrToUpper(std::string(body));
  std::erase_if(text, absl::ascii_isblank);
  if (const size_t signal = text.find("SIGNAL="); signal != std::string::npos)
    text.erase(0, signal + 7);
  text.resize(std::min(text.size(), text.find_first_of("\r\n")));
  if (text.size() == 1 && kEventKeys.find(text[0]) != std::string_view::npos) return text[0];
  // Some send the number of the event.
  size_t event = 0;
  if (absl::SimpleAtoi(text, &event) && event < kEventKeys.size()) return kEventKeys[event];
  return std::nullopt;
}

}  // namespace pentone::phone
