// How a D.H.R. protects a lone worker.

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "registers/dhr.h"
#include "site/config.h"
#include "site/telephone.h"
#include "site/time_of_day.h"

namespace pentone::registers {
namespace {

using google::protobuf::Message;

constexpr char kCallingPlan[] = "alarms";
constexpr char kLocalPlan[] = "local-alarms";
constexpr char kPolling[] = "polling";

Addresses PlanRegisters() {
  return Addresses{"57", "63", "71.1"} + Ranks(70, 100, 199) + Ranks(70, 202, 205) +
         Ranks(72, 0, 1);
}

bool SaysLabels(const Image& image) { return image.at("63").back() % 2 == 1; }

// From `:102 Man down`, of which either part may be left out.
v1::AlarmLabel LabelAt(Writing& box, int rank) {
  const std::string address = Rank(70, 100 + rank);
  const std::string& text = box.Value(address);
  const size_t words =
      text[0] == ':' ? std::min(text.find_first_not_of("0123456789", 1), text.size()) : 0;
  v1::AlarmLabel label;
  label.set_digits(absl::StrFormat("%02d", rank));
  label.set_label(std::string(absl::StripAsciiWhitespace(text.substr(words))));
  if (label.label().empty()) label.set_label("Alarm " + label.digits());
  const std::optional<int> message = ParseMacro(box, address, text.substr(0, words)).message;
  if (message && *message % kWithMemo != kMemoMessage)
    label.set_message(box.Message(*message % kWithMemo, label.label()));
  return label;
}

void WritePlans(Writing& box) {
  std::string code = HeardCode(box, "71.1");
  const int local = Digits{"57"}.Number(box, 100);
  Digits{"63"}.Number(box, std::numeric_limits<int>::max());
  std::map<std::string, v1::AlarmPlan> wanted = {{box.Id(kCallingPlan), {}},
                                                 {box.Id(kLocalPlan), {}}};
  for (int rank = 0; rank < 100 && HasAlarmLabels(box.image); ++rank) {
    if (box.Value(Rank(70, 100 + rank)).empty()) continue;
    if (!SaysLabels(box.image) && site::ParseNumber(box.Value(Rank(70, 100 + rank))).ok())
      return box.Fail(
          Rank(70, 100 + rank),
          "table 1 has both numbers and alarms: make address 63 odd if they are all alarms");
    if (code.empty()) {
      box.Note(Rank(70, 100 + rank), "no code raises this alarm until address 71 has rank 1");
      continue;
    }
    *wanted[box.Id(rank < local ? kLocalPlan : kCallingPlan)].add_labels() = LabelAt(box, rank);
  }
  v1::AlarmPlan& calling = wanted[box.Id(kCallingPlan)];
  for (const std::string& address : Ranks(70, 202, 205)) {
    if (box.Value(address).empty()) continue;
    const absl::Status status = site::ParseNumber(box.Value(address)).status();
    if (!status.ok()) return box.Fail(address, status.message());
    calling.add_numbers(box.Value(address));
  }
  calling.set_record_code(HeardCode(box, "72.0"));
  calling.set_replay_code(HeardCode(box, "72.1"));
  code.resize(3, '*');
  for (const auto& [id, contents] : wanted) {
    if (contents.ByteSizeLong() == 0) {
      EraseId(*box.site.mutable_alarm_plans(), id);
      continue;
    }
    v1::AlarmPlan& plan = FindOrAdd(*box.site.mutable_alarm_plans(), id);
    if (plan.code().empty() && plan.channel().empty()) {
      plan.set_channel(box.channel.id());
      plan.set_send_code(id == box.Id(kCallingPlan));
    }
    plan.set_code(contents.labels().empty() ? "" : code + "KK");
    *plan.mutable_labels() = contents.labels();
    *plan.mutable_numbers() = contents.numbers();
    plan.set_record_code(contents.record_code());
    plan.set_replay_code(contents.replay_code());
  }
}

void ReadPlans(Settings& box, Image& image) {
  const bool had_labels = HasAlarmLabels(image);
  for (const std::string& address : Ranks(70, had_labels ? 100 : 202, 205) + Ranks(72, 0, 1)) {
    if (image.contains(address)) image[address] = "";
  }
  image["57"] = "0";
  for (const char* name : {kLocalPlan, kCallingPlan}) {
    const v1::AlarmPlan* plan = site::FindById(box.site.alarm_plans(), box.Id(name));
    if (plan == nullptr) continue;
    for (const v1::AlarmLabel& label : plan->labels()) {
      int rank = 0;
      if (!absl::SimpleAtoi(label.digits(), &rank) || rank < 0 || rank > 99) continue;
      const int message = box.NumberIn(label.message(), "");
      image[Rank(70, 100 + rank)] =
          (message < 0 ? "" : absl::StrCat(":", message, " ")) + label.label();
      if (name == kLocalPlan) image["57"] = absl::StrCat(rank + 1);
      if (!SaysLabels(image) && (!had_labels || message < 0)) image["63"] = "1";
      image["71.1"] = plan->code().substr(0, 3);
    }
    for (int i = 0; i < std::min(plan->numbers_size(), 4); ++i)
      image[Rank(70, 202 + i)] = plan->numbers(i);
    image["72.0"] = plan->record_code();
    image["72.1"] = plan->replay_code();
  }
}

Field OfPlan(const char* name) {
  return {[](Settings& box) {
            v1::AlarmPlan* plan =
                FindMutable(*box.site.mutable_alarm_plans(), box.Id(kCallingPlan));
            return plan != nullptr ? std::vector<Message*>{plan} : std::vector<Message*>{};
          },
          name, PlanRegisters()};
}

v1::Polling* PollingOf(Settings& box) {
  return FindMutable(*box.site.mutable_polling(), box.Id(kPolling));
}

Field OfPolling(const char* name) {
  return {[](Settings& box) {
            return PollingOf(box) != nullptr ? std::vector<Message*>{PollingOf(box)}
                                             : std::vector<Message*>{};
          },
          name,
          {"75.5"}};
}

// A telephone has no colon, and a spreadsheet adds seconds.
std::string TimeAt(Writing& box, const std::string& address) {
  std::string time = absl::StrReplaceAll(box.Value(address), {{"H", ":"}, {"*", ":"}});
  if (time.size() == 4 && std::ranges::all_of(time, absl::ascii_isdigit)) time.insert(2, ":");
  if (std::ranges::count(time, ':') == 2 && time.ends_with(":00")) time.resize(time.size() - 3);
  const absl::Status status = site::ParseTimeOfDay(time).status();
  if (!time.empty() && !status.ok()) box.Fail(address, status.message());
  return time;
}

void WritePolling(Writing& box) {
  const std::string code = SentCode(box, "75.5");
  if (code.empty()) return EraseId(*box.site.mutable_polling(), box.Id(kPolling));
  const bool known = PollingOf(box) != nullptr;
  v1::Polling& polling = FindOrAdd(*box.site.mutable_polling(), box.Id(kPolling));
  if (!known) polling.set_channel(box.channel.id());
  if (polling.code() != code) {
    std::string worker = code;
    std::erase_if(worker, [](char tone) { return !absl::ascii_isdigit(tone); });
    polling.clear_workers();
    polling.add_workers(worker.empty() ? "0" : worker.substr(0, 7));
  }
  polling.set_code(code);
  // Its failure code may have no label, and somebody must be called all the same.
  if (polling.alarm_plan().empty() || polling.alarm_plan() == box.Id(kCallingPlan)) {
    const bool has_plan = site::FindById(box.site.alarm_plans(), box.Id(kCallingPlan)) != nullptr;
    polling.set_alarm_plan(has_plan ? box.Id(kCallingPlan) : "");
  }
  for (const auto& [address, field] :
       {std::pair("75.1", polling.mutable_on_code()), {"75.2", polling.mutable_off_code()}}) {
    *field = FiveOf(HeardCode(box, address));
  }
  polling.set_on_at(TimeAt(box, "75.3"));
  polling.set_off_at(TimeAt(box, "75.4"));
  polling.set_confirmation(SentCode(box, "75.6"));
  polling.set_failure(SentCode(box, "75.7"));
}

void ReadPolling(Settings& box, Image& image) {
  const v1::Polling& polling =
      PollingOf(box) != nullptr ? *PollingOf(box) : v1::Polling::default_instance();
  int rank = 1;
  for (const std::string& value :
       {polling.on_code(), polling.off_code(), polling.on_at(), polling.off_at(), polling.code(),
        polling.confirmation(), polling.failure()})
    image[Rank(75, rank++)] = value;
}

// A code or the clock may have switched it since, so writing the same value must count too.
Mapping PollingSwitch() {
  Mapping mapping = ChoiceMapping({"75.0"}, OfPolling("on"), {"false", "true"});
  mapping.write = [write = mapping.write](Writing& box) {
    write(box);
    if (PollingOf(box) == nullptr) {
      if (box.Value("75.0") != "0") box.Note("75.0", "nobody is polled until rank 5 has a code");
      return;
    }
    PollingOf(box)->set_switch_count(PollingOf(box)->switch_count() % 1'000'000 + 1);
  };
  return mapping;
}

}  // namespace

bool HasAlarmLabels(const Image& image) {
  const auto is_label = [&](const std::string& address) {
    return image.at(address).starts_with(":");
  };
  static const Addresses kTable = Ranks(70, 100, 199);
  return SaysLabels(image) || std::ranges::any_of(kTable, is_label);
}

std::vector<Mapping> DhrAlarms() {
  return {{PlanRegisters(), {}, WritePlans, ReadPlans},
          NumberMapping({"58"}, OfPlan("message_time"), {absl::Seconds(1)}),
          NumberMapping({"59"}, OfPlan("talk_time"), {absl::Seconds(1)})};
}

std::vector<Mapping> DhrPolling() {
  return {{Ranks(75, 1, 7), PlanRegisters(), WritePolling, ReadPolling},
          PollingSwitch(),
          NumberMapping({"75.8"}, OfPolling("interval"), {absl::Seconds(30)}),
          NumberMapping({"75.9"}, OfPolling("answer_time"), {absl::Seconds(3)}),
          NumberMapping({"75.10"}, OfPolling("retries"))};
}

}  // namespace pentone::registers
