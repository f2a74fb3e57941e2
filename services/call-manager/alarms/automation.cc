#include "alarms/automation.h"

#include <algorithm>

#include "runtime/field_limits.h"
#include "runtime/proto_time.h"

namespace pentone::manager {
namespace {

using runtime::FromProto;

constexpr int kMaxRuleDepth = 8;
constexpr int kRulesForOneCause = 100;
constexpr int kMaxRunsOfARule = 100;
// An alarm that follows a wait must not be held up for ever by a stuck carrier.
constexpr absl::Duration kPatienceWithBusyChannel = absl::Minutes(2);

// The config-store has validated it.
site::Pattern PatternIn(const std::string& text) { return *site::Pattern::Parse(text); }

const std::string& LabelOf(const v1::Rule& rule) {
  return rule.label().empty() ? rule.id() : rule.label();
}

bool IsWait(const v1::Action& action) { return action.has_wait() || action.has_wait_for_idle(); }

}  // namespace

Automation::Automation(Context& context, RuleTable& rules, Points& points, Calendar& calendar,
                       AlarmBook& alarms, const Memos& memos, const v1::ZoneCalls& saved)
    : context_(context), rules_(rules), points_(points), alarms_(alarms), memos_(memos) {
  triggers_ = {points.changed.Subscribe([this](const std::string& id) { OnPoint(id); }),
               points.first_read.Subscribe([this](const std::string& id) {
                 for (const v1::Rule* rule : Mine()) {
                   if (rule->opens() == id && !points_.IsOn(id)) BeginUnlessRunning(*rule);
                 }
               }),
               calendar.minute.Subscribe([this, &calendar](absl::Time since) {
                 for (const v1::Rule* rule : Mine()) {
                   if (rule->has_at() && calendar.LastAt(rule->at()) > since) Begin(*rule, {});
                 }
               })};
  for (const v1::RuleRun& state : saved.rule_runs()) {
    const v1::Rule* rule = site::FindById(context.config.site().rules(), state.rule());
    if (rule == nullptr) continue;
    const auto run =
        runs_.insert(runs_.end(), {state, *rule, std::make_shared<int>(kRulesForOneCause)});
    // By then the relay has said what the channels and the inputs are doing.
    run->timer = context.clock.After(absl::Seconds(1), [this, run] { Advance(run); });
  }
}

std::vector<const v1::Rule*> Automation::Mine() const {
  std::vector<const v1::Rule*> mine;
  for (const v1::Rule& rule : context_.config.site().rules()) {
    if (context_.IsMine(rule.channel())) mine.push_back(&rule);
  }
  return mine;
}

void Automation::Configure() {
  std::vector<Rule> starts;
  std::vector<Rule> cancels;
  for (const v1::Rule* rule : Mine()) {
    const auto add = [&](std::vector<Rule>& to, const std::string& code, auto action) {
      if (code.empty()) return;
      to.push_back({.pattern = PatternIn(code),
                    .accepts = HeardOn(rule->channel()),
                    .action = action,
                    .extent = site::Pattern::Extent::kPrefix});
    };
    add(starts, rule->code(),
        [this, rule = *rule](const v1::ToneEvent& heard, const std::string& address) {
          v1::Event about;
          about.set_code(heard.digits());
          Begin(rule, about, address);
        });
    for (const std::string& code : rule->cancel_codes())
      add(cancels, code, [this, id = rule->id()](const v1::ToneEvent&, const std::string& from) {
        Cancel(
            [&](const Run& run) {
              const std::string& address = run.state.address();
              return run.rule.id() == id && (from.empty() || address.empty() || from == address);
            },
            "CANCEL_CODE");
      });
  }
  // A code that does both ends the old run, and not the new.
  std::ranges::move(starts, std::back_inserter(cancels));
  rules_.SetGroup("rules", std::move(cancels), RuleTable::Choice::kAll);
  Cancel(
      [&](const Run& run) {
        return site::FindById(context_.config.site().rules(), run.rule.id()) == nullptr;
      },
      "REMOVED");
}

absl::Status Automation::Start(const std::string& id, const v1::Event& about) {
  const v1::Rule* rule = site::FindById(context_.config.site().rules(), id);
  if (rule == nullptr) return absl::NotFoundError("the site has no rule " + runtime::Quote(id));
  if (rule->has_code() && PatternIn(rule->code()).address_digits() > 0)
    return absl::FailedPreconditionError("rule " + id + " needs the K places of its code");
  Begin(*rule, about);
  return absl::OkStatus();
}

void Automation::ReportOpenInputs(const std::string& channel) {
  for (const v1::Rule* rule : Mine()) {
    if (rule->channel() == channel && rule->has_opens() && points_.IsOpen(rule->opens()))
      BeginUnlessRunning(*rule);
  }
}

void Automation::OnPoint(const std::string& id) {
  const bool on = points_.IsOn(id);
  Cancel([&](const Run& run) { return (on ? run.rule.opens() : run.rule.closes()) == id; },
         "RECOVERED");
  v1::Event about;
  about.set_point(id);
  for (const v1::Rule* rule : Mine()) {
    if ((on ? rule->closes() : rule->opens()) == id) Begin(*rule, about);
  }
}

void Automation::BeginUnlessRunning(const v1::Rule& rule) {
  const auto is_it = [&](const Run& run) {
    return run.rule.id() == rule.id() && !run.state.cancelled();
  };
  v1::Event about;
  about.set_point(rule.opens());
  if (std::ranges::none_of(runs_, is_it)) Begin(rule, about);
}

void Automation::Begin(const v1::Rule& rule, v1::Event about, const std::string& address) {
  Run run{.rule = rule,
          .allowance =
              cause_ != nullptr ? cause_->allowance : std::make_shared<int>(kRulesForOneCause)};
  run.state.set_rule(rule.id());
  run.state.set_address(address);
  run.state.set_code(about.code());
  run.state.set_depth(cause_ != nullptr ? cause_->state.depth() + 1 : 0);
  *run.state.mutable_step_time() = context_.Now();
  const auto running =
      std::ranges::count_if(runs_, [&](const Run& other) { return other.rule.id() == rule.id(); });
  if (--*run.allowance < 0 || run.state.depth() > kMaxRuleDepth || running >= kMaxRunsOfARule)
    return Journal(v1::Event::RULE_CANCELLED, rule, std::move(about), "LOOP");
  Journal(v1::Event::RULE_STARTED, rule, std::move(about));
  Advance(runs_.insert(runs_.end(), std::move(run)));
}

void Automation::Cancel(const std::function<bool(const Run&)>& fits, const char* reason) {
  runs_.remove_if([&](Run& run) {
    const auto& actions = run.rule.actions();
    const auto rest = actions.begin() + std::min(run.state.step(), actions.size());
    if (run.state.cancelled() || !fits(run) || std::none_of(rest, actions.end(), IsWait))
      return false;
    run.state.set_cancelled(true);
    Journal(v1::Event::RULE_CANCELLED, run.rule, {}, reason);
    context_.outputs.CallsChanged();
    return run.waiting;
  });
}

void Automation::Advance(Place run) {
  context_.outputs.CallsChanged();
  while (run->state.step() < run->rule.actions_size()) {
    const v1::Action& action = run->rule.actions(run->state.step());
    if (IsWait(action) && run->state.cancelled()) break;
    if (!Do(run, action)) return;
    run->state.set_step(run->state.step() + 1);
    *run->state.mutable_step_time() = context_.Now();
  }
  runs_.erase(run);
}

void Automation::Next(Place run) {
  run->waiting = false;
  run->transmission.reset();
  run->timer.Cancel();
  run->idle.Cancel();
  run->status = nullptr;
  run->state.set_step(run->state.step() + 1);
  *run->state.mutable_step_time() = context_.Now();
  Advance(run);
}

bool Automation::Do(Place run, const v1::Action& action) {
  v1::Event about;
  about.set_rule(run->rule.id());
  switch (action.action_case()) {
    case v1::Action::kSend:
      Transmit(run, CodeSound(PatternIn(action.send()).Fill(run->state.address())));
      return false;
    case v1::Action::kPlay:
      Transmit(run, MessageSound(action.play()));
      return false;
    case v1::Action::kPlayMemo:
      if (memos_.Of(action.play_memo()).empty()) return true;
      Transmit(run, RecordingSound(memos_.Of(action.play_memo())));
      return false;
    case v1::Action::kSwitchOn:
    case v1::Action::kSwitchOff:
      // An output that has left the site needs no switching.
      points_.Set(action.switch_on() + action.switch_off(), action.has_switch_on(), about)
          .IgnoreError();
      return true;
    case v1::Action::kAlarm:
      RaiseAlarm(*run, action.alarm());
      return true;
    case v1::Action::kHear: {
      const Run* outer = std::exchange(cause_, &*run);
      if (*run->allowance >= 0) {
        rules_.Pretend(run->rule.channel(), PatternIn(action.hear()).Fill(run->state.address()),
                       "by rule " + run->rule.id());
      }
      cause_ = outer;
      return true;
    }
    default:
      Wait(run, action);
      return false;
  }
}

void Automation::Transmit(Place run, const Sound& sound) {
  v1::Event about;
  about.set_rule(run->rule.id());
  run->transmission = std::make_unique<Transmission>(
      context_, context_.channel(run->rule.channel()),
      Transmission::Request{.sounds = {sound},
                            .priority = site::PriorityOr(run->rule.priority()),
                            .about = about,
                            .link_patience = absl::Seconds(3)},
      [this, run](Transmission::Outcome) { Next(run); });
}

void Automation::Wait(Place run, const v1::Action& action) {
  run->waiting = true;
  const absl::Duration idle_time = FromProto(action.wait_for_idle());
  const absl::Duration whole =
      action.has_wait() ? FromProto(action.wait()) : idle_time + kPatienceWithBusyChannel;
  // The time of day may have jumped while the process was down.
  const absl::Duration left =
      std::clamp(FromProto(run->state.step_time()) + whole - context_.clock.Now(),
                 absl::ZeroDuration(), whole);
  run->timer = context_.clock.After(left, [this, run] { Next(run); });
  if (action.has_wait()) return;
  Channel& channel = context_.channel(run->rule.channel());
  const auto review = [this, run, &channel, idle_time] {
    if (channel.busy() || channel.occupied()) return run->idle.Cancel();
    if (!run->idle.pending())
      run->idle = context_.clock.After(idle_time, [this, run] { Next(run); });
  };
  run->status = channel.status_changed.Subscribe(review);
  review();
}

void Automation::RaiseAlarm(const Run& run, const std::string& plan) {
  v1::Alarm draft;
  draft.set_plan(plan);
  draft.set_rule(run.rule.id());
  draft.set_label(LabelOf(run.rule));
  draft.set_channel(run.rule.channel());
  draft.set_code(run.state.code());
  if (std::ssize(run.state.address()) == context_.config.calls().address_digits())
    draft.set_subscriber(run.state.address());
  for (int step = 0; step < run.state.step(); ++step) {
    const v1::Action& action = run.rule.actions(step);
    if (action.has_play()) draft.set_message(action.play());
    if (action.has_send() && run.state.code().empty())
      draft.set_code(PatternIn(action.send()).Fill(""));
  }
  alarms_.Raise(std::move(draft));
}

void Automation::Journal(v1::Event::Type type, const v1::Rule& rule, v1::Event about,
                         const char* reason) {
  about.set_rule(rule.id());
  about.set_channel(rule.channel());
  about.set_detail(LabelOf(rule));
  about.set_reason(reason);
  context_.Record(type, std::move(about));
}

void Automation::AddTo(v1::ZoneCalls& snapshot) const {
  for (const Run& run : runs_) *snapshot.add_rule_runs() = run.state;
}

}  // namespace pentone::manager
