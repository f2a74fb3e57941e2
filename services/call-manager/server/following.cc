#include "server/following.h"

#include "calls/call_facts.h"

namespace pentone::manager {

// Well inside the limit on a message.
constexpr size_t kMaxGreetingBytes = 900'000;

Following::Following(runtime::Context& context, const std::string& rivals, std::string own_address,
                     Outbox& outbox, JournalDrain& drain)
    : zone_(context.zone),
      own_address_(std::move(own_address)),
      outbox_(outbox),
      drain_(drain),
      peer_(context.loop, rivals, context.credentials),
      link_(peer_, "leader",
            {.hello = [this](v1::FollowZoneRequest& hello) { Greet(hello); },
             .message = [this](const v1::FollowZoneResponse& response) { Store(response); }}) {}

void Following::Greet(v1::FollowZoneRequest& hello) const {
  hello.set_zone(zone_);
  hello.set_address(own_address_);
  const v1::Checkpoint& own = outbox_.checkpoint();
  hello.mutable_checkpoint()->set_epoch(own.epoch());
  hello.mutable_checkpoint()->set_sequence(own.sequence());
  v1::ZoneCalls& calls = *hello.mutable_checkpoint()->mutable_calls();
  size_t bytes = 0;
  for (const v1::Alarm& alarm : own.calls().alarms()) {
    if (IsUnacknowledged(alarm) && (bytes += alarm.ByteSizeLong()) < kMaxGreetingBytes)
      *calls.add_alarms() = alarm;
  }
  for (const v1::Announcement& announcement : own.calls().announcements()) {
    if ((bytes += announcement.ByteSizeLong()) < kMaxGreetingBytes)
      *calls.add_announcements() = announcement;
  }
  for (const v1::Call& call : own.calls().calls()) {
    if ((bytes += call.ByteSizeLong()) < kMaxGreetingBytes) *calls.add_calls() = call;
  }
  for (const v1::MissedCall& row : own.calls().missed_calls()) {
    if ((bytes += row.ByteSizeLong()) < kMaxGreetingBytes) *calls.add_missed_calls() = row;
  }
}

void Following::Store(const v1::FollowZoneResponse& response) {
  const absl::Status status =
      outbox_.Copy({response.events().begin(), response.events().end()},
                   response.has_checkpoint() ? &response.checkpoint() : nullptr);
  if (!status.ok()) {
    runtime::LogError("cannot store the leader's calls", {{"cause", runtime::MessageOf(status)}});
    return link_.Finish(status);
  }
  link_.Outgoing();
  drain_.Drain();
}

}  // namespace pentone::manager
