#include "links/protocol/link_end.h"

#include <algorithm>

#include "runtime/proto_time.h"

namespace pentone::links {

// In duplex the other end stops its release as soon as it hears one of these.
constexpr int kDuplexAnswers = 2;

void LinkEnd::Tick(const LinkEnd* holder) {
  if (phase_ == Phase::kLinked && radio_.slot() - heard_ > settings().silence)
    Abandon(v1::Link::CHANNEL_FAILURE);
  if (!on_channel() && !ended()) Prepare(holder);
  if (!on_channel()) return;

  const std::optional<int> left = SlotsLeft();
  if (duplex() || !left) {
    const bool back = !link_.incoming();
    radio_.medium.Listen({channel(), back, spares_ ? spares_->Expect(Frequency(back)) : 0});
  }
  if (!left) return;
  v1::LinkFrame frame = Frame(phase_ == Phase::kLinked      ? v1::LinkFrame::TRAFFIC
                              : phase_ == Phase::kReleasing ? v1::LinkFrame::RELEASE
                                                            : v1::LinkFrame::RELEASED);
  frame.set_slots_left(*left);
  if (phase_ == Phase::kLinked) return Speak(frame);
  frame.set_outcome(release_reason_);
  Send(frame);
  if (--last_frames_ <= 0) Leave();
}

void LinkEnd::Hear(const v1::LinkFrame& frame) {
  heard_ = radio_.slot();
  turn_ = heard_ + frame.slots_left() + 1;
  if (spares_) spares_->Heard(frame.spares());
  if (frame.type() == v1::LinkFrame::RELEASED) {
    if (phase_ == Phase::kReleasing) Leave();
  } else if (frame.type() == v1::LinkFrame::RELEASE) {
    if (phase_ == Phase::kAnswering) return;
    // A caller that was about to try again on another channel still does.
    if (phase_ != Phase::kReleasing) {
      const bool named = frame.outcome() != v1::Link::OUTCOME_UNSPECIFIED;
      // Only an acknowledgement may make a message count as delivered.
      Finish(named && frame.outcome() != v1::Link::DELIVERED ? frame.outcome()
                                                             : v1::Link::RELEASED);
    }
    if (!on_channel()) return;
    phase_ = Phase::kAnswering;
    last_frames_ = duplex() ? kDuplexAnswers : settings().repeats;
  } else if (!ended() && !releasing()) {
    Take(frame);
  }
}

void LinkEnd::End(v1::Link::Outcome outcome, const std::string& detail) {
  Finish(outcome, detail);
  Release(outcome);
}

void LinkEnd::Abandon(v1::Link::Outcome outcome) {
  if (!releasing()) Finish(outcome);
  if (on_channel()) Leave();
}

void LinkEnd::Finish(v1::Link::Outcome outcome, const std::string& detail) {
  if (ended()) return;
  link_.set_outcome(outcome);
  link_.set_detail(detail);
  *link_.mutable_end_time() = runtime::ToProto(radio_.clock.Now());
  SetState(v1::Link::ENDED);
  claim_.Release();
}

void LinkEnd::Release(v1::Link::Outcome why) {
  if (phase_ != Phase::kLinked) return;
  phase_ = Phase::kReleasing;
  release_reason_ = why;
  last_frames_ = settings().repeats + settings().patience;
}

void LinkEnd::Leave() {
  phase_ = Phase::kOff;
  spares_.reset();
  radio_.occupancy.Forget(channel(), token_);
}

void LinkEnd::Claim(manager::Floor& station, std::function<void()> on_preempted) {
  // The node has already judged a call that comes in, so that one goes ahead of its equals.
  claim_ = station.Request({.priority = link_.priority(),
                            .on_preempted = [then = std::move(on_preempted)](auto&) { then(); },
                            .rank = link_.incoming() ? 1 : 0});
}

void LinkEnd::SetState(v1::Link::State state) {
  if (link_.state() == state) return;
  link_.set_state(state);
  if (state == v1::Link::CONNECTED)
    *link_.mutable_connect_time() = runtime::ToProto(radio_.clock.Now());
  if (Announced()) report_(link_);
}

void LinkEnd::TakeChannel(int channel) {
  link_.set_pool_channel(channel);
  phase_ = Phase::kLinked;
  // The control channel is everybody's, so it keeps to the base set.
  if (settings().plan && channel != kControlChannel)
    spares_.emplace(settings().plan->frequencies());
}

v1::LinkFrame LinkEnd::Frame(v1::LinkFrame::Type type) const {
  v1::LinkFrame frame;
  frame.set_type(type);
  frame.set_token(token_);
  frame.set_begun(begun_);
  *frame.mutable_caller() = link_.caller();
  *frame.mutable_callee() = link_.callee();
  frame.set_priority(link_.priority());
  return frame;
}

void LinkEnd::Send(v1::LinkFrame& frame, bool acknowledges) {
  Path path{channel(), link_.incoming()};
  if (spares_) {
    path.spare = spares_->ToSendOn(Frequency(path.back));
    frame.set_spares(spares_->List());
  }
  radio_.Send(frame, path, acknowledges);
}

std::optional<int> LinkEnd::SlotsLeft() const {
  if (duplex()) return 0;
  const int64_t length = settings().repeats;
  const int64_t into = radio_.slot() - turn_;
  if (into < 0 || into % (2 * length) >= length) return std::nullopt;
  return length - 1 - into % (2 * length);
}

int LinkEnd::Frequency(bool back) const {
  return settings().plan ? settings().plan->Frequency(channel(), back, radio_.slot()) : 0;
}

}  // namespace pentone::links
