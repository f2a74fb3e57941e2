#pragma once

#include <map>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "channel.h"

namespace pentone::relay {

class Relay;

// The zone's wired points: passes their state to the call-manager, and its outputs to the gateways.
class Points {
 public:
  explicit Points(Relay& relay) : relay_(relay) {}

  void Configure();
  void ReportAll();
  // Switches off the outputs that say that a call-manager is running.
  void OnControllerLost();

  absl::Status TakeReport(Gateway& gateway, const v1::PointState& state);
  void RemoveGateway(const Gateway& gateway);
  void SetOutput(const v1::PointState& wanted);

 private:
  struct Point {
    // The `--name` that the site gives for its gateway.
    std::string gateway_name;
    Gateway* gateway = nullptr;
    v1::PointState state;
    // An output's, once the call-manager has said it.
    std::optional<bool> wanted;
  };

  void Detach(Point& point);
  void Report(const Point& point);
  static void Command(const Point& point);

  Relay& relay_;
  std::map<std::string, Point> points_;
};

}  // namespace pentone::relay
