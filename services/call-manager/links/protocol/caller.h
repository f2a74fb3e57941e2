#pragma once

#include "links/protocol/link_end.h"
#include "links/protocol/parts.h"

namespace pentone::links {

// The end that asks for a link: waits for its station, finds a channel, calls, and sends the
// message if there is one.
class Caller final : public LinkEnd {
 public:
  Caller(Transceiver& radio, v1::Link link, manager::Floor& station, Report report);

  void HearRival(const v1::LinkFrame& frame) override;

  // Whether it stands back for this call from the very station that it is calling. Of two that call
  // each other, exactly one does.
  bool YieldsTo(const v1::LinkFrame& set_up) const;
  // Goes back to waiting for its station.
  void StartAgain();

 private:
  enum class Step { kQueued, kScanning, kAwaitingControl, kCalling };

  void Prepare(const LinkEnd* holder) override;
  void Speak(v1::LinkFrame& frame) override;
  void Take(const v1::LinkFrame& frame) override;

  void Enter(Step step);
  void Queue(const LinkEnd* holder);
  void Scan();
  void AwaitControl();
  // The channel that the call may go out on now.
  std::optional<int> ClearChannel();
  void Call();
  void SendCall(int slots_left);
  void Introduce(v1::LinkFrame& frame) const;
  void AddPart(v1::LinkFrame& frame);
  // Ends it with what the self-test or the silence suggest, or else with `otherwise`.
  void Conclude(v1::Link::Outcome otherwise);

  bool broadcast() const { return link_.callee().zone().empty(); }
  bool emergency() const { return message() && link_.priority() == v1::PRIORITY_EMERGENCY; }
  bool needs_set_up() const { return !broadcast() && !emergency(); }
  int64_t spent() const { return radio_.slot() - entered_; }
  // How many frames a simplex message takes.
  int SimplexFrames() const;

  manager::Floor& station_;
  std::optional<PartsToSend> parts_;
  Step step_ = Step::kQueued;
  int64_t entered_;
  // The traffic channel that it is scanning, or has found free.
  int scanned_ = 0;
  int channels_tried_ = 0;
  int calls_ = 0;
  int restarts_ = 0;
  int frames_sent_ = 0;
  // The clear slots that it still lets pass before it calls.
  int holding_back_ = 0;
};

}  // namespace pentone::links
