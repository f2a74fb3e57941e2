// Checks rules, alarm plans, polling and remote control, where a mistake could lose an alarm.

#include <algorithm>

#include "absl/strings/str_format.h"
#include "runtime/proto_time.h"
#include "site/config.h"
#include "site/references.h"
#include "site/signalling.h"
#include "site/telephone.h"
#include "site/time_of_day.h"
#include "site/validate.h"
#include "tones/spelling.h"

namespace pentone::site {
namespace {

using runtime::FromProto;

constexpr int kMaxHearActions = 1000;
constexpr int kMaxWorkers = 5000;
// The rest is for speech and for retries.
constexpr double kMostPollingLoad = 0.8;

std::string ZoneOf(const v1::Channel* channel) { return channel != nullptr ? channel->zone() : ""; }

int AddressDigitsOf(const std::optional<Pattern>& pattern) {
  return pattern ? pattern->address_digits() : 0;
}

std::vector<Burst> BurstsOf(const Pattern& sent) {
  return Pattern::BurstsOf(sent.Fill(std::string(sent.address_digits(), '0')));
}

class AlarmChecks {
 public:
  AlarmChecks(const v1::Site& site, Findings& findings)
      : site_(site), findings_(findings), references_(site, findings) {}

  void CheckRule(const v1::Rule& rule, const std::string& path) {
    const v1::Channel* channel = references_.Radio(path + ".channel", rule.channel());
    const int digits = AddressDigitsOf(references_.Heard(path + ".code", rule.code(), channel));
    if (rule.trigger_case() != v1::Rule::TRIGGER_NOT_SET &&
        (rule.code() + rule.opens() + rule.closes() + rule.at()).empty())
      findings_.Add(path, "its trigger is empty");
    references_.Point(path + ".opens", rule.opens(), ZoneOf(channel), false);
    references_.Point(path + ".closes", rule.closes(), ZoneOf(channel), false);
    CheckTime(path + ".at", rule.at());
    for (int i = 0; i < rule.cancel_codes_size(); ++i)
      references_.Heard(Item(path + ".cancel_codes", i), rule.cancel_codes(i), channel);
    if (rule.priority() == v1::PRIORITY_EMERGENCY)
      findings_.Add(path + ".priority", "may be urgent at most");
    for (int i = 0; i < rule.actions_size() && !findings_.Has(path + ".actions"); ++i)
      CheckAction(rule.actions(i), Item(path + ".actions", i), channel, digits);
  }

  void CheckLoops() {
    std::vector<std::optional<Pattern>> triggers;
    for (const v1::Rule& rule : site_.rules()) {
      const absl::StatusOr<Pattern> pattern = Pattern::Parse(rule.code());
      triggers.push_back(pattern.ok() ? std::optional(*pattern) : std::nullopt);
    }
    std::vector<std::set<int>> starts(triggers.size());
    int hears = 0;
    for (int from = 0; from < site_.rules_size(); ++from) {
      for (const v1::Action& action : site_.rules(from).actions()) {
        const absl::StatusOr<Pattern> code = Pattern::Parse(action.hear());
        if (!code.ok()) continue;
        if (++hears > kMaxHearActions)
          return findings_.Add("rules", "they may have 1,000 `hear` actions in all");
        const std::vector<Burst> bursts = BurstsOf(*code);
        for (int to = 0; to < site_.rules_size(); ++to) {
          if (triggers[to] && site_.rules(to).channel() == site_.rules(from).channel() &&
              triggers[to]->Match(bursts, Pattern::Extent::kPrefix))
            starts[from].insert(to);
        }
      }
    }
    std::vector<Visit> visits(starts.size(), Visit::kNever);
    for (int rule = 0; rule < site_.rules_size(); ++rule) FollowRule(rule, starts, visits);
  }

  void CheckPlan(const v1::AlarmPlan& plan, const std::string& path) {
    const v1::Channel* channel = references_.Radio(path + ".channel", plan.channel());
    const int digits = AddressDigitsOf(references_.Heard(path + ".code", plan.code(), channel));
    references_.Sent(path + ".acknowledgement", plan.acknowledgement(), channel, digits);
    if (plan.code().empty() != plan.labels().empty())
      findings_.Add(path + ".labels",
                    plan.code().empty() ? "need a `code`"
                                        : "are required, as a code without a label raises nothing");
    for (int i = 0; i < plan.labels_size() && !findings_.Has(path + ".code"); ++i) {
      const v1::AlarmLabel& label = plan.labels(i);
      const std::string& text = label.digits();
      if (!text.empty() && (std::ssize(text) != digits ||
                            text.find_first_not_of("0123456789?") != std::string::npos)) {
        findings_.Add(Item(path + ".labels", i) + ".digits", runtime::Quote(text),
                      " must have a digit or ? for each of the ", digits, " K places of the code");
      }
      if (!label.subscriber().empty())
        findings_.Check(Item(path + ".labels", i) + ".subscriber",
                        CheckNumber(label.subscriber(), site_.calls()));
    }
    CheckNumbers(plan, path, ZoneOf(channel));
    const std::string& keys = plan.acknowledge_keys();
    if (keys.find_first_not_of("0123456789*#") != std::string::npos)
      findings_.Add(path + ".acknowledge_keys", "may only have digits, * and #");
    references_.Heard(path + ".record_code", plan.record_code(), channel);
    references_.Heard(path + ".replay_code", plan.replay_code(), channel);
    if (!plan.record_code().empty() && site_.recordings().disabled())
      findings_.Add(path + ".record_code", "a voice memo is a recording, and those are disabled");
  }

