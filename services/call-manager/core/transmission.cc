#include "core/transmission.h"

#include "runtime/proto_time.h"

namespace pentone::manager {

// A code holds the floor while the radio finishes, so that a quick dispatcher does not get in
// before an acknowledgement. A carrier that lasts must not silence the dispatcher, though.
constexpr absl::Duration kPatienceWithCarrier = absl::Seconds(2);
constexpr absl::Duration kRetryDelay = absl::Milliseconds(500);

static std::string NameOf(const Sound& sound) {
  if (sound.has_beeps()) return "beeps";
  if (sound.has_recording()) return "voice memo";
  return sound.has_message() ? "message " + sound.message() : "code " + sound.code() + sound.dtmf();
}

Transmission::Transmission(Context& context, Channel& channel, Request request,
                           std::function<void(Outcome)> done)
    : context_(context),
      channel_(channel),
      request_(std::move(request)),
      name_(NameOf(request_.sounds.front())),
      done_(std::move(done)),
      deadline_(context.clock.After(
          request_.limit.value_or(runtime::FromProto(channel.settings().busy_limit())),
          [this] { Review(); })),
      status_(channel.status_changed.Subscribe([this] { Review(); })) {
  if (request_.link_patience > absl::ZeroDuration())
    link_patience_ = context.clock.After(request_.link_patience, [this] { Review(); });
  Review();
}

void Transmission::Review() {
  if (finished_ || playout_) return;
  const bool waits_for_link = request_.acknowledgement || link_patience_.pending();
  if (!deadline_.pending() || (!channel_.usable() && !waits_for_link)) return GiveUp();
  if (next_.pending()) return;
  if (!channel_.usable()) {
    reply_delay_.Cancel();
    claim_.Release();
  } else if (channel_.occupied()) {
    reply_delay_.Cancel();
    // A repeater needs the floor to pass on what is being said.
    if (channel_.settings().has_repeater()) return claim_.Release();
    if (gave_way_ || patience_.pending()) return;
    patience_ = context_.clock.After(kPatienceWithCarrier, [this] {
      gave_way_ = true;
      claim_.Release();
    });
    ClaimFloor();
  } else {
    gave_way_ = false;
    patience_.Cancel();
    ClaimFloor();
    if (!claim_.granted() || reply_delay_.pending()) return;
    // Handhelds are deaf for a moment after they unkey, so an immediate reply would be lost.
    reply_delay_ = context_.clock.After(
        request_.delay.value_or(runtime::FromProto(channel_.settings().reply_delay())),
        [this] { Play(0); });
  }
}

void Transmission::ClaimFloor() {
  if (claim_.live()) return;
  claim_ = channel_.transmitter.Request({.priority = request_.priority,
                                         .name = name_,
                                         .on_granted = [this] { Review(); },
                                         .on_preempted =
                                             [this](const std::string&) {
                                               playout_.reset();
                                               next_.Cancel();
                                               reply_delay_.Cancel();
                                               Review();
                                             }});
}

void Transmission::Play(size_t index) {
  playing_ = index;
  Sound play = request_.sounds[index];
  play.set_name(name_);
  play.set_priority(request_.priority);
  playout_.emplace(context_, channel_, std::move(play),
                   request_.acknowledgement ? Outputs::When::kIfStored : Outputs::When::kAlways,
                   [this, index](const std::string& failure) { OnPlayoutEnded(index, failure); });
}

void Transmission::OnPlayoutEnded(size_t index, const std::string& failure) {
  playout_.reset();
  if (failure.empty()) {
    Journal(request_.sounds[index], "");
    return index + 1 < request_.sounds.size() ? Play(index + 1) : Finish(Outcome::kSent, "");
  }
  if (!request_.acknowledgement) return Finish(Outcome::kNoLink, failure);
  last_failure_ = failure;
  next_ = context_.clock.After(kRetryDelay, [this] { Review(); });
  claim_.Release();
}

void Transmission::GiveUp() {
  if (!channel_.usable()) return Finish(Outcome::kNoLink, "the channel has no link");
  Finish(Outcome::kBusy, last_failure_.empty() ? "the channel stayed busy" : last_failure_);
}

void Transmission::Journal(const Sound& sound, const std::string& failure) {
  v1::Event event = request_.about;
  event.set_channel(channel_.id());
  event.set_priority(request_.priority);
  if (sound.has_message()) {
    event.set_message(sound.message());
    if (failure.empty()) return context_.Record(v1::Event::MESSAGE_PLAYED, std::move(event));
    // An announcement tries again and again, and what keeps it off the line is a fault.
    if (!event.announcement().empty()) return;
    event.set_detail(failure);
    return context_.Record(v1::Event::MESSAGE_NOT_PLAYED, std::move(event));
  }
  if (!sound.has_code() && !sound.has_dtmf()) return;
  event.set_code(sound.code() + sound.dtmf());
  event.set_detail(failure);
  context_.Record(failure.empty() ? v1::Event::CODE_SENT : v1::Event::CODE_NOT_SENT,
                  std::move(event));
}

void Transmission::Finish(Outcome outcome, const std::string& cause) {
  finished_ = true;
  reply_delay_.Cancel();
  if (outcome != Outcome::kSent) Journal(request_.sounds[playing_], cause);
  next_ = context_.clock.After(absl::ZeroDuration(), [done = done_, outcome] { done(outcome); });
  claim_.Release();
}

}  // namespace pentone::manager
