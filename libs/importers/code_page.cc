#include "importers/code_page.h"

#include <uchardet.h>

#include <algorithm>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "site/text.h"

namespace pentone::importers {
namespace {

constexpr size_t kSampleBytes = 64 << 10;
// Quotes, dashes, the ellipsis, the no-break space, § and °, which both code pages have alike.
constexpr char kSharedSigns[] = "\x84\x85\x91\x92\x93\x94\x96\x97\xA0\xA7\xAB\xB0\xBB";
// Beyond А to я: Ё, ё, №, and the letters of Ukrainian and Belarusian.
constexpr char kMoreCyrillic[] = "\xA8\xB8\xB9\xA1\xA2\xA5\xAA\xAF\xB2\xB3\xB4\xBA\xBF";
// The letters of German and French, and €.
constexpr char kWesternLetters[] =
    "\xC0\xC2\xC4\xC7\xC8\xC9\xCA\xCB\xCE\xCF\xD4\xD6\xD9\xDB\xDC\xDF\x8C\x80"
    "\xE0\xE2\xE4\xE7\xE8\xE9\xEA\xEB\xEE\xEF\xF4\xF6\xF9\xFB\xFC\x9C";

bool IsHighLetter(char byte) {
  return (byte & 0x80) != 0 && !absl::StrContains(kSharedSigns, byte);
}

// Cyrillic words are made of high bytes alone, and Western ones have a few among ASCII letters.
std::string CodePageByShape(const std::string& bytes) {
  bool cyrillic = true;
  bool western = true;
  size_t beside_high = 0;
  size_t beside_ascii = 0;
  for (size_t i = 0; i < bytes.size(); ++i) {
    if (!IsHighLetter(bytes[i])) continue;
    cyrillic &= (bytes[i] & 0xC0) == 0xC0 || absl::StrContains(kMoreCyrillic, bytes[i]);
    western &= absl::StrContains(kWesternLetters, bytes[i]);
    for (const char neighbour : {i > 0 ? bytes[i - 1] : ' ', bytes[i + 1]}) {
      beside_high += IsHighLetter(neighbour) ? 1 : 0;
      beside_ascii += absl::ascii_isalpha(neighbour) ? 1 : 0;
    }
  }
  if (cyrillic && beside_high >= 10 * std::max<size_t>(beside_ascii, 1)) return "windows-1251";
  return western && beside_ascii > beside_high ? "windows-1252" : "";
}

}  // namespace

std::string GuessCodePage(const std::string& bytes) {
  std::string page = CodePageByShape(bytes);
  if (page.empty()) return "";
  std::string sample;
  for (absl::string_view line : absl::StrSplit(bytes, absl::ByAnyChar("\r\n"))) {
    if (sample.size() > kSampleBytes) break;
    if (std::ranges::any_of(line, IsHighLetter))
      absl::StrAppend(&sample, line.substr(0, kSampleBytes), "\n");
  }
  // The shape cannot tell Russian from Greek, or French from Czech. The letters' statistics can.
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), sample.data(), sample.size());
  uchardet_data_end(detector.get());
  const auto by_statistics = site::DecodeText(sample, "", uchardet_get_charset(detector.get()));
  return by_statistics.ok() && by_statistics == site::DecodeText(sample, "", page) ? page : "";
}

}  // namespace pentone::importers
