// The repeater of a D.H.R. A radio names itself in a second burst after the access code.

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "registers/dhr.h"

namespace pentone::registers {
namespace {

constexpr char kRadioCode[] = "KKKKK";
// Its limits hold while any carrier opens the repeater.
constexpr int kCarrierRank = 9;

Addresses AccessRegisters() {
  return Addresses{"62"} + Ranks(80, 0, 9) + Ranks(81, 0, 9) + Ranks(82, 0, 9);
}

// The box compares only as many tones as are given, and letters come after 9.
std::string LimitAt(Writing& box, const std::string& address, char filler) {
  std::string limit = HeardCode(box, address);
  const size_t letter = limit.find_first_not_of("0123456789");
  if (letter != std::string::npos && limit[letter] != '*') filler = '9';
  limit.resize(std::min(letter, limit.size()));
  limit.resize(5, filler);
  return limit;
}

void WriteAccess(Writing& box) {
  v1::RepeaterSettings wanted;
  for (const std::string& address : Ranks(89, 0, 99)) {
    const std::string& radio = box.Value(address);
    if (radio.size() == 5 && std::ranges::all_of(radio, absl::ascii_isdigit))
      wanted.add_barred(radio);
  }
  const bool on_carrier = Digits{"62"}.Number(box, 1) == 1;
  const auto add = [&](const std::string& code) -> v1::AccessCode& {
    const auto& old = box.channel.repeater().access();
    const auto found = std::ranges::find(old, code, &v1::AccessCode::code);
    v1::AccessCode& access = *wanted.add_access();
    if (found != old.end()) access = *found;
    access.set_code(code);
    return access;
  };
  for (int rank = 0; rank <= kCarrierRank; ++rank) {
    const std::string code = FiveOf(HeardCode(box, Rank(80, rank)));
    if (!code.empty()) add(code);
    const std::string first = LimitAt(box, Rank(81, rank), '0');
    const std::string last = LimitAt(box, Rank(82, rank), '9');
    const bool limited = first != "00000" || last != "99999" || !wanted.barred().empty();
    if (!limited || (code.empty() && !(on_carrier && rank == kCarrierRank))) continue;
    v1::AccessCode& access = add(code.empty() ? kRadioCode : code + " " + kRadioCode);
    access.set_first(first);
    access.set_last(last);
  }
  if (wanted.access().empty() && !on_carrier) return box.channel.clear_repeater();
  v1::RepeaterSettings& repeater = *box.channel.mutable_repeater();
  repeater.set_open_on_carrier(on_carrier);
  *repeater.mutable_access() = wanted.access();
  *repeater.mutable_barred() = wanted.barred();
  for (const std::string& address : Ranks(89, 0, 99)) {
    if (!box.Value(address).empty() && std::ranges::count(wanted.barred(), box.Value(address)) == 0)
      box.Note(address, "only a whole number of five digits is barred from the repeater");
  }
}

void ReadAccess(Settings& box, Image& image) {
  const v1::RepeaterSettings& repeater = box.channel.repeater();
  for (const std::string& address : AccessRegisters()) image[address] = "";
  image["62"] = repeater.open_on_carrier() ? "1" : "0";
  int next = 0;
  for (const v1::AccessCode& access : repeater.access()) {
    if (!access.code().ends_with(kRadioCode)) {
      if (next <= kCarrierRank) image[Rank(80, next++)] = access.code();
      continue;
    }
    const int rank = access.code() == kRadioCode ? kCarrierRank : std::max(next - 1, 0);
    image[Rank(81, rank)] = access.first() == "00000" ? "" : access.first();
    image[Rank(82, rank)] = access.last() == "99999" ? "" : access.last();
  }
  for (int rank = 0; rank < 100 && box.channel.has_repeater(); ++rank)
    image[Rank(89, rank)] = rank < repeater.barred_size() ? repeater.barred(rank) : "";
}

Field OfRepeater(const char* name) {
  using Messages = std::vector<google::protobuf::Message*>;
  return {[](Settings& box) {
            return box.channel.has_repeater() ? Messages{box.channel.mutable_repeater()}
                                              : Messages{};
          },
          name, AccessRegisters()};
}

// For a setting that is more than a number. Both do nothing without a repeater.
Mapping RepeaterMapping(const std::string& address,
                        const std::function<void(Writing&, v1::RepeaterSettings&)>& write,
                        const std::function<std::string(const v1::RepeaterSettings&)>& read) {
  return {{address},
          AccessRegisters(),
          [write](Writing& box) {
            if (box.channel.has_repeater()) write(box, *box.channel.mutable_repeater());
          },
          [=](Settings& box, Image& image) {
            if (read) image[address] = read(box.channel.repeater());
          }};
}

}  // namespace

std::vector<Mapping> DhrRepeater() {
  using Repeater = v1::RepeaterSettings;
  return {
      {AccessRegisters() + Ranks(89, 0, 99), {}, WriteAccess, ReadAccess},
      NumberMapping({"15"}, OfRepeater("idle_time"), {absl::Seconds(1)}),
      NumberMapping({"16"}, OfRepeater("max_duration"), {absl::Seconds(10)}),
      NumberMapping({"17"}, OfRepeater("penalty_time"), {absl::Seconds(1)}),
      ChoiceMapping({"54"}, OfRepeater("roger_beep"), {"false", "true"}),
      RepeaterMapping(
          "30",
          [](Writing& box, Repeater& repeater) {
            repeater.set_close_code(FiveOf(HeardCode(box, "30")));
          },
          &Repeater::close_code),
      RepeaterMapping(
          "40",
          [](Writing& box, Repeater& repeater) { repeater.set_closing_code(SentCode(box, "40")); },
          &Repeater::closing_code),
      RepeaterMapping(
          "49",
          [](Writing& box, Repeater& repeater) {
            repeater.set_battery_code(ParseMacro(box, "49", box.Value("49")).code);
            repeater.set_battery_point(box.Value("49").empty() ? "" : box.Id("battery"));
          },
          nullptr),
      RepeaterMapping(
          "53",
          [](Writing& box, Repeater& repeater) {
            const bool yields = Digits{"53"}.Number(box, 1) == 1 && !repeater.open_on_carrier();
            repeater.set_priority(yields ? v1::PRIORITY_BACKGROUND : v1::PRIORITY_NORMAL);
          },
          [](const Repeater& repeater) {
            return repeater.priority() == v1::PRIORITY_BACKGROUND ? "1" : "0";
          }),
  };
}

}  // namespace pentone::registers
