// What radios' codes do to an FT 635.

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "registers/ft635.h"
#include "site/telephone.h"

namespace pentone::registers {
namespace {

using v1::PhoneRule;

constexpr int kDecoders = 10;
constexpr char kUnusedDecoder[] = "EEEEFFFF";
// For the hundreds, tens and units of a speed dial.
constexpr int kWeights[] = {100, 10, 1};

// The numbers that these rules can dial, besides speed dials.
std::set<std::string> DialledBy(const v1::PhonePatch& patch) {
  std::set<std::string> masks;
  for (const PhoneRule& rule : patch.rules()) {
    if (rule.action() == PhoneRule::BEGIN) masks.insert("...");
    const absl::StatusOr<site::Pattern> pattern = site::PatternOf(rule);
    if (rule.action() != PhoneRule::DIRECT_DIAL || !pattern.ok()) continue;
    const std::string code = pattern->Fill("");
    std::string rest = code.substr(code.size() - pattern->last_burst() + rule.place() - 1);
    std::ranges::replace_if(
        rest, [](char place) { return !absl::ascii_isdigit(place); }, '?');
    const int last = rule.has_last() ? rule.last() : 9;
    if (rest[0] != '?' || (rule.first() == 0 && last == 9)) {
      masks.insert(rule.prefix() + rest);
      continue;
    }
    for (int digit = rule.first(); digit <= last; ++digit)
      masks.insert(absl::StrCat(rule.prefix(), digit, rest.substr(1)));
  }
  return masks;
}

// Replaces the rules for tones, or those for keys. The allow-list follows only what changes, so
// that an admin may narrow it.
void ReplaceRules(Writing& box, bool dtmf, const std::vector<PhoneRule>& rules) {
  const std::set<std::string> before = DialledBy(box.patch);
  auto& all = *box.patch.mutable_rules();
  EraseIf(all, [&](const PhoneRule& rule) { return rule.dtmf() == dtmf; });
  all.Add(rules.begin(), rules.end());
  std::ranges::stable_sort(all, {}, &PhoneRule::dtmf);
  const std::set<std::string> after = DialledBy(box.patch);
  if (before != after) {
    auto& allowed = *box.patch.mutable_dialling()->mutable_allowed();
    EraseIf(allowed, [&](const std::string& mask) {
      return before.contains(mask) && !after.contains(mask);
    });
    for (const std::string& mask : after) {
      if (!before.contains(mask) && std::ranges::count(allowed, mask) == 0) *allowed.Add() = mask;
    }
  }
  const auto needs_keys = [](const PhoneRule& rule) {
    return rule.dtmf() || rule.action() == PhoneRule::BEGIN;
  };
  if (std::ranges::any_of(rules, needs_keys) &&
      std::ranges::count(box.channel.tones().also(), "dtmf") == 0)
    box.channel.mutable_tones()->add_also("dtmf");
}

void WriteAction(Writing& box, const std::string& address, PhoneRule& rule) {
  const auto digit = [&](size_t place, int most) {
    return Digits{address, place}.Number(box, most);
  };
  const std::string& value = box.Value(address);
  if (value[1] == '1') {
    rule.set_action(PhoneRule::BEGIN);
    rule.set_also_ends(digit(3, 1) == 1);
    rule.set_silent(digit(4, 1) == 0);
  } else if (value[1] == '2') {
    rule.set_action(PhoneRule::SPEED_DIAL);
    rule.set_hundreds_place(digit(3, rule.length()));
    rule.set_tens_place(digit(4, rule.length()));
    rule.set_units_place(digit(5, rule.length()));
    for (size_t i = 0; i < 3; ++i) {
      if (value[2 + i] == '0') rule.set_entry(rule.entry() + kWeights[i] * digit(6 + i, 9));
    }
  } else if (value[1] == '3') {
    rule.set_action(PhoneRule::DIRECT_DIAL);
    rule.set_place(digit(3, rule.length()));
    rule.set_first(digit(4, 9));
    rule.set_last(std::min(digit(5, 15), 9));
    const int prefix = digit(6, 2);
    for (int i = 0; i < prefix; ++i) absl::StrAppend(rule.mutable_prefix(), digit(7 + i, 9));
    if (rule.place() == 0) box.Fail(address, "place 3 must say where the number begins");
    if (rule.first() > rule.last())
      box.Fail(address, "the digit at place 4 is above that at place 5");
  } else if (value[1] == '4') {
    constexpr PhoneRule::Action kNights[] = {PhoneRule::NIGHT_OFF, PhoneRule::NIGHT_ON,
                                             PhoneRule::NIGHT_BY_VALUE, PhoneRule::NIGHT_TOGGLE};
    rule.set_action(kNights[digit(3, 3)]);
    if (rule.action() != PhoneRule::NIGHT_BY_VALUE) return;
    rule.set_place(digit(4, rule.length()));
    rule.set_night_value(value.substr(4, 1));
    rule.set_day_value(value.substr(5, 1));
    if (value[6] != 'F') rule.set_toggle_value(value.substr(6, 1));
    if (rule.place() == 0) box.Fail(address, "place 4 must say which tone switches night");
  } else if (value[1] == '9') {
    rule.set_action(PhoneRule::END);
  } else {
    box.Fail(address, "place 2 may be 0 to 4, or 9");
  }
}

void WriteDecoders(Writing& box) {
  std::vector<PhoneRule> rules;
  for (int i = 0; i < kDecoders; ++i) {
    const std::string address = absl::StrCat(330 + i);
    const std::string& tones = box.Value(absl::StrCat(320 + i));
    if (box.Value(address)[1] == '0' || tones == kUnusedDecoder) continue;
    const int length = Digits{address, 1}.Number(box);
    if (length < 3) return box.Fail(address, "place 1 must give 3 tones or more");
    // With no fixed tone at all, this is 0.
    const size_t fixed = tones.find_last_not_of('F') + 1;
    if (std::cmp_greater(fixed, length)) {
      box.Note(address, "it never acts, as register ", 320 + i, " has more than its ", length,
               " tones");
      continue;
    }
    PhoneRule& rule = rules.emplace_back();
    rule.set_code(absl::StrReplaceAll(tones.substr(0, std::max<size_t>(fixed, 1)), {{"F", "?"}}));
    rule.set_length(length);
    WriteAction(box, address, rule);
    if (!box.culprit.empty()) return;
  }
  ReplaceRules(box, false, rules);
}

// Places 2 to 8.
std::string ActionDigits(const PhoneRule& rule) {
  switch (rule.action()) {
    case PhoneRule::BEGIN:
      return absl::StrFormat("1%d%d0000", rule.also_ends(), !rule.silent());
    case PhoneRule::SPEED_DIAL:
      return absl::StrFormat("2%X%X%X%03d", rule.hundreds_place(), rule.tens_place(),
                             rule.units_place(), rule.entry());
    case PhoneRule::DIRECT_DIAL:
      return absl::StrFormat("3%X%d%d%d%s", rule.place(), rule.first(), rule.last(),
                             rule.prefix().size(), (rule.prefix() + "00").substr(0, 2));
    case PhoneRule::NIGHT_OFF:
      return "4000000";
    case PhoneRule::NIGHT_ON:
      return "4100000";
    case PhoneRule::NIGHT_TOGGLE:
      return "4300000";
    case PhoneRule::NIGHT_BY_VALUE:
      return absl::StrFormat("42%X%s%s%s0", rule.place(), rule.night_value(), rule.day_value(),
                             (rule.toggle_value() + "F").substr(0, 1));
    default:
      return "9000000";
  }
}

void ReadDecoders(Settings& box, Image& image) {
  for (int i = 0; i < kDecoders; ++i) {
    const Digits tones{absl::StrCat(320 + i), 1, 8};
    const Digits action{absl::StrCat(330 + i), 1, 8};
    tones.Put(image, kUnusedDecoder);
    action.Put(image, 0);
    if (i >= box.patch.rules_size() || box.patch.rules(i).dtmf()) continue;
    const PhoneRule& rule = box.patch.rules(i);
    tones.Put(
        image,
        (absl::StrReplaceAll(rule.code(), {{"?", "F"}, {"K", "F"}}) + "FFFFFFFF").substr(0, 8));
    action.Put(image, absl::StrFormat("%X%s", rule.code().size(), ActionDigits(rule)));
  }
}

const Digits kBeepAfterKeys = {"357", 5};

void WriteKeyCodes(Writing& box) {
  std::vector<PhoneRule> rules;
  for (const std::string address : {"358", "359"}) {
    const std::string keys =
        site::KeysOf(box.Value(address).substr(1, Digits{address, 1}.Number(box, 7)));
    if (keys.empty()) continue;
    if (!rules.empty() && rules[0].code() == keys) {
      rules[0].set_also_ends(true);
      continue;
    }
    PhoneRule& rule = rules.emplace_back();
    rule.set_dtmf(true);
    rule.set_code(keys);
    rule.set_action(address == "358" ? PhoneRule::BEGIN : PhoneRule::END);
    rule.set_silent(address == "358" && kBeepAfterKeys.Number(box, 1) == 0);
  }
  // A begin code also matches longer codes that begin with it.
  std::ranges::reverse(rules);
  ReplaceRules(box, true, rules);
}

void ReadKeyCodes(Settings& box, Image& image) {
  image["358"] = image["359"] = "00000000";
  for (const PhoneRule& rule : box.patch.rules()) {
    if (!rule.dtmf()) continue;
    const std::string keys = absl::StrReplaceAll(rule.code(), {{"*", "E"}, {"#", "F"}});
    const std::string value = absl::StrCat(keys.size(), keys, "0000000").substr(0, 8);
    if (rule.action() != PhoneRule::BEGIN || rule.also_ends())
      Digits{"359", 1, 8}.Put(image, value);
    if (rule.action() != PhoneRule::BEGIN) continue;
    Digits{"358", 1, 8}.Put(image, value);
    kBeepAfterKeys.Put(image, rule.silent() ? 0 : 1);
  }
}

}  // namespace

Mapping Ft635Decoders() { return {Span(320, 339), {}, WriteDecoders, ReadDecoders}; }

Mapping Ft635KeyCodes() { return {Span(358, 359), {"357"}, WriteKeyCodes, ReadKeyCodes}; }

}  // namespace pentone::registers
