// How a D.H.R. takes calls and dials.

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "registers/dhr.h"
#include "site/config.h"
#include "site/telephone.h"

namespace pentone::registers {
namespace {

using v1::Answering;
using v1::PhoneRule;
using Codes = std::vector<std::string>;

// What the `K` places of the mask have in the code, if it fits.
std::optional<std::string> RadioIn(const std::string& code, const std::string& mask) {
  std::string radio;
  for (size_t i = 0; i < mask.size() && code.size() == mask.size(); ++i) {
    if (mask[i] == 'K' ? !absl::StrContains("0123456789ABCD", code[i]) : mask[i] != code[i])
      return std::nullopt;
    if (mask[i] == 'K') radio += code[i];
  }
  return radio.empty() ? std::nullopt : std::optional(radio);
}

bool AllFit(const Codes& codes, const std::string& mask) {
  return std::ranges::all_of(codes,
                             [&](const auto& code) { return RadioIn(code, mask).has_value(); });
}

std::string CommonMask(const Codes& codes) {
  std::string mask = codes[0];
  mask.back() = 'K';
  for (const std::string& code : codes) {
    for (size_t i = 0; i < std::min(mask.size(), code.size()); ++i) {
      if (code[i] != mask[i]) mask[i] = 'K';
    }
  }
  return mask;
}

void SetPickUp(Answering& answering, const std::string& code) {
  answering.set_pick_up(code == "F"   ? Answering::CARRIER
                        : code == "*" ? Answering::ANY_CODE
                                      : Answering::PICK_UP_UNSPECIFIED);
  const bool by_code = !code.empty() && answering.pick_up() == Answering::PICK_UP_UNSPECIFIED;
  answering.set_pick_up_code(by_code ? FiveOf(code) : "");
}

void SetCode(Writing& box, Answering& answering, Answering::Mode mode, const std::string& code) {
  const std::string own = SentCode(box, "41");
  answering.set_mode(mode);
  answering.set_code(own.empty() || code.empty()        ? code
                     : Digits{"56"}.Number(box, 1) == 1 ? own + " " + code
                                                        : code + " " + own);
}

// The box calls from the first ring, unless it answers by itself.
void SetTaxi(Writing& box, Answering& answering, const std::string& address, const Codes& radios,
             std::string mask, const std::string& pick_up) {
  if (radios.empty()) {
    if (!pick_up.empty()) box.Note(address, "with no radio to call, calls ring at the desks");
    return SetCode(box, answering, pick_up.empty() ? Answering::STRAIGHT_THROUGH : Answering::DESK,
                   "");
  }
  if (pick_up.empty()) return SetCode(box, answering, Answering::FIXED_CODE, radios[0]);
  if (!AllFit(radios, mask)) {
    if (!mask.empty())
      box.Note("43",
               "the radios of address 42 do not fit it, so their codes are used in its place");
    mask = CommonMask(radios);
  }
  if (!AllFit(radios, mask))
    return box.Fail(address,
                    "the radios' codes must be equally long, and differ only in digits and A to D");
  SetCode(box, answering, Answering::HUNT, mask);
  answering.set_rings(1);
  for (const std::string& code : radios) answering.add_radios(*RadioIn(code, mask));
}

void WriteDay(Writing& box) {
  Answering& day = *box.patch.mutable_day();
  Codes radios;
  for (const std::string& address : Ranks(42, 0, 9)) {
    if (std::string code = SentCode(box, address); !code.empty()) radios.push_back(std::move(code));
  }
  const std::string mask = absl::StrReplaceAll(SentCode(box, "43"), {{"A", "K"}});
  const std::string pick_up = HeardCode(box, "33");
  const int mode = Digits{"52"}.Number(box);
  const bool echoes = Digits{"66"}.Number(box) != 0;
  day.clear_radios();
  day.set_rings(Digits{"22"}.Number(box, 20));
  day.set_end_with_hash(mode <= 1);
  day.set_retry(echoes);
  day.set_acknowledgement(echoes && mode != 1 ? mask : "");
  const bool open = absl::StrContains(mask, 'K');
  day.set_default_radio(radios.empty() || !AllFit(radios, mask) ? "" : *RadioIn(radios[0], mask));
  SetPickUp(day, pick_up);
  if (mode == 1) {
    SetTaxi(box, day, "42.0", radios, mask, pick_up);
    if (day.mode() != Answering::HUNT) day.clear_default_radio();
    return;
  }
  SetCode(box, day,
          open           ? Answering::OVERDIAL
          : mask.empty() ? Answering::STRAIGHT_THROUGH
                         : Answering::FIXED_CODE,
          mask);
  if (!AllFit(radios, mask))
    return box.Note(
        "42.0", "the radios are not called in standard mode, as they do not all fit address 43");
  for (const std::string& code : pick_up.empty() ? Codes() : radios)
    day.add_radios(*RadioIn(code, mask));
}

void ReadDay(Settings& box, Image& image) {
  const Answering& day = box.patch.day();
  std::string mask = day.code();
  const std::pair<std::string, std::string> bursts = absl::StrSplit(mask, absl::MaxSplits(' ', 1));
  const bool own_first = !bursts.second.empty() &&
                         (absl::StrContains(bursts.second, 'K') || bursts.first == image["41"]);
  image["41"] = own_first ? bursts.first : bursts.second;
  image["56"] = own_first ? "1" : "0";
  mask = own_first ? bursts.second : bursts.first;
  image["43"] = absl::StrReplaceAll(mask, {{"K", "A"}});
  image["52"] = day.mode() == Answering::HUNT ? "1" : day.end_with_hash() ? "0" : "2";
  if (day.mode() != Answering::HUNT) image["22"] = absl::StrCat(day.rings());
  image["66"] = day.retry() ? "1" : "0";
  image["33"] = day.pick_up() == Answering::CARRIER    ? "F"
                : day.pick_up() == Answering::ANY_CODE ? "*"
                                                       : day.pick_up_code();
  const absl::StatusOr<site::Pattern> pattern = site::Pattern::Parse(mask);
  for (int rank = 0; rank < 10; ++rank) {
    const std::string radio = rank < day.radios_size() ? day.radios(rank)
                              : rank == 0              ? day.default_radio()
                                                       : "";
    image[Rank(42, rank)] = radio.empty() || !pattern.ok() ? "" : pattern->Fill(radio);
  }
}

void WriteRules(Writing& box) {
  box.patch.clear_rules();
  const auto add = [&](PhoneRule::Action action, const std::string& code) -> PhoneRule& {
    PhoneRule& rule = *box.patch.add_rules();
    rule.set_action(action);
    rule.set_code(FiveOf(code));
    return rule;
  };
  if (!box.Value("31").empty()) add(PhoneRule::HUNT, HeardCode(box, "31"));
  if (!box.Value("32").empty()) add(PhoneRule::OVERDIAL, HeardCode(box, "32"));
  for (const int table : {0, 1}) {
    const std::string code = HeardCode(box, Rank(71, table));
    if (code.empty() || (table == 1 && HasAlarmLabels(box.image))) continue;
    PhoneRule& rule = add(PhoneRule::SPEED_DIAL, code.substr(0, 3));
    rule.set_entry(100 * table);
    rule.set_tens_place(4);
    rule.set_units_place(5);
  }
  if (Digits{"65"}.Number(box) == 0 || box.Value("33").empty()) return;
  // Pentone's first rule decides, so a wide pattern must come last.
  if (box.Value("33") != "F") add(PhoneRule::END, HeardCode(box, "33"));
}

void ReadRules(Settings& box, Image& image) {
  image["31"] = image["32"] = image["71.0"] = "";
  image["65"] = "0";
  for (const PhoneRule& rule : box.patch.rules()) {
    const std::string code = absl::StrReplaceAll(rule.code(), {{"?", "*"}});
    if (rule.action() == PhoneRule::HUNT) image["31"] = code;
    if (rule.action() == PhoneRule::OVERDIAL) image["32"] = code;
    if (rule.action() == PhoneRule::END) image["65"] = "1";
    if (rule.action() == PhoneRule::SPEED_DIAL)
      image[Rank(71, rule.entry() == 0 ? 0 : 1)] = code.substr(0, 3);
  }
}

// Table 1 is left alone unless a code dials from it.
Mapping NumberTable(int table) {
  const auto in_use = [table](const Image& image) {
    return table == 0 || (!image.at("71.1").empty() && !HasAlarmLabels(image));
  };
  return {Ranks(70, 100 * table, 100 * table + 99),
          {"63", "71.1"},
          [=](Writing& box) {
            const bool used = in_use(box.image);
            if (!used && HasAlarmLabels(box.image)) return;
            for (int entry = 100 * table; entry < 100 * table + 100; ++entry) {
              const std::string& number = box.Value(Rank(70, entry));
              if (!used) {
                if (!number.empty())
                  box.Note(Rank(70, entry), "it is not used until address 71 has rank 1");
                continue;
              }
              const absl::Status status = site::ParseNumber(number).status();
              if (!number.empty() && !status.ok())
                return box.Fail(Rank(70, entry), status.message(),
                                table == 0 ? "" : ". For labels of alarms, address 63 must be odd");
              site::PutSpeedDial(box.site, entry, number);
            }
          },
          [=](Settings& box, Image& image) {
            for (int entry = 100 * table; entry < 100 * table + 100; ++entry)
              image[Rank(70, entry)] = box.SpeedDial(entry);
          }};
}

void WritePriorityLine(Writing& box) {
  const std::string id = box.Id("priority");
  if (!HasPriorityLine(box.image)) return EraseId(*box.site.mutable_phone_patches(), id);
  if (site::FindById(box.site.channels(), id) == nullptr) {
    v1::Channel& line = FindOrAdd(*box.site.mutable_channels(), id);
    line.set_zone(box.line.zone());
    line.mutable_line()->set_trunk(box.trunk.id());
    line.mutable_line()->set_number("38");
  }
  v1::PhonePatch& patch = FindOrAdd(*box.site.mutable_phone_patches(), id);
  if (patch.lines().empty()) {
    patch.add_lines(id);
    patch.add_channels(box.channel.id());
    patch.set_priority(v1::PRIORITY_HIGH);
  }
  patch.set_switching(box.patch.switching());
  Answering& day = *patch.mutable_day();
  const std::string code = SentCode(box, "83.38");
  day.clear_radios();
  day.set_rings(Digits{"22"}.Number(box, 20));
  SetPickUp(day, HeardCode(box, "84.38"));
  SetTaxi(box, day, "83.38", code.empty() ? Codes() : Codes{code}, "", box.Value("84.38"));
  if (!box.Value("85.38").empty())
    box.Note("85.38", "the message `priority-call` plays in its place");
  const std::string& greeting = box.Value("86.38");
  const std::optional<int> message =
      ParseMacro(box, "86.38", greeting.empty() || greeting[0] == ':' ? greeting : ":" + greeting)
          .message;
  patch.set_caller_message(message ? box.Message(*message % kWithMemo, "You are on the radio.")
                                   : "");
}

}  // namespace

bool HasPriorityLine(const Image& image) {
  return image.at("85.38").starts_with(":") || image.at("86.38").starts_with(":");
}

std::vector<Mapping> DhrTelephone() {
  return {
      {Addresses{"22", "33", "41", "43", "52", "56", "66"} + Ranks(42, 0, 9),
       {},
       WriteDay,
       ReadDay},
      NumberMapping({"23"}, OfDayAndNight("digit_time"), {absl::Seconds(1)}),
      NumberMapping({"27"}, OfDayAndNight("hunt_time"), {absl::Seconds(1)}),
      ChoiceMapping({"34"}, OfDayAndNight("start"), {"top", "last", "next"}),
      ChoiceMapping({"60"}, OfPatch("switching"), {"duplex", "carrier"}),
      {{"31", "32", "65", "71.0"},
       Addresses{"33", "63", "71.1"} + Ranks(70, 100, 199),
       WriteRules,
       ReadRules},
      NumberTable(0),
      NumberTable(1),
      {{"83.38", "84.38", "85.38", "86.38"}, {"22", "41", "56", "60"}, WritePriorityLine},
  };
}

}  // namespace pentone::registers
