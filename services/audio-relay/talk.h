#pragma once

#include <functional>
#include <string>

#include "relay.h"

namespace pentone::relay {

// One request for the floor, from the talk key going down to its end. Whatever was decided, a grant
// ends when it expires, when the audio stops, or when the audio outruns real time.
class Talk final : public Source {
 public:
  using Notify = std::function<void(const v1::FloorUpdate&)>;

  // `asked` has a checked request, and its user or route. `talker` is null for a route. `notify`
  // must not destroy this.
  Talk(Relay& relay, v1::RelayReport::TalkAsked asked, const FrameSink* talker, Notify notify);
  // Ends it as DISCONNECTED, without notifying.
  ~Talk() override;

  // Carries out a decision.
  void Apply(v1::FloorUpdate update, absl::Duration limit);
  // Ends it for a reason of the relay's or the talker's own, and tells the controller.
  void End(v1::FloorUpdate::Reason reason, const std::string& by = "");
  // Transmits a frame with a checked packet. It must be granted().
  void Speak(v1::AudioFrame frame);

  const v1::RelayReport::TalkAsked& asked() const { return asked_; }
  const v1::TalkRequest& request() const { return asked_.request(); }
  bool granted() const { return state_ == v1::FloorUpdate::GRANTED; }
  bool queued() const { return state_ == v1::FloorUpdate::QUEUED; }
  bool over() const {
    return state_ == v1::FloorUpdate::REFUSED || state_ == v1::FloorUpdate::ENDED;
  }

 private:
  void OnCutOff(v1::FloorUpdate::Reason reason, const std::string& by) override { End(reason, by); }
  void Grant(Channel& channel, v1::Priority priority, absl::Duration limit);
  void AwaitAudio();

  Relay& relay_;
  const v1::RelayReport::TalkAsked asked_;
  const FrameSink* talker_;
  Notify notify_;
  v1::FloorUpdate::State state_ = v1::FloorUpdate::STATE_UNSPECIFIED;
  absl::Duration granted_at_;
  // When the audio sent so far will have been played.
  absl::Duration played_until_;
  runtime::Timer expiry_;
  runtime::Timer stall_;
  const uint64_t id_;
};

}  // namespace pentone::relay
