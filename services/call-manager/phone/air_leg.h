#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/beep_transmission.h"
#include "core/transmission.h"

namespace pentone::manager {

// The radio side of a telephone call: its claims on channels of this zone, and what it sends there.
class AirLeg {
 public:
  struct Callbacks {
    // It has lost a channel: to `by`, or with no `by` to a fault. This may run inside any claim.
    std::function<void(const std::string& channel, const Holder* by)> lost;
    // The status of one of its channels has changed.
    std::function<void()> status;
  };

  AirLeg(Context& context, Callbacks callbacks)
      : context_(context), callbacks_(std::move(callbacks)) {}

  // Why a call of this priority cannot have the channel, if so.
  static absl::Status CheckFree(const Channel& channel, v1::Priority priority);

  // Claims a channel that is free for this priority.
  void Take(const std::string& channel, v1::Priority priority, const std::string& name);
  void Release(const std::string& channel) { held_.erase(channel); }
  // What it is sending goes on.
  void ReleaseAll() { held_.clear(); }

  // Sends on all its channels, in place of what it was sending. `done` is optional, and runs when
  // the first has sent it or all have failed.
  void Send(const Transmission::Request& request, std::function<void(bool sent)> done);
  void StopSending() { sending_.clear(); }
  // Keeps the transmitters on between speech.
  void Hold(bool on);

  std::vector<std::string> channels() const;
  bool sending() const { return !sending_.empty(); }

 private:
  struct Held {
    Claim session;
    Claim calling;
    Subscription status;
    std::optional<BeepTransmission> hold;
  };

  void Lose(const std::string& id, const Holder* by);

  Context& context_;
  Callbacks callbacks_;
  std::map<std::string, Held> held_;
  std::map<std::string, std::unique_ptr<Transmission>> sending_;
  std::function<void(bool)> done_;
};

}  // namespace pentone::manager
