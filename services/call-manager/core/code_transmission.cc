#include "core/code_transmission.h"

namespace pentone::manager {

// A code holds the floor while the radio finishes, so that a quick dispatcher does not get in
// before an acknowledgement. A carrier that lasts must not silence the dispatcher, though.
constexpr absl::Duration kPatienceWithCarrier = absl::Seconds(2);
constexpr absl::Duration kRetryDelay = absl::Milliseconds(500);

CodeTransmission::CodeTransmission(Context& context, Channel& channel, Request request,
                                   std::function<void(Outcome)> done)
    : context_(context),
      channel_(channel),
      request_(std::move(request)),
      done_(std::move(done)),
      deadline_(context.After(channel.settings().busy_limit(), [this] { Review(); })),
      status_(channel.status_changed.Subscribe([this] { Review(); })) {
  Review();
}

void CodeTransmission::Review() {
  if (finished_ || playout_) return;
  if (!deadline_.pending() || (!channel_.usable() && !request_.acknowledgement)) return GiveUp();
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
    reply_delay_ = context_.After(channel_.settings().reply_delay(), [this] { Play(); });
  }
}

void CodeTransmission::ClaimFloor() {
  if (claim_.live()) return;
  claim_ = channel_.transmitter.Request({.priority = request_.priority,
                                         .name = "code " + request_.code,
                                         .on_granted = [this] { Review(); },
                                         .on_preempted =
                                             [this](const std::string&) {
                                               playout_.reset();
                                               next_.Cancel();
                                               reply_delay_.Cancel();
                                               Review();
                                             }});
}

void CodeTransmission::Play() {
  v1::RelayCommand::Play play;
  request_.dtmf ? play.set_dtmf(request_.code) : play.set_code(request_.code);
  play.set_name("code " + request_.code);
  play.set_priority(request_.priority);
  playout_.emplace(context_, channel_, std::move(play),
                   request_.acknowledgement ? Outputs::When::kIfStored : Outputs::When::kAlways,
                   [this](const std::string& failure) { OnPlayoutEnded(failure); });
}

void CodeTransmission::OnPlayoutEnded(const std::string& failure) {
  playout_.reset();
  if (failure.empty()) return Finish(Outcome::kSent, "");
  if (!request_.acknowledgement) return Finish(Outcome::kNoLink, failure);
  last_failure_ = failure;
  next_ = context_.clock.After(kRetryDelay, [this] { Review(); });
  claim_.Release();
}

void CodeTransmission::GiveUp() {
  if (!channel_.usable()) return Finish(Outcome::kNoLink, "the channel has no link");
  Finish(Outcome::kBusy, last_failure_.empty() ? "the channel stayed busy" : last_failure_);
}

void CodeTransmission::Finish(Outcome outcome, const std::string& cause) {
  finished_ = true;
  reply_delay_.Cancel();
  v1::Event event = request_.about;
  event.set_channel(channel_.id());
  event.set_code(request_.code);
  event.set_priority(request_.priority);
  event.set_detail(cause);
  context_.Record(outcome == Outcome::kSent ? v1::Event::CODE_SENT : v1::Event::CODE_NOT_SENT,
                  std::move(event));
  next_ = context_.clock.After(absl::ZeroDuration(), [done = done_, outcome] { done(outcome); });
  claim_.Release();
}

}  // namespace pentone::manager
