#include "line.h"

#include <tuple>

#include "runtime/names.h"
#include "runtime/status.h"
#include "sip/network_text.h"

namespace pentone::phone {

Line::Line(Endpoint& endpoint, const std::string& channel, v1::LineSettings settings, Outbox outbox)
    : endpoint_(endpoint), settings_(std::move(settings)), outbox_(std::move(outbox)) {
  state_.set_channel(channel);
}

void Line::Ring(const Invitation& invitation) {
  call_ = SipCall::Ring(endpoint_, invitation, *this);
  if (call_ == nullptr) return;
  Begin(runtime::RandomId(), v1::LineState::RINGING);
  state_.set_number(invitation.number);
  state_.set_name(invitation.name);
  state_.set_called_number(invitation.called_number);
  Report();
}

void Line::Obey(const v1::LineCommand& command) {
  if (command.has_dial()) return Dial(command);
  if (idle() || command.call() != state_.call()) return;
  if (command.answer()) {
    call_->Answer();
  } else if (command.has_hang_up()) {
    if (command.hang_up() == v1::LineState::BUSY) call_->RefuseAsBusy();
    const bool has_cause = command.hang_up() != v1::LineState::CAUSE_UNSPECIFIED;
    OnEnded(has_cause ? command.hang_up() : v1::LineState::HUNG_UP, "");
  } else if (command.has_switching()) {
    audio_->SetSwitching(command.switching());
  } else if (command.has_keys() && !audio_->SendKeys(command.keys())) {
    // Going on without them could reach another number than was meant.
    OnEnded(v1::LineState::FAILED, "the keys to send are too many, or are no keys");
  }
}

void Line::Dial(const v1::LineCommand& command) {
  if (!idle() || command.call().empty() || command.call().size() > kMaxTextBytes ||
      command.call() == state_.call()) {
    return;
  }
  auto call = SipCall::Dial(endpoint_, command.dial(), *this);
  if (!call.ok()) {
    Forget(command.call());
    return OnEnded(v1::LineState::FAILED, runtime::MessageOf(call.status()));
  }
  call_ = *std::move(call);
  Begin(command.call(), v1::LineState::DIALLING);
  state_.set_number(command.dial());
  Report();
}

void Line::Begin(const std::string& call, v1::LineState::State state) {
  Forget(call);
  state_.set_state(state);
  const auto send = [this](v1::AudioFrame frame) {
    frame.set_channel(state_.channel());
    *outbox_().add_frames() = std::move(frame);
  };
  audio_ = std::make_unique<LineCall>(endpoint_.clock(), endpoint_.settings(), settings_,
                                      LineCall::Output{send, [this](char key) { OnKey(key); }});
}

void Line::Forget(const std::string& call) {
  v1::LineState fresh;
  fresh.set_channel(state_.channel());
  fresh.set_call(call);
  state_ = std::move(fresh);
}

void Line::Transmit(const v1::AudioFrame& frame) {
  if (!idle()) audio_->Transmit(frame);
}

void Line::Tick() {
  if (idle()) return;
  audio_->Tick(*call_);
  const auto changing = [this] {
    return std::tuple(state_.tone(), state_.quiet(), state_.keys_sent(), state_.on_hold());
  };
  const auto before = changing();
  audio_->Describe(state_);
  state_.set_on_hold(state_.state() == v1::LineState::CONNECTED && call_->media().on_hold());
  if (changing() != before) Report();
}

void Line::HangUp(v1::LineState::Cause cause, const std::string& detail) {
  if (!idle()) OnEnded(cause, detail);
}

void Line::Report() {
  v1::AttachGatewayRequest& message = outbox_();
  v1::AttachGatewayRequest::Report& report = *message.add_reports();
  report.set_channel(state_.channel());
  report.set_fault(CleanText(endpoint_.fault(), kMaxFaultBytes));
  report.set_working(report.fault().empty() || !idle());
  *message.add_lines() = state_;
}

void Line::OnConnected() {
  state_.set_state(v1::LineState::CONNECTED);
  audio_->OnConnected();
  audio_->Describe(state_);
  Report();
}

void Line::OnKey(char key) {
  if (state_.state() == v1::LineState::RINGING) {
    // Its ACK is late, but it has had our answer.
    state_.set_state(v1::LineState::CONNECTED);
  }
  if (state_.state() != v1::LineState::CONNECTED || !key_rate_.Allow(endpoint_.clock().Elapsed()))
    return;
  v1::LineState& report = *outbox_().add_lines() = state_;
  report.set_keys(std::string(1, key));
}

void Line::OnEnded(v1::LineState::Cause cause, const std::string& detail) {
  const std::string clean = CleanText(detail);
  audio_.reset();
  call_.reset();
  Forget(state_.call());
  state_.set_cause(cause);
  state_.set_detail(clean);
  runtime::Counter("pentone_phone_line_calls_total", "Calls on telephone lines, by why they ended.",
                   {{"trunk", endpoint_.settings().id()}, {"cause", runtime::ShortName(cause)}})
      .Add();
  // Its health follows with the next report, so that the relay hears why the call ended first.
  *outbox_().add_lines() = state_;
}

}  // namespace pentone::phone
