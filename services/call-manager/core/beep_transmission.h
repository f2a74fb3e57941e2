#pragma once

#include <optional>
#include <string>

#include "core/playout.h"

namespace pentone::manager {

// Sounds beeps or a tone on a channel as soon as it has the floor. An endless tone comes back after
// being preempted, and beeps do not. Destroying it calls it off.
class BeepTransmission {
 public:
  struct Request {
    // Shown as the channel's talker.
    std::string name;
    v1::Priority priority = v1::PRIORITY_NORMAL;
    // As in `RelayCommand.Beeps`.
    double hz = 0;
    double level = 0;
    absl::Duration length;
    int count = 0;
  };

  BeepTransmission(Context& context, Channel& channel, Request request);

  const Request& request() const { return request_; }

 private:
  void ClaimFloor();
  void Play();
  void OnPreempted();

  Context& context_;
  Channel& channel_;
  const Request request_;
  runtime::Timer again_;
  Claim claim_;
  // It stops before the claim goes, and another can begin.
  std::optional<Playout> playout_;
};

}  // namespace pentone::manager
