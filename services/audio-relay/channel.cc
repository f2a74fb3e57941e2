#include "channel.h"

#include "site/config.h"

namespace pentone::relay {

constexpr absl::Duration kCarrierHold = absl::Milliseconds(500);
constexpr absl::Duration kPriorityHold = absl::Minutes(1);

Channel::Channel(runtime::Clock& clock, const v1::Channel& settings, Owner& owner)
    : clock_(clock),
      settings_(settings),
      owner_(owner),
      lot_(std::hash<std::string>()(settings.id())),
      vote_(clock, [this](v1::AudioFrame frame) { PassVoted(std::move(frame)); }) {}

void Channel::Configure(const v1::Channel& settings, bool voted) {
  // The reception so far must get its end on the way that it has taken.
  if (voted != voted_ || settings.receiver_for() != settings_.receiver_for()) DropCarrier();
  settings_ = settings;
  voted_ = voted;
  Update();
}

void Channel::Arrange(const v1::RelayCommand::Arrange& arrangement) {
  if (arrangement.receiver_mode() != mode_) DropCarrier();
  mode_ = arrangement.receiver_mode();
  ctcss_hz_ = static_cast<float>(arrangement.ctcss_hz());
  Update();
}

void Channel::SetManaged(bool managed) {
  managed_ = managed;
  Update();
}

void Channel::SetGateway(Gateway* gateway, bool working, const std::string& fault) {
  if (gateway == gateway_ && working == working_ && fault == fault_) return;
  gateway_ = gateway;
  working_ = working && gateway != nullptr;
  fault_ = fault;
  Update();
}

bool Channel::usable() const {
  return working_ && !settings_.disabled() && site::CanTransmit(settings_);
}

void Channel::Receive(v1::AudioFrame frame) {
  const bool goes_on = frame.end() == v1::AudioFrame::END_UNSPECIFIED;
  const bool deaf = !working_ || settings_.disabled() || mode_ == v1::RECEIVER_MODE_DISABLED;
  if (deaf && (goes_on || !carrier_)) return;
  if (!carrier()) maybe_echo_ = MayHearItself();
  const bool changed = std::exchange(carrier_, goes_on) != goes_on;
  received_at_ = clock_.Elapsed();
  if (changed) goes_on ? AwaitCarrierLoss() : carrier_timer_.Cancel();

  frame.set_channel(id());
  frame.set_direction(v1::AudioFrame::RECEIVED);
  frame.set_sequence(received_++);
  frame.set_maybe_echo(maybe_echo_);
  const SharedFrame shared = std::make_shared<const v1::AudioFrame>(std::move(frame));
  Deliver(shared, Listening::kUnfiltered, nullptr);
  if (!muted()) {
    Channel* host = settings_.receiver_for().empty() ? this : owner_.Find(settings_.receiver_for());
    if (host != this) Deliver(shared, Listening::kAsDesk, host);
    if (host != nullptr) host->Hear(shared);
  }
  if (changed) Update();
}

// Setting a timer for each frame would cost as much as forwarding it.
void Channel::AwaitCarrierLoss() {
  const absl::Duration left = received_at_ + kCarrierHold - clock_.Elapsed();
  carrier_timer_ = clock_.After(left, [this] {
    clock_.Elapsed() - received_at_ >= kCarrierHold ? DropCarrier() : AwaitCarrierLoss();
  });
}

void Channel::DropCarrier() {
  if (!carrier_) return;
  v1::AudioFrame last;
  last.set_end(v1::AudioFrame::FINISHED);
  Receive(std::move(last));
}

void Channel::Hear(const SharedFrame& frame) {
  const bool own = frame->channel() == id();
  if (own && !voted_) {
    Deliver(frame, Listening::kAsDesk, nullptr);
    return owner_.OnFrame(*this, *frame);
  }
  // On one frequency, a further receiver hears the channel's own transmitter.
  const bool ignored = !own && (settings_.disabled() || (settings_.simplex() && MayHearItself()));
  const bool was_active = vote_.active();
  if (!was_active) maybe_echo_ = MayHearItself();
  if (ignored) {
    v1::AudioFrame last;
    last.set_channel(frame->channel());
    last.set_end(v1::AudioFrame::FINISHED);
    vote_.Take(last);
  } else {
    vote_.Take(*frame);
  }
  if (vote_.active() != was_active || vote_.best() != status_.best_receiver()) Update();
}

void Channel::PassVoted(v1::AudioFrame frame) {
  frame.set_channel(id());
  frame.set_direction(v1::AudioFrame::RECEIVED);
  frame.set_sequence(passed_++);
  frame.set_maybe_echo(maybe_echo_);
  const SharedFrame shared = std::make_shared<const v1::AudioFrame>(std::move(frame));
  Deliver(shared, Listening::kAsDesk, nullptr);
  owner_.OnFrame(*this, *shared);
}

// A repeater is keyed all the time, and should not hear itself. What a patch has it transmit still
// counts, since a wrong guess there would go round for ever.
bool Channel::MayEcho() const {
  return keyed_ && (!settings_.has_repeater() || (!origin_.empty() && origin_ != id()));
}

// A telephone line's gateway deals with its echo.
bool Channel::MayHearItself() const {
  if (settings_.has_line()) return false;
  return MayEcho() || clock_.Elapsed() - unkeyed_at_ < site::EchoTime(settings_);
}

void Channel::Begin(Source& source, Transmission transmission) {
  if (source_ != &source) CutOff(v1::FloorUpdate::PREEMPTED, transmission.talker);
  source_ = &source;
  transmission_ = std::move(transmission);
  Update();
}

void Channel::Transmit(v1::AudioFrame frame, const FrameSink* talker) {
  keyed_ = true;
  if (transmission_.priority >= raised_to_ || clock_.Elapsed() >= raised_until_) {
    raised_to_ = std::max(transmission_.priority, v1::PRIORITY_NORMAL);
    raised_until_ = clock_.Elapsed() + kPriorityHold;
  }
  origin_ = frame.origin();
  frame.set_sample(transmit_clock_.Place(frame.sample()));
  frame.set_ctcss_hz(ctcss_hz_);
  Send(std::move(frame), talker);
}

void Channel::End(const Source& source, v1::AudioFrame::End end) {
  if (source_ != &source) return;
  source_ = nullptr;
  if (MayEcho()) unkeyed_at_ = clock_.Elapsed();
  if (std::exchange(keyed_, false)) {
    transmit_clock_.Break();
    v1::AudioFrame last;
    last.set_sample(transmit_clock_.next());
    last.set_origin(origin_);
    last.set_end(end);
    Send(std::move(last), nullptr);
  }
  Update();
}

void Channel::CutOff(v1::FloorUpdate::Reason reason, const std::string& by) {
  if (Source* source = source_) {
    End(*source, v1::AudioFrame::CUT);
    source->OnCutOff(reason, by);
  }
}

void Channel::Send(v1::AudioFrame frame, const FrameSink* talker) {
  frame.set_channel(id());
  frame.set_direction(v1::AudioFrame::TRANSMITTED);
  frame.set_sequence(transmitted_++);
  const SharedFrame shared = std::make_shared<const v1::AudioFrame>(std::move(frame));
  if (gateway_ != nullptr) gateway_->frames().Take(shared, ImportanceOf(*shared));
  Deliver(shared, Listening::kUnfiltered, nullptr, talker);
  Deliver(shared, Listening::kAsDesk, origin_.empty() ? nullptr : owner_.Find(origin_), talker);
  owner_.OnFrame(*this, *shared);
}

void Channel::Deliver(const SharedFrame& frame, Listening to, const Channel* original,
                      const FrameSink* except) {
  const Importance importance = ImportanceOf(*frame);
  for (const auto& [listener, listening] : listeners_) {
    const bool has_original = original != nullptr && original->listeners_.contains(listener);
    if (listening == to && listener != except && !has_original) listener->Take(frame, importance);
  }
}

Importance Channel::ImportanceOf(const v1::AudioFrame& frame) const {
  if (frame.direction() == v1::AudioFrame::TRANSMITTED)
    return {transmission_.priority != 0 ? transmission_.priority : v1::PRIORITY_NORMAL, lot_};
  const bool raised = raised_to_ > v1::PRIORITY_NORMAL && clock_.Elapsed() < raised_until_;
  return {raised ? raised_to_ : v1::PRIORITY_NORMAL, lot_};
}

void Channel::Update() {
  if (!working_ || settings_.disabled()) DropCarrier();
  if (!usable()) CutOff(v1::FloorUpdate::NO_LINK, "");
  v1::ChannelStatus status;
  status.set_channel(id());
  status.set_state(settings_.disabled() ? v1::ChannelStatus::SWITCHED_OFF
                   : !working_          ? v1::ChannelStatus::NO_LINK
                   : in_use()           ? v1::ChannelStatus::TRANSMITTING
                   : carrier()          ? v1::ChannelStatus::RECEIVING
                                        : v1::ChannelStatus::IDLE);
  status.set_carrier(carrier());
  status.set_fault(fault_);
  status.set_unmanaged(!managed_);
  status.set_receiver_mode(mode_);
  status.set_best_receiver(vote_.best());
  if (in_use()) {
    status.set_talker(transmission_.talker);
    status.set_priority(transmission_.priority);
  }
  if (site::Same(status, status_)) return;
  status_ = std::move(status);
  owner_.OnStatus(*this);
}

}  // namespace pentone::relay
