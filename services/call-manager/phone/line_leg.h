#pragma once

#include <functional>
#include <memory>
#include <string>

#include "core/transmission.h"
#include "pentone/v1/phone_call.pb.h"

namespace pentone::manager {

// The telephone side of a call: dials in as many stages as the trunk needs, answers, and plays to
// the telephone party. Destroying it leaves the line as it is.
class LineLeg {
 public:
  // None runs from inside a method other than OnState() and OnRelayLost().
  struct Callbacks {
    // An outgoing call has been answered.
    std::function<void()> answered;
    std::function<void(v1::PhoneCall::EndReason, const std::string& detail)> failed;
  };

  // `name` is as in `LineState.call`.
  LineLeg(Context& context, const std::string& line, std::string name, Callbacks callbacks);

  // For a call that the line has, or should have, already.
  void Expect(v1::LineState::State state);
  // `number` is from site::ParseNumber(). A `ring_time` of zero is no limit.
  void Dial(const std::string& number, absl::Duration ring_time);
  void Answer();
  // Stops dialling and playing.
  void Abandon();
  void HangUp(v1::LineState::Cause cause);
  void SetSwitching(v1::Switching switching);

  // Each of these three stops what an earlier one began.
  void Say(Sounds sounds, const v1::Event& about, std::function<void()> then);
  void SoundRinging();
  void Hush();
  // `then` is optional.
  void SendKeys(const std::string& keys, std::function<void()> then = nullptr);

  // Returns whether the state is of this call.
  bool OnState(const v1::LineState& state);
  void OnRelayLost() { AwaitGateway(); }

  Channel& channel() const { return channel_; }
  const v1::LineState& state() const { return state_; }
  bool connected() const { return state_.state() == v1::LineState::CONNECTED; }

 private:
  const v1::Trunk& trunk() const;
  void Command(v1::LineCommand command);
  void AwaitGateway();
  void DialOn();
  void AwaitAnswer();
  void Fail(v1::PhoneCall::EndReason reason, const std::string& detail = "");

  Context& context_;
  Channel& channel_;
  const std::string name_;
  Callbacks callbacks_;
  v1::LineState state_;
  // The gateway has reported this call, so a report of another means that it is over.
  bool known_ = false;
  runtime::Timer gateway_limit_;
  v1::Switching switching_ = v1::SWITCHING_DUPLEX;

  // What is left to dial as keys. `W` waits for dial tone.
  std::string rest_;
  // The line is connected before anybody has answered, and only its tones tell.
  bool by_tones_ = false;
  // The next step of dialling, which returns false while the line is not ready for it.
  std::function<bool()> step_;
  runtime::Timer step_timer_;
  runtime::Timer ring_limit_;

  uint32_t keys_asked_ = 0;
  std::function<void()> after_keys_;
  std::unique_ptr<Transmission> prompt_;
  runtime::Ticker ringing_;
};

}  // namespace pentone::manager
