#include "core/channel.h"

#include <algorithm>

namespace pentone::manager {

Channel::Channel(const site::Config& config, Outputs& outputs, const std::string& id)
    : config_(config), outputs_(outputs) {
  arrangement_.set_channel(id);
}

const v1::Channel& Channel::settings() const {
  const v1::Channel* settings = config_.FindChannel(id());
  return settings != nullptr ? *settings : v1::Channel::default_instance();
}

void Channel::SetStatus(const v1::ChannelStatus& status) {
  // A relay also forgets a channel that leaves the site, which it first shows as switched off.
  const bool new_to_relay = status_.state() == v1::ChannelStatus::STATE_UNSPECIFIED ||
                            status_.state() == v1::ChannelStatus::SWITCHED_OFF;
  status_ = status;
  if (new_to_relay) SendArrangement();
  status_changed.Emit();
}

void Channel::SetBusyPoint(bool on) {
  if (std::exchange(busy_point_, on) != on) status_changed.Emit();
}

void Channel::SetEmergency(bool open) {
  if (std::exchange(emergency_, open) != open) status_changed.Emit();
}

bool Channel::usable() const {
  const v1::ChannelStatus::State state = status_.state();
  return site::CanTransmit(settings()) &&
         (state == v1::ChannelStatus::IDLE || state == v1::ChannelStatus::RECEIVING ||
          state == v1::ChannelStatus::TRANSMITTING);
}

absl::Status Channel::CheckUsable() const {
  if (usable()) return absl::OkStatus();
  return absl::FailedPreconditionError("channel " + id() +
                                       (settings().disabled()            ? " is switched off"
                                        : !site::CanTransmit(settings()) ? " has no transmitter"
                                                                         : " has no link"));
}

void Channel::SetRoute(const v1::RelayCommand::Route& route) {
  auto& routes = *arrangement_.mutable_routes();
  const auto old = std::ranges::find(routes, route.name(), &v1::RelayCommand::Route::name);
  if (old == routes.end() ? route.sources().empty() : site::Same(*old, route)) return;
  if (old != routes.end()) routes.erase(old);
  if (!route.sources().empty()) *routes.Add() = route;
  SendArrangement();
}

void Channel::SetReceiverMode(v1::ReceiverMode mode) {
  if (arrangement_.receiver_mode() == mode) return;
  arrangement_.set_receiver_mode(mode);
  SendArrangement();
}

void Channel::SetCtcss(double hz) {
  if (arrangement_.ctcss_hz() == hz) return;
  arrangement_.set_ctcss_hz(hz);
  SendArrangement();
}

void Channel::SendArrangement() {
  if (status_.state() == v1::ChannelStatus::STATE_UNSPECIFIED) return;
  v1::RelayCommand command;
  *command.mutable_arrange() = arrangement_;
  outputs_.Send(std::move(command), Outputs::When::kAlways);
}

}  // namespace pentone::manager
