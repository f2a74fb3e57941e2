#include "alarms/poller.h"

#include "runtime/proto_time.h"
#include "site/signalling.h"

namespace pentone::manager {

constexpr absl::Duration kIdleCheck = absl::Milliseconds(250);
// A code that cannot go out by then makes way, and is tried again when the channel is idle.
constexpr absl::Duration kPollPatience = absl::Seconds(3);

Poller::Poller(Context& context, RuleTable& rules, AlarmBook& alarms, Workers& workers,
               const std::string& channel)
    : context_(context),
      rules_(rules),
      alarms_(alarms),
      workers_(workers),
      channel_(context.channel(channel)),
      changes_(workers.changed.Subscribe([this] { ReviewIn(absl::ZeroDuration()); })) {
  ReviewIn(absl::ZeroDuration());
}

void Poller::ReviewIn(absl::Duration delay) {
  review_ = context_.clock.After(delay, [this] { Review(); });
}

void Poller::Review() {
  if (poll_) return;
  const Workers::Worker* next = workers_.Next(channel_.id());
  const absl::Duration now = context_.clock.Elapsed();
  if (next == nullptr || next->due > now) {
    held_since_.reset();
    alarm_raised_ = false;
    if (next != nullptr) ReviewIn(next->due - now);
    return;
  }
  const v1::Polling& settings = workers_.SettingsOf(*next);
  held_since_ = held_since_.value_or(now);
  const absl::Duration limit = runtime::FromProto(settings.blocked_limit());
  if (now - *held_since_ >= limit && !std::exchange(alarm_raised_, true)) RaiseBlocked(settings);
  const bool pressing = now - *held_since_ >= limit / 2;
  if (!IsIdle(pressing)) return ReviewIn(kIdleCheck);
  poll_ = Poll{next->state.number(), settings,
               pressing ? v1::PRIORITY_NORMAL : v1::PRIORITY_BACKGROUND};
  Send(settings.code(), [this](bool sent) { sent ? AwaitAnswer() : Finish(false); });
}

bool Poller::IsIdle(bool pressing) const {
  if (!channel_.usable() || channel_.occupied()) return false;
  if (pressing) return channel_.transmitter.WouldGrant(v1::PRIORITY_NORMAL);
  return channel_.transmitter.holder() == nullptr && channel_.session.holder() == nullptr &&
         channel_.calling.holder() == nullptr;
}

void Poller::RaiseBlocked(const v1::Polling& settings) {
  v1::Alarm draft;
  draft.set_label(channel_.usable() ? "Polling is held up by a busy channel"
                                    : "Polling is held up by a channel that is down");
  draft.set_plan(settings.alarm_plan());
  draft.set_channel(channel_.id());
  alarms_.Raise(std::move(draft));
}

void Poller::Send(const std::string& pattern, std::function<void(bool)> done) {
  // The config-store has validated the patterns.
  poll_->code = std::make_unique<Transmission>(
      context_, channel_,
      Transmission::Request{
          .sounds = {CodeSound(site::Pattern::Parse(pattern)->Fill(poll_->number))},
          .priority = poll_->priority,
          .about = workers_.About(poll_->number),
          .limit = kPollPatience},
      [done = std::move(done)](Transmission::Outcome outcome) {
        done(outcome == Transmission::Outcome::kSent);
      });
}

void Poller::AwaitAnswer() {
  const v1::Polling& settings = poll_->settings;
  poll_->floor = channel_.transmitter.Request({poll_->priority, "poll of " + poll_->number});
  poll_->limit = context_.After(settings.answer_time(), [this] { OnSilence(); });
  poll_->answer =
      rules_.Await({.pattern = *site::Pattern::Parse(settings.answer().empty() ? settings.code()
                                                                               : settings.answer()),
                    .accepts = HeardOn(channel_.id()),
                    .action = [this](const v1::ToneEvent&, const std::string& from) {
                      if (from.empty() || from == poll_->number) OnAnswer();
                    }});
}

void Poller::OnAnswer() {
  poll_->answer = nullptr;
  poll_->limit.Cancel();
  poll_->floor.Release();
  workers_.Answered(poll_->number);
  if (poll_->settings.confirmation().empty()) return Finish(true);
  Send(poll_->settings.confirmation(), [this](bool) { Finish(true); });
}

void Poller::OnSilence() {
  const bool listened = poll_->floor.granted() && channel_.usable();
  const std::string number = poll_->number;
  Finish(listened);
  if (listened) workers_.Missed(number);
}

void Poller::Finish(bool made) {
  poll_.reset();
  if (made) {
    held_since_.reset();
    alarm_raised_ = false;
  }
  ReviewIn(site::kPauseBetweenPolls);
}

}  // namespace pentone::manager
