#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "pentone/v1/audio_relay.pb.h"

namespace pentone::relay {

class Relay;

// Has channels transmit what others receive, for patches and repeaters. A route asks for the floor
// for each reception, as a desk does, and so has the same guards against sticking on.
class Routes {
 public:
  explicit Routes(Relay& relay);
  ~Routes();

  // Replaces the routes into the channel. One that is unchanged goes on undisturbed.
  void Arrange(const v1::RelayCommand::Arrange& arrangement);
  // A received frame of a channel in any zone.
  void Take(const v1::AudioFrame& frame);

  // The channels that routes come from.
  std::set<std::string> Sources() const;
  // Optional. Runs when Sources() may have changed.
  std::function<void()> sources_changed;

 private:
  class Route;

  Relay& relay_;
  // By the channel that they lead to, and then by name.
  std::map<std::string, std::map<std::string, std::unique_ptr<Route>>> routes_;
  std::map<std::string, std::set<Route*>> by_source_;
};

}  // namespace pentone::relay
