#pragma once

// Telephone numbers, and the patterns of a telephone patch.

#include <string>

#include "absl/status/statusor.h"
#include "pentone/v1/site.pb.h"
#include "site/pattern.h"

namespace pentone::site {

// A number as people write it, such as `(0 66 61) 12-34 P 5`, as digits, `*`, `#`, a leading `+`
// and `P`.
absl::StatusOr<std::string> ParseNumber(const std::string& text);

// Whether `digits` fit a mask in which `?` is any digit, and `...` at the end any further digits.
bool FitsMask(const std::string& mask, const std::string& digits);

// The digits of a five-tone code as DTMF keys: E is `*`, and F is `#`.
std::string KeysOf(const std::string& digits);

// The rule's pattern, drawn out to its length.
absl::StatusOr<Pattern> PatternOf(const v1::PhoneRule& rule);

// Stores a number, before the first higher entry if it is new. An empty one removes the entry.
void PutSpeedDial(v1::Site& site, int entry, const std::string& number);

// The limits of a call that belongs to no telephone patch.
const v1::PhonePatch& DefaultPhonePatch();

}  // namespace pentone::site
