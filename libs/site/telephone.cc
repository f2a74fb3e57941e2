#include "site/telephone.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "runtime/field_limits.h"
#include "site/defaults.h"

namespace pentone::site {

absl::StatusOr<std::string> ParseNumber(const std::string& text) {
  std::string number;
  for (const char symbol :
       absl::StrReplaceAll(absl::AsciiStrToUpper(text), {{"\u00A0", ""}, {"–", ""}, {"‑", ""}})) {
    if (absl::StrContains(" -/.,()", symbol)) continue;
    if (!absl::StrContains("0123456789*#P", symbol) && (symbol != '+' || !number.empty())) {
      return absl::InvalidArgumentError(
          runtime::Quote(text) +
          " is no telephone number: it may have digits, *, #, a leading +, " +
          "P for a pause, and punctuation");
    }
    number += symbol;
  }
  if (number.substr(0, number.find('P')).find_first_not_of('+') == std::string::npos)
    return absl::InvalidArgumentError(runtime::Quote(text) + " must begin with digits to dial");
  return number;
}

bool FitsMask(const std::string& mask, const std::string& digits) {
  absl::string_view places = mask;
  const bool open_ended = absl::ConsumeSuffix(&places, "...");
  if (open_ended ? digits.size() < places.size() : digits.size() != places.size()) return false;
  for (size_t i = 0; i < digits.size(); ++i) {
    const bool any = i >= places.size() || places[i] == '?';
    if (any ? !absl::ascii_isdigit(digits[i]) : places[i] != digits[i]) return false;
  }
  return true;
}

std::string KeysOf(const std::string& digits) {
  return absl::StrReplaceAll(digits, {{"E", "*"}, {"F", "#"}, {" ", "P"}});
}

absl::StatusOr<Pattern> PatternOf(const v1::PhoneRule& rule) {
  const auto alphabet = rule.dtmf() ? Pattern::Alphabet::kDtmf : Pattern::Alphabet::kFiveTone;
  absl::StatusOr<Pattern> start = Pattern::Parse(rule.code(), alphabet);
  if (!start.ok() || rule.length() == 0) return start;
  const auto length = static_cast<size_t>(rule.length());
  if (length < start->last_burst()) {
    return absl::InvalidArgumentError(
        absl::StrCat(runtime::Quote(rule.code()), " is longer than its `length`, ", length));
  }
  return Pattern::Parse(start->Fill("") + std::string(length - start->last_burst(), '?'), alphabet);
}

void PutSpeedDial(v1::Site& site, int entry, const std::string& number) {
  auto& stored = *site.mutable_speed_dials();
  auto found = std::ranges::find(stored, entry, &v1::SpeedDial::entry);
  if (number.empty()) {
    if (found != stored.end()) stored.erase(found);
    return;
  }
  if (found == stored.end()) {
    stored.Add()->set_entry(entry);
    found = std::ranges::find_if(stored, [&](const auto& each) { return each.entry() >= entry; });
    std::rotate(found, stored.end() - 1, stored.end());
  }
  found->set_number(number);
}

const v1::PhonePatch& DefaultPhonePatch() {
  static const v1::PhonePatch kPatch = [] {
    v1::Site site;
    site.add_phone_patches();
    return WithDefaults(site).phone_patches(0);
  }();
  return kPatch;
}

}  // namespace pentone::site
