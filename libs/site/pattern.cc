#include "site/pattern.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "runtime/field_limits.h"
#include "tones/spelling.h"
#include "tones/tone_set.h"

namespace pentone::site {
namespace {

constexpr char kAddress = 'K';
constexpr char kAny = '?';

struct AlphabetRules {
  std::string symbols;
  std::vector<std::pair<absl::string_view, absl::string_view>> spellings;
  size_t shortest;
  size_t longest;
  size_t bursts;
};

const AlphabetRules& RulesOf(Pattern::Alphabet alphabet) {
  static const AlphabetRules kRules[] = {
      {"0123456789ABCDEF",
       {{"*", "?"}, {"G", "A"}, {"R", "E"}},
       1,
       tones::kMaxBurstTones,
       Pattern::kMaxBursts},
      {"0123456789ABCD*#", {}, 1, 32, 1},
      {"0123456789ABCDEF", {{"*", "?"}}, 4, 4, 1},
  };
  return kRules[static_cast<int>(alphabet)];
}

bool PlacesOverlap(char a, char b) {
  return a == b || a == kAny || b == kAny || (a == kAddress && absl::ascii_isdigit(b)) ||
         (b == kAddress && absl::ascii_isdigit(a));
}

}  // namespace

absl::StatusOr<Pattern> Pattern::Parse(const std::string& text, Alphabet alphabet) {
  const AlphabetRules& rules = RulesOf(alphabet);
  const auto error = [&](const auto&... parts) {
    return absl::InvalidArgumentError(absl::StrCat(runtime::Quote(text), " ", parts...));
  };
  std::string plain = absl::StrReplaceAll(
      absl::AsciiStrToUpper(text),
      {{"К", "K"}, {"к", "K"}, {"Х", ""}, {"х", ""}, {"X", ""}, {"\u00A0", " "}});
  absl::StrReplaceAll(rules.spellings, &plain);
  const size_t bad = plain.find_first_not_of(rules.symbols + " K?");
  if (bad != std::string::npos) {
    const std::string what = absl::ascii_isgraph(plain[bad]) ? runtime::Quote(plain.substr(bad, 1))
                                                             : "a character that is not Latin";
    return error("has ", what, ", and a place may be one of ", rules.symbols,
                 ", K for an address digit, ? for any, or X if unused");
  }
  Pattern pattern;
  pattern.alphabet_ = alphabet;
  pattern.bursts_ = absl::StrSplit(plain, ' ', absl::SkipEmpty());
  if (pattern.bursts_.empty()) return error("has no place in use");
  if (pattern.bursts() > rules.bursts) {
    return error("has ", pattern.bursts(), " bursts, and the limit is ", rules.bursts);
  }
  for (const std::string& burst : pattern.bursts_) {
    if (burst.size() < rules.shortest || burst.size() > rules.longest) {
      return error("has a burst of ", burst.size(), " places, and a burst has ", rules.shortest,
                   rules.shortest == rules.longest ? "" : absl::StrCat(" to ", rules.longest));
    }
  }
  return pattern;
}

std::optional<std::string> Pattern::Match(std::span<const Burst> heard, Extent extent) const {
  if (heard.size() < bursts()) return std::nullopt;
  heard = heard.last(bursts());
  std::string address;
  for (size_t b = 0; b < bursts(); ++b) {
    const std::string& places = bursts_[b];
    const Burst& burst = heard[b];
    const bool may_go_on = extent == Extent::kPrefix && b + 1 == bursts();
    if (burst.digits.size() < places.size() || burst.tones.size() != burst.digits.size() ||
        (burst.digits.size() > places.size() && !may_go_on)) {
      return std::nullopt;
    }
    for (size_t i = 0; i < places.size(); ++i) {
      const bool separator = alphabet_ == Alphabet::kFiveTone && places[i] == tones::kRepeatTone;
      const char symbol = separator ? burst.tones[i] : burst.digits[i];
      if (places[i] == kAddress) {
        if (!absl::ascii_isdigit(symbol)) return std::nullopt;
        address += symbol;
      } else if (places[i] != kAny && places[i] != symbol) {
        return std::nullopt;
      }
    }
  }
  return address;
}

std::string Pattern::Fill(const std::string& address) const {
  std::string code = absl::StrJoin(bursts_, " ");
  size_t next = 0;
  for (char& place : code) {
    if (place == kAddress && next < address.size()) place = address[next++];
  }
  return code;
}

bool Pattern::Overlaps(const Pattern& other) const {
  return std::ranges::equal(bursts_, other.bursts_, [](const auto& a, const auto& b) {
    return std::ranges::equal(a, b, PlacesOverlap);
  });
}

bool Pattern::Covers(const Pattern& other) const {
  const auto covers = [](char mine, char theirs) {
    return mine == theirs || mine == kAny || (mine == kAddress && absl::ascii_isdigit(theirs));
  };
  return std::ranges::equal(bursts_, other.bursts_, [&](const auto& a, const auto& b) {
    return std::ranges::equal(a, b, covers);
  });
}

std::vector<Burst> Pattern::BurstsOf(const std::string& code) {
  std::vector<Burst> bursts;
  for (const absl::string_view burst : absl::StrSplit(code, ' ')) {
    const std::string sent = tones::DigitsToTones(std::string(burst));
    bursts.push_back({tones::TonesToDigits(sent), sent});
  }
  return bursts;
}

size_t Pattern::shortest_burst() const {
  return std::ranges::min(bursts_, {}, &std::string::size).size();
}

int Pattern::address_digits() const { return Count(kAddress); }

int Pattern::any_places() const { return Count(kAny); }

int Pattern::Count(char place) const {
  int count = 0;
  for (const std::string& burst : bursts_) count += std::ranges::count(burst, place);
  return count;
}

}  // namespace pentone::site
