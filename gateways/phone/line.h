#pragma once

#include <functional>
#include <memory>
#include <string>

#include "line_call.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/rate_limit.h"
#include "sip/sip_call.h"

namespace pentone::phone {

// One channel of a trunk: it carries one call at a time, does what it is told, and reports each
// change. Destroying it hangs up. Lives on the SIP thread.
class Line final : SipCall::Listener {
 public:
  // Gives the next message to the relay.
  using Outbox = std::function<v1::AttachGatewayRequest&()>;

  Line(Endpoint& endpoint, const std::string& channel, v1::LineSettings settings, Outbox outbox);

  // For its next call.
  void Adjust(const v1::LineSettings& settings) { settings_ = settings; }
  const v1::LineSettings& settings() const { return settings_; }
  bool idle() const { return call_ == nullptr; }

  // It must be idle.
  void Ring(const Invitation& invitation);
  void Obey(const v1::LineCommand& command);
  void Transmit(const v1::AudioFrame& frame);
  // Every 20 ms.
  void Tick();
  // Ends its call, if it has one.
  void HangUp(v1::LineState::Cause cause, const std::string& detail);

  // Its channel's health, and its state.
  void Report();

 private:
  void OnRinging() override { audio_->OnRinging(); }
  void OnConnected() override;
  void OnMedia(Received received) override { audio_->OnMedia(std::move(received)); }
  void OnInfoKey(char key) override { audio_->OnInfoKey(key); }
  void OnEnded(v1::LineState::Cause cause, const std::string& detail) override;

  void Dial(const v1::LineCommand& command);
  void Begin(const std::string& call, v1::LineState::State state);
  void Forget(const std::string& call);
  void OnKey(char key);

  Endpoint& endpoint_;
  v1::LineSettings settings_;
  Outbox outbox_;
  v1::LineState state_;
  // Both or neither.
  std::unique_ptr<SipCall> call_;
  std::unique_ptr<LineCall> audio_;
  runtime::RateLimit key_rate_{kKeysPerSecond};

  static constexpr int kKeysPerSecond = 25;
};

}  // namespace pentone::phone