  void CheckPolling(const v1::Polling& polling, const std::string& path) {
    const v1::Channel* channel = references_.Radio(path + ".channel", polling.channel());
    const int digits = polling.workers().empty() ? 0 : static_cast<int>(polling.workers(0).size());
    for (int i = 0; i < polling.workers_size(); ++i) {
      const std::string& number = polling.workers(i);
      const std::string field = Item(path + ".workers", i);
      if (digits == 0 || std::ssize(number) != digits ||
          number.find_first_not_of("0123456789") != std::string::npos)
        findings_.Add(field, runtime::Quote(number),
                      " must be digits, and as many as the first worker's");
      if (const auto [first, added] = workers_.emplace(number, polling.id()); !added)
        findings_.Add(field, "worker ", number, " is in polling ", first->second, " already");
    }
    if (workers_.size() > kMaxWorkers)
      findings_.Add("polling", "a site may have 5,000 lone workers");
    const auto names_worker = [&](const char* name, const std::optional<Pattern>& pattern) {
      references_.AddressDigits(path + name, pattern, digits);
      if (pattern && pattern->address_digits() == 0 && polling.workers_size() > 1)
        findings_.Add(path + name, "needs K places, to tell the workers apart");
    };
    const auto code = references_.Sent(path + ".code", polling.code(), channel, digits);
    names_worker(".code", code);
    names_worker(".answer", references_.Heard(path + ".answer", polling.answer(), channel));
    names_worker(".on_code", references_.Heard(path + ".on_code", polling.on_code(), channel));
    names_worker(".off_code", references_.Heard(path + ".off_code", polling.off_code(), channel));
    const auto confirmation =
        references_.Sent(path + ".confirmation", polling.confirmation(), channel, digits);
    references_.Sent(path + ".failure", polling.failure(), channel, digits);
    CheckPlanId(path + ".alarm_plan", polling.alarm_plan(), channel);
    CheckTime(path + ".on_at", polling.on_at());
    CheckTime(path + ".off_at", polling.off_at());
    if (!polling.on_at().empty() && ParseTimeOfDay(polling.on_at()).value_or(-1) ==
                                        ParseTimeOfDay(polling.off_at()).value_or(-2))
      findings_.Add(path + ".off_at", "is the same as `on_at`");
    if (!polling.on_code().empty() && polling.on_code() == polling.off_code())
      findings_.Add(path + ".off_code", "is the same as `on_code`");
    if (channel != nullptr && code)
      CheckLoad(polling, path, *channel,
                SendingTime(*channel, code) + SendingTime(*channel, confirmation));
  }

  void CheckRemoteControl(const v1::RemoteControl& control, const std::string& path) {
    const v1::Channel* channel = references_.Radio(path + ".channel", control.channel());
    if (!controlled_.insert(control.channel()).second)
      findings_.Add(path + ".channel", "it has remote control already");
    const auto heard = [&](const std::string& field, const std::string& text) {
      std::optional<Pattern> pattern = references_.Heard(field, text, channel);
      if (pattern && pattern->bursts() > 1) findings_.Add(field, "may have only one burst");
      return pattern;
    };
    heard(path + ".reset_code", control.reset_code());
    for (int i = 0; i < control.outputs_size(); ++i) {
      const std::string item = Item(path + ".outputs", i);
      references_.Point(item + ".point", control.outputs(i).point(), ZoneOf(channel), true);
      heard(item + ".on", control.outputs(i).on());
      heard(item + ".off", control.outputs(i).off());
    }
    for (int i = 0; i < control.banks_size(); ++i) {
      const std::string item = Item(path + ".banks", i);
      if (AddressDigitsOf(heard(item + ".code", control.banks(i).code())) != 3)
        findings_.Add(item + ".code", "needs three K places, for 000 to 255");
      references_.Sent(item + ".confirmation", control.banks(i).confirmation(), channel, 0);
      for (int j = 0; j < control.banks(i).points_size(); ++j)
        references_.Point(Item(item + ".points", j), control.banks(i).points(j), ZoneOf(channel),
                          true);
    }
  }

 private:
  enum class Visit { kNever, kOnPath, kDone };

  void FollowRule(int rule, const std::vector<std::set<int>>& starts, std::vector<Visit>& visits) {
    if (visits[rule] != Visit::kNever) return;
    visits[rule] = Visit::kOnPath;
    for (const int next : starts[rule]) {
      if (visits[next] == Visit::kOnPath) {
        findings_.Add(Item("rules", rule) + ".actions", "a `hear` starts rule ",
                      site_.rules(next).id(), " again, so they would go round for ever");
      }
      FollowRule(next, starts, visits);
    }
    visits[rule] = Visit::kDone;
  }

