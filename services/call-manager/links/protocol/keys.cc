#include "links/protocol/keys.h"

#include <sodium.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "runtime/names.h"

namespace pentone::links {

constexpr size_t kKeyDigits = 64;

std::string NewKeyLine() { return runtime::RandomId() + runtime::RandomId() + "\n"; }

absl::StatusOr<Keys> ParseKeys(const std::string& text, const std::string& name) {
  Keys keys;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    ++number;
    line = absl::StripAsciiWhitespace(line.substr(0, line.find('#')));
    if (line.empty()) continue;
    if (line.size() != kKeyDigits || !std::ranges::all_of(line, absl::ascii_isxdigit)) {
      return absl::InvalidArgumentError(absl::StrCat(
          name, ":", number, ": a key is 64 hex digits in ASCII, as `pentone link key` prints"));
    }
    std::string& key = keys.emplace_back(kKeyDigits / 2, '\0');
    sodium_hex2bin(reinterpret_cast<unsigned char*>(key.data()), key.size(), line.data(),
                   line.size(), nullptr, nullptr, nullptr);
  }
  if (keys.empty())
    return absl::InvalidArgumentError(name + " has no key: make one with `pentone link key`");
  if (keys.size() > kMaxKeys) {
    return absl::InvalidArgumentError(
        absl::StrCat(name, " has ", keys.size(), " keys, and the limit is ", kMaxKeys));
  }
  return keys;
}

std::string Fingerprint(const std::string& key) {
  return absl::BytesToHexString(Mac(key, "fingerprint").substr(0, 4));
}

std::string Mac(const std::string& key, absl::string_view bytes) {
  [[maybe_unused]] static const int kStarted = sodium_init();
  std::string mac(kMacBytes, '\0');
  crypto_generichash(reinterpret_cast<unsigned char*>(mac.data()), mac.size(),
                     reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
                     reinterpret_cast<const unsigned char*>(key.data()), key.size());
  return mac;
}

bool IsSealed(const Keys& keys, absl::string_view sealed) {
  return sealed.size() > kMacBytes && std::ranges::any_of(keys, [&](const std::string& key) {
           const std::string mac = Mac(key, sealed.substr(kMacBytes));
           return sodium_memcmp(mac.data(), sealed.data(), kMacBytes) == 0;
         });
}

}  // namespace pentone::links
