#include "alarms/alarm_book.h"

#include <algorithm>

#include "calls/call_facts.h"
#include "runtime/field_limits.h"
#include "site/messages.h"
#include "site/telephone.h"

namespace pentone::manager {
namespace {

constexpr size_t kMaxOpenAlarms = 2000;
constexpr size_t kClosedAlarmsKept = 50;
// Two stations that hear each other would otherwise echo one code back and forth for ever.
constexpr absl::Duration kRestAfterAcknowledging = absl::Seconds(3);

v1::Event AboutAlarm(const v1::Alarm& alarm) {
  v1::Event event;
  event.set_alarm(alarm.id());
  event.set_call_id(alarm.id());
  event.set_channel(alarm.channel());
  event.set_subscriber(alarm.subscriber());
  event.set_subscriber_name(alarm.subscriber_name());
  return event;
}

}  // namespace

AlarmBook::AlarmBook(Context& context, RuleTable& rules, const v1::ZoneCalls& saved)
    : context_(context), rules_(rules) {
  for (const v1::Alarm& alarm : saved.alarms()) {
    alarm.state() == v1::Alarm::CLOSED ? closed_.push_back(alarm)
                                       : Transmit(open_.emplace_back(Open{alarm}));
  }
}

void AlarmBook::Configure() {
  std::vector<Rule> rules;
  for (const v1::AlarmPlan& plan : context_.config.site().alarm_plans()) {
    if (!context_.IsMine(plan.channel()) || plan.code().empty()) continue;
    rules.push_back({.pattern = *site::Pattern::Parse(plan.code()),  // It has been validated.
                     .accepts = HeardOn(plan.channel()),
                     .action = std::bind_front(&AlarmBook::Hear, this, plan),
                     .extent = site::Pattern::Extent::kPrefix});
  }
  rules_.SetGroup("alarms", std::move(rules), RuleTable::Choice::kAll);
  changed.Emit();
}

void AlarmBook::Hear(const v1::AlarmPlan& plan, const v1::ToneEvent& heard,
                     const std::string& digits) {
  const auto label = std::ranges::find_if(plan.labels(), [&](const v1::AlarmLabel& each) {
    return each.digits().empty() || site::FitsMask(each.digits(), digits);
  });
  if (label == plan.labels().end()) return;
  v1::Alarm draft;
  draft.set_plan(plan.id());
  draft.set_channel(plan.channel());
  draft.set_code(heard.digits());
  draft.set_label(label->label());
  draft.set_message(label->message());
  // Where the label does not care for the digits, they are the sender's number.
  const bool numbered = label->digits().find_first_not_of('?') == std::string::npos &&
                        std::ssize(digits) == context_.config.calls().address_digits();
  draft.set_subscriber(numbered && label->subscriber().empty() ? digits : label->subscriber());
  // Nobody waits for an answer to a code that was only treated as heard.
  if (!heard.standard().empty() && site::CanTransmit(context_.channel(plan.channel()).settings())) {
    draft.set_acknowledgement_due(plan.acknowledgement().empty()
                                      ? heard.digits()
                                      : site::Pattern::Parse(plan.acknowledgement())->Fill(digits));
  }
  Raise(std::move(draft));
}

AlarmBook::Open* AlarmBook::FindLike(const v1::Alarm& draft) {
  const auto cause = [](const v1::Alarm& alarm) {
    return std::tie(alarm.plan(), alarm.channel(), alarm.label(), alarm.code(), alarm.subscriber(),
                    alarm.rule());
  };
  const auto found = std::ranges::find_if(open_, [&](const Open& open) {
    return IsUnacknowledged(open.alarm) && cause(open.alarm) == cause(draft);
  });
  return found == open_.end() ? nullptr : &*found;
}

void AlarmBook::MakeRoom() {
  if (open_.size() < kMaxOpenAlarms) return;
  const v1::Alarm* oldest =
      FindIf([](const v1::Alarm& alarm) { return alarm.state() == v1::Alarm::ACKNOWLEDGED; });
  if (oldest != nullptr)
    Close(oldest->id(), "Closed to make room for newer alarms.", {}).IgnoreError();
}

void AlarmBook::Raise(v1::Alarm draft) {
  ++raised_;
  if (!concerning_.empty()) draft.set_subscriber(concerning_);
  draft.set_subscriber_name(PartyOf(context_.config, draft.subscriber()).name());
  if (draft.message().empty()) draft.set_message(site::kAlarmMessage);
  Open* open = FindLike(draft);
  if (open == nullptr) MakeRoom();
  // With every desk swamped already, the journal alone keeps what this one was.
  if (open == nullptr && open_.size() >= kMaxOpenAlarms) open = &open_.back();
  const bool repeated = open != nullptr;
  if (!repeated) {
    open = &open_.emplace_back(Open{draft});
    open->alarm.set_id(context_.NewId('a'));
    open->alarm.set_zone(context_.zone);
    *open->alarm.mutable_create_time() = context_.Now();
    open->alarm.set_message_due(PlanOf(draft).numbers().empty() && !draft.plan().empty() &&
                                site::CanTransmit(context_.channel(draft.channel()).settings()));
  }
  v1::Alarm& alarm = open->alarm;
  alarm.set_count(alarm.count() + 1);
  alarm.set_state(PlanOf(alarm).numbers().empty() ? v1::Alarm::RAISED : v1::Alarm::ESCALATING);
  draft.set_id(alarm.id());
  Journal(repeated ? v1::Event::ALARM_REPEATED : v1::Event::ALARM_RAISED, draft);
  if (repeated && !draft.acknowledgement_due().empty() && alarm.acknowledgement_due().empty() &&
      !open->rest.pending() && alarm.channel() == draft.channel()) {
    alarm.set_acknowledgement_due(draft.acknowledgement_due());
    open->transmission.reset();
  }
  Changed();
  if (open->transmission == nullptr) Transmit(*open);
}

void AlarmBook::Transmit(Open& open) {
  v1::Alarm& alarm = open.alarm;
  const bool acknowledges = !alarm.acknowledgement_due().empty();
  if (!acknowledges && !alarm.message_due()) return open.transmission.reset();
  open.transmission = std::make_unique<Transmission>(
      context_, context_.channel(alarm.channel()),
      Transmission::Request{.sounds = {acknowledges ? CodeSound(alarm.acknowledgement_due())
                                                    : MessageSound(alarm.message())},
                            .priority = acknowledges ? v1::PRIORITY_EMERGENCY : v1::PRIORITY_URGENT,
                            .acknowledgement = true,
                            .about = AboutAlarm(alarm)},
      [this, &open, acknowledges](Transmission::Outcome) {
        acknowledges ? open.alarm.clear_acknowledgement_due() : open.alarm.clear_message_due();
        if (acknowledges) open.rest = context_.clock.After(kRestAfterAcknowledging, [] {});
        Changed();
        Transmit(open);
      });
}

bool AlarmBook::Concerning(const std::string& subscriber, const std::function<void()>& act) {
  const uint64_t before = raised_;
  concerning_ = subscriber;
  act();
  concerning_.clear();
  return raised_ > before;
}

void AlarmBook::Adopt(const v1::ZoneCalls& strays) {
  for (const v1::Alarm& alarm : strays.alarms()) {
    if (!IsUnacknowledged(alarm) || Find(alarm.id()) != nullptr || FindLike(alarm) != nullptr ||
        std::ranges::count(closed_, alarm.id(), &v1::Alarm::id) > 0)
      continue;
    Transmit(open_.emplace_back(Open{alarm}));
    Changed();
  }
}

absl::Status AlarmBook::NotOpen(const std::string& id) const {
  const auto closed = std::ranges::find(closed_, id, &v1::Alarm::id);
  if (closed == closed_.end())
    return absl::NotFoundError("there is no alarm " + runtime::Quote(id));
  return absl::FailedPreconditionError("desk " + closed->closed_by() + " has closed the alarm");
}

absl::StatusOr<v1::Alarm> AlarmBook::Acknowledge(const std::string& id, const std::string& by,
                                                 const v1::Event& about) {
  v1::Alarm* alarm = Find(id);
  if (alarm == nullptr) return NotOpen(id);
  if (alarm->state() == v1::Alarm::ACKNOWLEDGED) return *alarm;
  alarm->set_state(v1::Alarm::ACKNOWLEDGED);
  alarm->set_acknowledged_by(by);
  alarm->set_acknowledged_user(about.user());
  *alarm->mutable_acknowledge_time() = context_.Now();
  alarm->clear_number();
  alarm->clear_trouble();
  v1::Event event = about;
  event.set_by(by);
  Journal(v1::Event::ALARM_ACKNOWLEDGED, *alarm, event);
  Changed();
  return *alarm;
}

absl::StatusOr<v1::Alarm> AlarmBook::Close(const std::string& id, const std::string& note,
                                           const v1::Event& about) {
  const auto open =
      std::ranges::find_if(open_, [&](const Open& each) { return each.alarm.id() == id; });
  if (open == open_.end()) return NotOpen(id);
  if (open->alarm.state() != v1::Alarm::ACKNOWLEDGED)
    return absl::FailedPreconditionError("an alarm must be acknowledged before it can be closed");
  v1::Alarm alarm = open->alarm;
  open_.erase(open);
  alarm.set_state(v1::Alarm::CLOSED);
  alarm.set_closed_by(about.desk());
  alarm.set_note(note);
  *alarm.mutable_close_time() = context_.Now();
  closed_.push_back(alarm);
  if (closed_.size() > kClosedAlarmsKept) closed_.pop_front();
  v1::Event event = about;
  event.set_note(note);
  Journal(v1::Event::ALARM_CLOSED, alarm, event);
  Changed();
  return alarm;
}

v1::Alarm* AlarmBook::FindIf(const std::function<bool(const v1::Alarm&)>& fits) {
  const auto found = std::ranges::find_if(open_, fits, &Open::alarm);
  return found == open_.end() ? nullptr : &found->alarm;
}

v1::Alarm* AlarmBook::Find(const std::string& id) {
  return FindIf([&](const v1::Alarm& alarm) { return alarm.id() == id; });
}

std::vector<std::string> AlarmBook::Escalating() const {
  std::vector<std::string> ids;
  for (const Open& open : open_) {
    if (open.alarm.state() == v1::Alarm::ESCALATING) ids.push_back(open.alarm.id());
  }
  return ids;
}

const v1::AlarmPlan& AlarmBook::PlanOf(const v1::Alarm& alarm) const {
  const v1::AlarmPlan* plan = site::FindById(context_.config.site().alarm_plans(), alarm.plan());
  return plan != nullptr ? *plan : v1::AlarmPlan::default_instance();
}

void AlarmBook::Changed() {
  context_.outputs.CallsChanged();
  changed.Emit();
}

void AlarmBook::Journal(v1::Event::Type type, const v1::Alarm& alarm, const v1::Event& more) {
  v1::Event event = more;
  event.MergeFrom(AboutAlarm(alarm));
  event.set_detail(alarm.label());
  event.set_code(alarm.code());
  event.set_rule(alarm.rule());
  event.set_priority(v1::PRIORITY_EMERGENCY);
  context_.Record(type, std::move(event));
}

void AlarmBook::AddTo(v1::ZoneCalls& snapshot) const {
  for (const v1::Alarm& alarm : closed_) *snapshot.add_alarms() = alarm;
  for (const Open& open : open_) *snapshot.add_alarms() = open.alarm;
}

}  // namespace pentone::manager
