// The inputs and outputs of an FT 635.

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "registers/ft635.h"

namespace pentone::registers {
namespace {

constexpr int kFirstInputRegister = 108;
// After the 16 contacts.
constexpr int kCarrierInput = 16;

auto IsBankOf(const Settings& box) {
  return
      [first = box.Id("output-8")](const v1::OutputBank& bank) { return bank.points(0) == first; };
}

void WriteBank(Writing& box) {
  const std::string& code = box.Value("030");
  if (code.starts_with("EEEE")) {
    if (v1::RemoteControl* control = box.Control(false))
      EraseIf(*control->mutable_banks(), IsBankOf(box));
    return;
  }
  if (!code.ends_with("FFF")) return box.Fail("030", "it must end in FFF");
  const bool first = box.Control(false) == nullptr;
  v1::RemoteControl& control = *box.Control(true);
  if (first) control.set_silent(true);
  const auto found = std::ranges::find_if(*control.mutable_banks(), IsBankOf(box));
  v1::OutputBank& bank = found != control.mutable_banks()->end() ? *found : *control.add_banks();
  bank.set_code(absl::StrReplaceAll(code.substr(0, 5), {{"F", "?"}}) + "KKK");
  bank.clear_points();
  for (int output = 8; output < 16; ++output) {
    const std::string name = absl::StrCat("output-", output);
    bank.add_points(box.Point(name, true, box.IsInverted(box.Id(name))));
  }
  const std::string& confirmation = box.Value("031");
  bank.set_confirmation(confirmation.substr(0, std::min<size_t>(confirmation.find('F'), 5)));
}

void ReadBank(Settings& box, Image& image) {
  image["030"] = "EEEEFFFF";
  if (box.Control(false) == nullptr) return;
  for (const v1::OutputBank& bank : box.Control(false)->banks()) {
    if (!IsBankOf(box)(bank)) continue;
    Digits{"030", 1, 8}.Put(image,
                            absl::StrReplaceAll(bank.code(), {{"?", "F"}, {"*", "F"}, {"K", "F"}}));
    Digits{"031", 1, 8}.Put(image, (bank.confirmation() + "FFFFFFFF").substr(0, 8));
  }
}

void WriteOutputs(Writing& box) {
  box.patch.clear_transmitting_point();
  box.patch.clear_in_call_point();
  for (size_t place = 1; place < 8; place += 2) {
    const int function = Digits{"097", place}.Number(box, 4);
    const int output = Digits{"097", place + 1}.Number(box);
    if (function == 0) continue;
    std::string& point = function <= 2 ? *box.patch.mutable_transmitting_point()
                                       : *box.patch.mutable_in_call_point();
    const std::string name = absl::StrCat("output-", output);
    const bool taken =
        box.patch.transmitting_point() == box.Id(name) || box.patch.in_call_point() == box.Id(name);
    if (!point.empty() || taken) {
      box.Note("097", "place ", place,
               " is left out: a function has one output, and an output one function");
      continue;
    }
    point = box.Point(name, true, function % 2 == 0);
  }
}

void ReadOutputs(Settings& box, Image& image) {
  std::string value;
  for (const auto& [function, point] :
       {std::pair(1, box.patch.transmitting_point()), {3, box.patch.in_call_point()}}) {
    if (!point.empty())
      absl::StrAppendFormat(&value, "%d%X", function + (box.IsInverted(point) ? 1 : 0),
                            box.NumberIn(point, "output-") & 15);
  }
  image["097"] = (value + "00000000").substr(0, 8);
}

// The carrier always makes the channel busy, so that input needs no point for it.
void WriteInputs(Writing& box) {
  box.patch.clear_night_point();
  if (box.NumberIn(box.channel.busy_point(), "input-") >= 0) box.channel.clear_busy_point();
  for (int input = 0; input <= kCarrierInput; ++input) {
    const std::string closes = absl::StrCat(kFirstInputRegister + 2 * input);
    const std::string opens = absl::StrCat(kFirstInputRegister + 2 * input + 1);
    for (const std::string& address : {closes, opens}) {
      if (box.Value(address).find_first_of("039") != 0)
        return box.Fail(address, "place 1 may be 0, 3 or 9");
    }
    const char function = box.Value(closes)[0];
    if (function == '0' && box.Value(opens)[0] == '0') continue;
    if (function == '3' && input == kCarrierInput) continue;
    const std::string& first = function == '0' ? opens : closes;
    if (function != box.Value(opens)[0] ||
        Digits{closes, 2}.Number(box, 1) == Digits{opens, 2}.Number(box, 1)) {
      box.Note(first, "it is left out until registers ", closes, " and ", opens,
               " switch one function on and off");
      continue;
    }
    std::string& point =
        function == '9' ? *box.patch.mutable_night_point() : *box.channel.mutable_busy_point();
    if (!point.empty()) {
      box.Note(first, "it is left out, as point ", point, " has this function");
      continue;
    }
    point = box.Point(absl::StrCat("input-", input), false, box.Value(closes)[1] == '0');
  }
}

void ReadInputs(Settings& box, Image& image) {
  for (const std::string& address : Span(kFirstInputRegister, 141)) image[address] = "00000000";
  for (const auto& [function, point] :
       {std::pair(9, box.patch.night_point()), {3, box.channel.busy_point()}}) {
    const int input = box.NumberIn(point, "input-");
    if (input < 0 || input > kCarrierInput) continue;
    for (const int opens : {0, 1}) {
      image[absl::StrCat(kFirstInputRegister + 2 * input + opens)] =
          absl::StrFormat("%d%d000000", function, box.IsInverted(point) == (opens == 1));
    }
  }
}

}  // namespace

Mapping Ft635OutputBank() { return {Span(30, 31), {}, WriteBank, ReadBank}; }

Mapping Ft635OutputFunctions() { return {{"097"}, {}, WriteOutputs, ReadOutputs}; }

Mapping Ft635InputFunctions() {
  return {Span(kFirstInputRegister, 141), {}, WriteInputs, ReadInputs};
}

}  // namespace pentone::registers