  void CheckTime(const std::string& field, const std::string& text) {
    if (!text.empty()) findings_.Check(field, ParseTimeOfDay(text).status());
  }

  void CheckPlanId(const std::string& field, const std::string& id, const v1::Channel* channel) {
    if (id.empty()) return;
    const v1::AlarmPlan* plan = FindById(site_.alarm_plans(), id);
    if (plan == nullptr)
      return findings_.Add(field, "no alarm plan has the id ", runtime::Quote(id));
    references_.SameZone(field, references_.FindChannel(plan->channel()), ZoneOf(channel));
  }

  void CheckAction(const v1::Action& action, const std::string& path, const v1::Channel* channel,
                   int digits) {
    const bool waits = action.has_wait() || action.has_wait_for_idle();
    if (!waits && (action.send() + action.play() + action.switch_on() + action.switch_off() +
                   action.alarm() + action.hear() + action.play_memo())
                      .empty())
      findings_.Add(
          path,
          "needs one of send, play, play_memo, switch_on, switch_off, alarm, hear, wait and "
          "wait_for_idle");
    references_.Sent(path + ".send", action.send(), channel, digits);
    references_.Sent(path + ".hear", action.hear(), nullptr, digits);
    if (action.has_play()) references_.Transmits(path + ".play", channel);
    references_.Point(path + ".switch_on", action.switch_on(), ZoneOf(channel), true);
    references_.Point(path + ".switch_off", action.switch_off(), ZoneOf(channel), true);
    CheckPlanId(path + ".alarm", action.alarm(), channel);
    CheckPlanId(path + ".play_memo", action.play_memo(), channel);
  }

  void CheckNumbers(const v1::AlarmPlan& plan, const std::string& path, const std::string& zone) {
    for (int i = 0; i < plan.numbers_size(); ++i)
      findings_.Check(Item(path + ".numbers", i), ParseNumber(plan.numbers(i)).status());
    for (int i = 0; i < plan.lines_size(); ++i) {
      const std::string field = Item(path + ".lines", i);
      references_.SameZone(field, references_.Line(field, plan.lines(i)), zone);
    }
    const auto can_dial = [&](const v1::Channel& line) {
      if (!line.has_line() || line.zone() != zone || line.disabled()) return false;
      const v1::Trunk* trunk = FindById(site_.trunks(), line.line().trunk());
      return trunk != nullptr && !trunk->server().empty() &&
             (plan.lines().empty() || std::ranges::count(plan.lines(), line.id()) > 0);
    };
    if (!plan.numbers().empty() && !zone.empty() &&
        std::ranges::none_of(site_.channels(), can_dial))
      findings_.Add(path + ".numbers", "zone ", zone, " has no telephone line that can dial them");
  }

  static absl::Duration SendingTime(const v1::Channel& channel,
                                    const std::optional<Pattern>& pattern) {
    if (!pattern) return absl::ZeroDuration();
    const auto samples =
        RenderCode(channel.tones(), pattern->Fill(std::string(pattern->address_digits(), '1')));
    return FromProto(channel.reply_delay()) +
           absl::Seconds(samples.ok() ? samples->size() : 0) / tones::kSampleRate;
  }

  // A poll may take its whole time to be answered.
  void CheckLoad(const v1::Polling& polling, const std::string& path, const v1::Channel& channel,
                 absl::Duration sending) {
    const absl::Duration each = sending + FromProto(polling.answer_time()) + kPauseBetweenPolls;
    double& load = loads_[channel.id()];
    load += absl::FDivDuration(each * polling.workers_size(), FromProto(polling.interval()));
    if (load <= kMostPollingLoad || findings_.Has(path + ".interval")) return;
    findings_.Add(
        path + ".workers",
        absl::StrFormat("they cannot fit: at up to %.1f s each, polls would take %.0f %% of "
                        "channel %s, and may take "
                        "80 %%. Lengthen `interval`, shorten `answer_time`, or use more channels",
                        absl::ToDoubleSeconds(each), 100 * load, channel.id()));
  }

  const v1::Site& site_;
  Findings& findings_;
  References references_;
  // The polling that has each.
  std::map<std::string, std::string> workers_;
  // The share of each channel's time that polls may take.
  std::map<std::string, double> loads_;
  std::set<std::string> controlled_;
};

}  // namespace

void CheckAlarms(const v1::Site& site, Findings& findings) {
  findings.Check("time_zone", LoadTimeZone(site.time_zone()).status());
  AlarmChecks checks(site, findings);
  for (int i = 0; i < site.rules_size(); ++i) checks.CheckRule(site.rules(i), Item("rules", i));
  checks.CheckLoops();
  for (int i = 0; i < site.alarm_plans_size(); ++i)
    checks.CheckPlan(site.alarm_plans(i), Item("alarm_plans", i));
  for (int i = 0; i < site.polling_size(); ++i)
    checks.CheckPolling(site.polling(i), Item("polling", i));
  for (int i = 0; i < site.remote_control_size(); ++i)
    checks.CheckRemoteControl(site.remote_control(i), Item("remote_control", i));
}

}  // namespace pentone::site
