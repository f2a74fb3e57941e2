#include "announcements/radio_announcer.h"

#include "announcements/amplifier.h"
#include "runtime/proto_time.h"

namespace pentone::manager {

static v1::Priority PriorityOnAir(v1::LineUse use) {
  if (use <= v1::LINE_USE_LINE_FIRE) return v1::PRIORITY_URGENT;
  if (use == v1::LINE_USE_CIVIL_DEFENCE) return v1::PRIORITY_HIGH;
  return use == v1::LINE_USE_TEST ? v1::PRIORITY_BACKGROUND : v1::PRIORITY_NORMAL;
}

void RadioAnnouncer::Review() {
  if (offer_ && !playlist_.Allows(*offer_)) {
    offer_.reset();
    transmission_.reset();
    pause_.Cancel();
  }
  const Offer* best = playlist_.Best();
  if (best == nullptr || transmission_ != nullptr || pause_.pending()) return;
  offer_ = *best;
  const std::string message = playlist_.Next();
  // The scenario is in its delay; or those who deal with an emergency need the channel more.
  if (message.empty() || channel_.emergency() || !channel_.usable()) {
    pause_ = context_.clock.After(absl::Milliseconds(250), [this] { Review(); });
    return;
  }
  transmission_ =
      std::make_unique<Transmission>(context_, channel_,
                                     Transmission::Request{.sounds = {MessageSound(message)},
                                                           .priority = PriorityOnAir(best->use),
                                                           .about = AboutOffer(*best),
                                                           // After that, its step may be over.
                                                           .limit = absl::Seconds(5)},
                                     std::bind_front(&RadioAnnouncer::OnEnded, this, message));
}

void RadioAnnouncer::OnEnded(const std::string& message, Transmission::Outcome outcome) {
  transmission_.reset();
  const bool failed = outcome == Transmission::Outcome::kNoLink && channel_.usable();
  if (outcome == Transmission::Outcome::kSent) playlist_.Played(*offer_, message);
  if (outcome == Transmission::Outcome::kSent || (failed && !playlist_.Failed(*offer_)))
    pause_ =
        context_.After(context_.config.site().announcements().radio_pause(), [this] { Review(); });
  Review();
  changed_();
}

}  // namespace pentone::manager
