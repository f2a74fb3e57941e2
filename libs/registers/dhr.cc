#include "registers/dhr.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "runtime/field_limits.h"
#include "site/pattern.h"

namespace pentone::registers {
namespace {

// The manual gives no factory values, so these are Pentone's defaults.
std::vector<Row> DhrRows() {
  return {
      {{"9", "10"}, "", "The lengths of pauses in a code"},
      {{"15"}, "5", "The repeater's idle time, in seconds", "repeater.idle_time"},
      {{"16"}, "12", "Its longest use, in tens of seconds", "repeater.max_duration"},
      {{"17"}, "30", "Its penalty, in seconds", "repeater.penalty_time"},
      {{"22"}, "3", "Rings before answering", "day.rings"},
      {{"23"}, "5", "The wait for a digit, in seconds", "day.digit_time"},
      {{"27"}, "10", "The wait for each radio of a hunt, in seconds", "day.hunt_time"},
      {{"30"}, "", "The code that closes the repeater", "repeater.close_code"},
      {{"31", "32"}, "", "The codes for taxi mode and for standard mode", "rules"},
      {{"33"},
       "",
       "The pick-up code; F is carrier, and * any code",
       "day.pick_up, day.pick_up_code"},
      {{"34"}, "0", "Where a hunt starts: 0 top, 1 last, 2 next", "day.start"},
      {{"35"}, "", "The reset code", "remote_control.reset_code"},
      {{"40"}, "", "The code after each use of the repeater", "repeater.closing_code"},
      {{"41"}, "", "The station's own code", "day.code"},
      {Ranks(42, 0, 9), "", "The radios to call", "day.radios, day.default_radio"},
      {{"43"}, "", "The code that a caller completes at each A", "day.code"},
      {{"44", "45"}, "", "The intercom, whose place a desk takes"},
      {{"46", "47"}, "", "The codes for the optional output, on and off", "remote_control.outputs"},
      {{"48"}, "", "The tone before a code"},
      {{"49"}, "", "What is sent when the mains fail", "rules, repeater.battery_code"},
      {{"50", "51"}, "", "Squelch polarity, and repeating radios during a call"},
      {{"52"},
       "0",
       "1 is taxi mode; 0 is standard mode, and more is that without #",
       "day.mode, day.end_with_hash"},
      {{"53"}, "0", "A caller takes the channel from the repeater", "repeater.priority"},
      {{"54"}, "0", "The repeater's roger beep", "repeater.roger_beep"},
      {{"55"}, "", "A roger beep in telephone calls"},
      {{"56"}, "0", "1 sends the station's own code first", "day.code"},
      {{"57"}, "0", "How many labels call nobody", "alarm_plans"},
      {{"58"}, "30", "How long an alarm's message repeats, in seconds", "alarm_plans.message_time"},
      {{"59"}, "60", "How long the listener is connected, in seconds", "alarm_plans.talk_time"},
      {{"60"}, "1", "Simplex", "switching"},
      {{"62"}, "0", "Any carrier opens the repeater", "repeater.open_on_carrier"},
      {{"63"}, "0", "If it is odd, table 1 has the labels of alarms", "alarm_plans"},
      {{"65"}, "0", "The pick-up code also hangs up", "rules"},
      {{"66"}, "0", "A called radio must echo its code", "day.acknowledgement, day.retry"},
      {{"68"}, "", "How the voice memory is divided"},
      {Ranks(70, 0, 99), "", "Table 0 of telephone numbers", "speed_dials"},
      {Ranks(70, 100, 199), "", "Table 1, of numbers or of alarms' messages and labels",
       "speed_dials, alarm_plans.labels"},
      {Ranks(70, 202, 205), "", "The numbers that an alarm calls", "alarm_plans.numbers"},
      {Ranks(71, 0, 1), "", "The first three tones of the codes for tables 0 and 1",
       "rules, alarm_plans.code"},
      {Ranks(72, 0, 1), "", "The codes that record and replay the voice memo",
       "alarm_plans.record_code, alarm_plans.replay_code"},
      {{"75.0"}, "0", "Writing it switches polling on or off", "polling.on"},
      {Ranks(75, 1, 4), "", "The codes and the times that switch polling",
       "polling.on_code, polling.off_code, polling.on_at, polling.off_at"},
      {Ranks(75, 5, 7), "", "The poll, its confirmation and its failure code",
       "polling.code, polling.confirmation, polling.failure"},
      {Ranks(75, 8, 10), "10 1 2", "The interval in 30 s, the wait in 3 s, and the retries",
       "polling.interval, polling.answer_time, polling.retries"},
      {Ranks(80, 0, 9), "", "The repeater's access codes", "repeater.access"},
      {Ranks(81, 0, 9) + Ranks(82, 0, 9), "", "The lowest and highest radio for each",
       "repeater.access"},
      {Ranks(83, 0, 39) + Ranks(84, 0, 39), "", "What an input sends when it opens and closes",
       "rules.actions"},
      {Ranks(85, 0, 39) + Ranks(86, 0, 39), "", "Its labels", "rules.label"},
      {Ranks(87, 0, 7) + Ranks(88, 0, 7), "", "The outputs' codes, on and off",
       "remote_control.outputs"},
      {Ranks(89, 0, 99), "", "Barred radios, and the codes that call off what follows a !",
       "repeater.barred, rules.cancel_codes"},
  };
}

}  // namespace

const Model& DhrModel() {
  static const Model kModel = [] {
    Model model{DhrRows()};
    for (const auto& part :
         {DhrAlarms(), DhrTelephone(), DhrPolling(), DhrContacts(), DhrRepeater()})
      model.mappings.insert(model.mappings.end(), part.begin(), part.end());
    return model;
  }();
  return kModel;
}

std::string Rank(int address, int rank) { return absl::StrCat(address, ".", rank); }

Addresses Ranks(int address, int first, int last) {
  Addresses addresses;
  for (int rank = first; rank <= last; ++rank) addresses.push_back(Rank(address, rank));
  return addresses;
}

std::string HeardCode(Writing& box, const std::string& address) {
  const std::string& code = box.Value(address);
  if (code.size() <= 20 && code.find_first_not_of("0123456789ABCDEF*") == std::string::npos)
    return code;
  box.Fail(address, runtime::Quote(code),
           " is no code: it may have up to 20 digits, A to F, and * for any");
  return "";
}

std::string FiveOf(std::string code) {
  if (!code.empty() && code.size() < 5) code.resize(5, '*');
  return code;
}

Macro ParseMacro(Writing& box, const std::string& address, const std::string& text) {
  const std::pair<std::string, std::string> times = absl::StrSplit(text, absl::MaxSplits('!', 1));
  const std::vector<std::string> parts = absl::StrSplit(times.first, absl::MaxSplits(':', 1));
  const std::vector<std::string> bursts =
      absl::StrSplit(parts[0], absl::ByAnyChar(" *"), absl::SkipEmpty());
  Macro macro{.code = absl::StrJoin(bursts, " "), .later = times.second};
  if (macro.code.find_first_not_of("0123456789ABCDEF ") != std::string::npos) {
    box.Fail(address, runtime::Quote(parts[0]),
             " is no code: it may have digits, A to F, and a space or * for a pause");
  } else if (const auto pattern = site::Pattern::Parse(macro.code);
             !bursts.empty() && !pattern.ok()) {
    box.Fail(address, pattern.status().message());
  }
  int message = 0;
  if (parts.size() == 1) return macro;
  if (absl::SimpleAtoi(parts[1], &message) && message >= 0 && message < 2 * kWithMemo) {
    macro.message = message;
  } else {
    box.Fail(address, runtime::Quote(parts[1]), " after the colon is no message from 0 to 199");
  }
  return macro;
}

std::string SentCode(Writing& box, const std::string& address) {
  const Macro macro = ParseMacro(box, address, box.Value(address));
  if (macro.message || !macro.later.empty())
    box.Note(address, "only its code is sent: what follows a : or ! needs a rule");
  return macro.code;
}

}  // namespace pentone::registers
