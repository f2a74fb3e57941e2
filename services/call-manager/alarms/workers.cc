#include "alarms/workers.h"

#include <algorithm>
#include <set>

#include "calls/call_facts.h"
#include "runtime/field_limits.h"
#include "runtime/proto_time.h"

namespace pentone::manager {

using runtime::FromProto;

Workers::Workers(Context& context, RuleTable& rules, Calendar& calendar, AlarmBook& alarms,
                 const v1::ZoneCalls& saved)
    : context_(context),
      rules_(rules),
      calendar_(calendar),
      alarms_(alarms),
      minutes_(calendar.minute.Subscribe([this](absl::Time) { FollowTimetable(); })) {
  for (const v1::Worker& state : saved.workers()) {
    workers_[state.number()] = {
        state, context.clock.Elapsed() + (FromProto(state.poll_time()) - context.clock.Now())};
  }
}

void Workers::Configure() {
  auto old = std::exchange(workers_, {});
  std::vector<Rule> rules;
  std::set<std::string> added;
  for (const v1::Polling& settings : context_.config.site().polling()) {
    if (!context_.IsMine(settings.channel())) continue;
    AddSwitchRules(settings, rules);
    for (const std::string& number : settings.workers()) {
      if (!old.contains(number)) added.insert(number);
      Worker& worker = workers_[number] = std::move(old[number]);
      old.erase(number);
      worker.state.set_number(number);
      worker.state.set_name(PartyOf(context_.config, number).name());
      worker.state.set_polling(settings.id());
      worker.state.set_channel(settings.channel());
      if (worker.state.state() == v1::Worker::STATE_UNSPECIFIED)
        worker.state.set_state(v1::Worker::OFF);
      // The interval may have been shortened, or the clock set back while the process was down.
      const absl::Duration longest =
          std::max({FromProto(settings.interval()), FromProto(settings.retry_interval()),
                    FromProto(settings.first_poll())});
      if (worker.on() && worker.due > context_.clock.Elapsed() + longest)
        SetDue(worker, runtime::ToProto(longest));
    }
  }
  for (const auto& [number, gone] : old) {
    if (!gone.on()) continue;
    v1::Event event;
    event.set_subscriber(number);
    event.set_channel(gone.state.channel());
    event.set_reason("OFF");
    event.set_detail("the zone no longer has this worker");
    context_.Record(v1::Event::POLLING_SWITCHED, std::move(event));
  }
  rules_.SetGroup("workers", std::move(rules));
  FollowTimetable();
  for (auto& [number, worker] : workers_) FollowSetting(worker, added.contains(number));
  context_.outputs.CallsChanged();
  changed.Emit();
}

void Workers::AddSwitchRules(const v1::Polling& settings, std::vector<Rule>& rules) {
  for (const bool on : {true, false}) {
    const std::string& code = on ? settings.on_code() : settings.off_code();
    if (code.empty()) continue;
    const auto action = [this, on, only = settings.workers(0)](const v1::ToneEvent& heard,
                                                               const std::string& from) {
      const auto worker = workers_.find(from.empty() ? only : from);
      v1::Event about;
      about.set_code(heard.digits());
      if (worker != workers_.end() && worker->second.state.channel() == heard.channel())
        Switch(worker->first, on, about).IgnoreError();
    };
    // The config-store has validated the pattern.
    rules.push_back({.pattern = *site::Pattern::Parse(code),
                     .accepts = HeardOn(settings.channel()),
                     .action = action});
  }
}

void Workers::FollowSetting(Worker& worker, bool added) {
  const v1::Polling& settings = SettingsOf(worker);
  const bool same = worker.state.followed_on() == settings.on() &&
                    worker.state.followed_count() == settings.switch_count();
  worker.state.set_followed_on(settings.on());
  worker.state.set_followed_count(settings.switch_count());
  // A new worker whom the timetable has switched on stays on.
  if (same || (added && !settings.on())) return;
  v1::Event about;
  about.set_detail("by the settings");
  Switch(worker.state.number(), settings.on(), about).IgnoreError();
}

// By the last time that has passed, and not as each passes, so that no restart can miss one.
void Workers::FollowTimetable() {
  for (const v1::Polling& settings : context_.config.site().polling()) {
    if (!context_.IsMine(settings.channel())) continue;
    const auto last = [&](const std::string& time) {
      return time.empty() ? absl::InfinitePast() : calendar_.LastAt(time);
    };
    const absl::Time on = last(settings.on_at());
    const absl::Time off = last(settings.off_at());
    v1::Event about;
    about.set_detail("at " + (on > off ? settings.on_at() : settings.off_at()));
    for (const std::string& number : settings.workers()) {
      const Worker& worker = workers_.at(number);
      // The end of a shift must not call off the search for somebody who has stopped answering.
      const bool sought = off > on && worker.state.state() == v1::Worker::RETRYING;
      if (std::max(on, off) > FromProto(worker.state.switch_time()) && !sought)
        Switch(number, on > off, about).IgnoreError();
    }
  }
}

absl::StatusOr<v1::Worker> Workers::Switch(const std::string& number, bool on,
                                           const v1::Event& about) {
  const auto found = workers_.find(number);
  if (found == workers_.end())
    return absl::NotFoundError("zone " + context_.zone + " has no lone worker " +
                               runtime::Quote(number));
  Worker& worker = found->second;
  *worker.state.mutable_switch_time() = context_.Now();
  context_.outputs.CallsChanged();
  if (worker.on() == on) return worker.state;
  worker.state.set_state(on ? v1::Worker::WATCHED : v1::Worker::OFF);
  worker.state.clear_missed();
  worker.state.clear_poll_time();
  if (on) SetDue(worker, SettingsOf(worker).first_poll());
  v1::Event event = About(number);
  event.MergeFrom(about);
  event.set_reason(on ? "ON" : "OFF");
  context_.Record(v1::Event::POLLING_SWITCHED, std::move(event));
  changed.Emit();
  return worker.state;
}

const Workers::Worker* Workers::Next(const std::string& channel) const {
  const auto rank = [now = context_.clock.Elapsed()](const Worker& worker) {
    return std::pair(worker.due > now || worker.state.state() != v1::Worker::RETRYING, worker.due);
  };
  const Worker* next = nullptr;
  for (const auto& [number, worker] : workers_) {
    if (worker.on() && worker.state.channel() == channel &&
        (next == nullptr || rank(worker) < rank(*next)))
      next = &worker;
  }
  return next;
}

const v1::Polling& Workers::SettingsOf(const Worker& worker) const {
  return *site::FindById(context_.config.site().polling(), worker.state.polling());
}

Workers::Worker* Workers::FindOn(const std::string& number) {
  const auto found = workers_.find(number);
  return found != workers_.end() && found->second.on() ? &found->second : nullptr;
}

void Workers::SetDue(Worker& worker, const google::protobuf::Duration& delay) {
  worker.due = context_.clock.Elapsed() + FromProto(delay);
  *worker.state.mutable_poll_time() = runtime::ToProto(context_.clock.Now() + FromProto(delay));
  context_.outputs.CallsChanged();
}

void Workers::Answered(const std::string& number) {
  Worker* worker = FindOn(number);
  if (worker == nullptr) return;
  worker->state.set_state(v1::Worker::WATCHED);
  worker->state.clear_missed();
  *worker->state.mutable_answer_time() = context_.Now();
  SetDue(*worker, SettingsOf(*worker).interval());
  context_.Record(v1::Event::POLL_ANSWERED, About(number));
}

void Workers::Missed(const std::string& number) {
  Worker* worker = FindOn(number);
  if (worker == nullptr) return;
  const v1::Polling& settings = SettingsOf(*worker);
  worker->state.set_missed(worker->state.missed() + 1);
  context_.Record(v1::Event::POLL_MISSED, About(number));
  if (worker->state.missed() <= settings.retries()) {
    worker->state.set_state(v1::Worker::RETRYING);
    // The retries are this far apart, and the wait for an answer has passed.
    return SetDue(*worker, runtime::ToProto(FromProto(settings.retry_interval()) -
                                            FromProto(settings.answer_time())));
  }
  const auto theirs = [&](const v1::Alarm& alarm) { return alarm.subscriber() == number; };
  const bool known =
      worker->state.state() == v1::Worker::SILENT && alarms_.FindIf(theirs) != nullptr;
  worker->state.set_state(v1::Worker::SILENT);
  SetDue(*worker, settings.interval());
  if (!known) Fail(*worker);
}

void Workers::Fail(Worker& worker) {
  const v1::Polling& settings = SettingsOf(worker);
  const std::string& number = worker.state.number();
  if (!settings.failure().empty()) {
    const std::string code = site::Pattern::Parse(settings.failure())->Fill(number);
    worker.failure = std::make_unique<Transmission>(
        context_, context_.channel(settings.channel()),
        Transmission::Request{
            .sounds = {CodeSound(code)}, .priority = v1::PRIORITY_URGENT, .about = About(number)},
        [](Transmission::Outcome) {});
    const auto hear = [&] { rules_.Pretend(settings.channel(), code, "for worker " + number); };
    if (alarms_.Concerning(number, hear)) return;
  }
  v1::Alarm draft;
  draft.set_label("No answer to polling");
  draft.set_plan(settings.alarm_plan());
  draft.set_channel(settings.channel());
  draft.set_subscriber(number);
  alarms_.Raise(std::move(draft));
}

v1::Event Workers::About(const std::string& number) const {
  v1::Event event;
  event.set_subscriber(number);
  if (const auto found = workers_.find(number); found != workers_.end()) {
    event.set_subscriber_name(found->second.state.name());
    event.set_channel(found->second.state.channel());
  }
  return event;
}

void Workers::AddTo(v1::ZoneCalls& snapshot) const {
  for (const auto& [number, worker] : workers_) *snapshot.add_workers() = worker.state;
}

}  // namespace pentone::manager
