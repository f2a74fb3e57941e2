#include "alarms/escalation.h"

#include <algorithm>

#include "alarms/alarm_call.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "site/messages.h"
#include "site/telephone.h"

namespace pentone::manager {

// A line that has just been hung up, or a zone that has just started, needs a moment.
constexpr absl::Duration kBetweenCalls = absl::Seconds(1);
constexpr absl::Duration kLineGrace = absl::Seconds(2);

Escalation::Escalation(Context& context, AlarmBook& book, Memos& memos, Exchange& exchange)
    : context_(context),
      book_(book),
      memos_(memos),
      exchange_(exchange),
      alarms_(book.changed.Subscribe([this] { ReviewSoon(); })),
      lines_(exchange.reviewed.Subscribe([this] { ReviewSoon(); })) {}

void Escalation::ReviewSoon() {
  if (!review_.pending())
    review_ = context_.clock.After(absl::ZeroDuration(), [this] { Review(); });
}

void Escalation::Review() {
  const std::vector<std::string> ids = book_.Escalating();
  std::set<std::string> fresh(ids.begin(), ids.end());
  cycles_.remove_if([&](const Cycle& cycle) {
    if (fresh.erase(cycle.alarm) > 0) return false;
    CallOff(cycle);
    return true;
  });
  for (const std::string& id : ids) {
    if (fresh.contains(id)) cycles_.push_back({id});
  }
  std::list<Cycle> served;
  for (auto next = cycles_.begin(); next != cycles_.end();) {
    const auto cycle = next++;
    v1::Alarm& alarm = *book_.Find(cycle->alarm);
    const auto is_it = [&](const v1::PhoneCall& call) { return call.id() == cycle->call; };
    if (cycle->call.empty()) {
      if (!cycle->pause.pending()) Dial(*cycle, alarm);
    } else if (exchange_.FindIf(is_it) == nullptr) {
      OnCallEnded(*cycle, alarm);
      served.splice(served.end(), cycles_, cycle);
    }
  }
  cycles_.splice(cycles_.end(), served);
}

// Somebody who is talking to the worker is not cut off, and one who has acknowledged hangs up next.
void Escalation::CallOff(const Cycle& cycle) {
  PhoneCall* call =
      exchange_.FindIf([&](const v1::PhoneCall& each) { return each.id() == cycle.call; });
  const v1::Alarm* alarm = book_.Find(cycle.alarm);
  const bool by_telephone = alarm != nullptr && alarm->acknowledged_by().starts_with("telephone");
  if (call != nullptr && !call->record().on_air() && !by_telephone)
    call->End({v1::PhoneCall::ALARM_DONE});
}

void Escalation::OnCallEnded(Cycle& cycle, v1::Alarm& alarm) {
  const v1::PhoneCall* call = exchange_.FindEnded(std::exchange(cycle.call, ""));
  const v1::PhoneCall::EndReason reason =
      call != nullptr ? call->end_reason() : v1::PhoneCall::FAILED;
  const bool failed = reason == v1::PhoneCall::FAILED || reason == v1::PhoneCall::NO_LINK ||
                      reason == v1::PhoneCall::NO_DIAL_TONE;
  const std::string detail = call != nullptr && !call->end_detail().empty()
                                 ? call->end_detail()
                                 : runtime::ShortName(reason);
  SetTrouble(alarm, failed ? "the call to " + alarm.number() + " failed: " + detail : "");
  cycle.failed |= failed;
  const v1::AlarmPlan& plan = book_.PlanOf(alarm);
  alarm.set_calls_made(alarm.calls_made() + 1);
  const bool round_over = alarm.calls_made() % std::max(plan.numbers_size(), 1) == 0;
  cycle.pause = context_.clock.After(round_over ? runtime::FromProto(plan.pause()) : kBetweenCalls,
                                     [this] { ReviewSoon(); });
  if (round_over && !std::exchange(cycle.failed, false) && !plan.repeat()) {
    alarm.set_state(v1::Alarm::RAISED);
    alarm.clear_number();
    alarm.set_trouble("every number was called, and nobody acknowledged");
    v1::Event event;
    event.set_reason("EXHAUSTED");
    book_.Journal(v1::Event::ALARM_STALLED, alarm, event);
  }
  book_.Changed();
}

void Escalation::Dial(Cycle& cycle, v1::Alarm& alarm) {
  const v1::AlarmPlan& plan = book_.PlanOf(alarm);
  if (plan.numbers().empty()) {
    alarm.set_state(v1::Alarm::RAISED);
    alarm.clear_number();
    return book_.Changed();
  }
  // The config-store has validated the numbers.
  const std::string number =
      *site::ParseNumber(plan.numbers(alarm.calls_made() % plan.numbers_size()));
  if (std::exchange(*alarm.mutable_number(), number) != number) book_.Changed();
  const ChannelIds lines = plan.lines().empty() ? exchange_.Lines() : plan.lines();
  const absl::StatusOr<std::string> line = exchange_.FreeLine(lines);
  if (!line.ok()) {
    if (absl::IsResourceExhausted(line.status())) ClearLine(lines);
    if (cycle.grace.pending()) return;
    cycle.grace = context_.clock.After(kLineGrace, [this, id = cycle.alarm, lines] {
      const absl::Status status = exchange_.FreeLine(lines).status();
      v1::Alarm* waiting = book_.Find(id);
      if (!status.ok() && waiting != nullptr && waiting->state() == v1::Alarm::ESCALATING)
        SetTrouble(*waiting, "nobody can be called: " + std::string(status.message()));
      ReviewSoon();
    });
    return;
  }
  cycle.grace.Cancel();
  if (!cycle.failed) SetTrouble(alarm, "");
  v1::PhoneCall record;
  record.set_alarm(alarm.id());
  record.set_radio(alarm.subscriber());
  record.set_priority(v1::PRIORITY_URGENT);
  PhoneCall& call = exchange_.Add(std::move(record));
  cycle.call = call.record().id();
  call.Run(std::make_shared<AlarmCall>(context_, book_, call, alarm, *line, memos_.Of(plan.id())));
}

void Escalation::ClearLine(const ChannelIds& lines) {
  PhoneCall* victim = nullptr;
  for (PhoneCall& call : exchange_.calls()) {
    const v1::PhoneCall& record = call.record();
    if (!call.holds_line() || std::ranges::count(lines, record.line()) == 0) continue;
    if (call.ended()) return;  // That line will be free in a moment.
    // A dispatcher may be calling an ambulance.
    if (record.state() == v1::PhoneCall::PROGRAMMING ||
        (record.desk().empty() && !record.channels().empty() &&
         record.priority() <= v1::PRIORITY_NORMAL))
      victim = &call;
  }
  if (victim != nullptr)
    victim->End({v1::PhoneCall::PREEMPTED, "alarm", site::kEmergencyCallMessage});
}

void Escalation::SetTrouble(v1::Alarm& alarm, const std::string& trouble) {
  if (std::exchange(*alarm.mutable_trouble(), trouble) == trouble) return;
  book_.Changed();
  if (trouble.empty()) return;
  v1::Event event;
  event.set_reason("NO_LINE");
  event.set_note(trouble);
  event.set_number(alarm.number());
  book_.Journal(v1::Event::ALARM_STALLED, alarm, event);
}

}  // namespace pentone::manager
