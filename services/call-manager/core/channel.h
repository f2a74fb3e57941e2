#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/floor.h"
#include "core/outputs.h"
#include "core/signal.h"
#include "site/config.h"

namespace pentone::manager {

// A channel as the features see it. It stays, unusable, after it has left the site.
class Channel {
 public:
  Channel(const site::Config& config, Outputs& outputs, const std::string& id);

  const std::string& id() const { return arrangement_.channel(); }
  const v1::Channel& settings() const;
  const v1::ChannelStatus& status() const { return status_; }
  void SetStatus(const v1::ChannelStatus& status);
  void SetBusyPoint(bool on);
  void SetEmergency(bool open);
  // An emergency on it is ringing or being dealt with.
  bool emergency() const { return emergency_; }

  // A transmission would get out.
  bool usable() const;
  // Says why it is not usable().
  absl::Status CheckUsable() const;
  // Somebody else is on the frequency, so nothing new should begin.
  bool occupied() const { return (status_.carrier() && !settings().has_line()) || busy_point_; }
  // Somebody is talking, in either direction.
  bool busy() const {
    return status_.carrier() || status_.state() == v1::ChannelStatus::TRANSMITTING;
  }

  // What the relay does with it by itself. A new relay is told again.
  const v1::RelayCommand::Arrange& arrangement() const { return arrangement_; }
  // Replaces the route of that name. One from nowhere removes it.
  void SetRoute(const v1::RelayCommand::Route& route);
  void SetReceiverMode(v1::ReceiverMode mode);
  void SetCtcss(double hz);

  // On a telephone line whose call a desk may talk in: that desk, or empty for any.
  std::optional<std::string> open_to;
  // Who may transmit now.
  Floor transmitter;
  // Whose conversation it carries.
  Floor session;
  // Who is calling on it. Only one may, as a fixed acknowledgement does not say whose it is.
  Floor calling;
  // status(), occupied() or emergency() has changed.
  Signal<> status_changed;

 private:
  void SendArrangement();

  const site::Config& config_;
  Outputs& outputs_;
  v1::ChannelStatus status_;
  bool busy_point_ = false;
  bool emergency_ = false;
  v1::RelayCommand::Arrange arrangement_;
};

}  // namespace pentone::manager
