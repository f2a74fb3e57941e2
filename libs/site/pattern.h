#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace pentone::site {

// An unbroken run of tones or keys, as heard. Both spellings have the same length.
struct Burst {
  std::string digits;
  std::string tones;
};

// A code of up to three bursts, with open places. `K` is an address digit, `*` or `?` any symbol,
// and `X` an unused place that is dropped; Cyrillic К and Х mean the same. In five-tone patterns an
// `E` stands for the repeat tone itself, used as a separator.
class Pattern {
 public:
  enum class Alphabet {
    kFiveTone,
    // `*` is a key here, so only `?` is any symbol.
    kDtmf,
    kHex,
  };
  enum class Extent {
    kWhole,
    // The last burst may go on after the pattern.
    kPrefix,
  };
  static constexpr size_t kMaxBursts = 3;

  static absl::StatusOr<Pattern> Parse(const std::string& text,
                                       Alphabet alphabet = Alphabet::kFiveTone);

  // If the last bursts of `heard` match, the address that they carry; empty without a `K`.
  std::optional<std::string> Match(std::span<const Burst> heard,
                                   Extent extent = Extent::kWhole) const;

  // The code to send to `address`, which has at least address_digits() digits.
  std::string Fill(const std::string& address) const;

  // Whether some code matches both as a whole.
  bool Overlaps(const Pattern& other) const;

  // Whether every code that matches `other` as a whole matches this too.
  bool Covers(const Pattern& other) const;

  // A five-tone code, with spaces between its bursts, as it would be heard.
  static std::vector<Burst> BurstsOf(const std::string& code);

  size_t bursts() const { return bursts_.size(); }
  size_t shortest_burst() const;
  size_t last_burst() const { return bursts_.back().size(); }
  int address_digits() const;
  int any_places() const;
  // The fewer a pattern has, the more specific it is.
  int open_places() const { return address_digits() + any_places(); }

 private:
  Pattern() = default;
  int Count(char place) const;

  std::vector<std::string> bursts_;
  Alphabet alphabet_ = Alphabet::kFiveTone;
};

}  // namespace pentone::site
