#pragma once

#include <map>
#include <string>

#include "absl/status/status.h"
#include "channel.h"

namespace pentone::relay {

class Relay;

// The zone's telephone lines: passes their state to the call-manager, and its commands to the
// gateways.
class Lines {
 public:
  explicit Lines(Relay& relay) : relay_(relay) {}

  void ReportAll();
  // A line without its gateway has no call.
  void OnStatus(const Channel& channel);

  absl::Status TakeReport(const Gateway& gateway, v1::LineState state);
  void Command(const v1::LineCommand& command);

 private:
  void Report(const v1::LineState& state);

  Relay& relay_;
  // Without their keys.
  std::map<std::string, v1::LineState> states_;
};

}  // namespace pentone::relay
