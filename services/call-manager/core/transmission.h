#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/playout.h"
#include "core/sounds.h"

namespace pentone::manager {

// Gets a code, a message or beeps onto the air or a telephone line: waits for the floor and for a
// clear channel, has the relay play them, starts over if it is preempted, and journals codes and
// messages. Destroying it calls it off.
class Transmission {
 public:
  enum class Outcome { kSent, kBusy, kNoLink };

  struct Request {
    // At least one. They play in a row, and the first gives the transmission its name.
    Sounds sounds;
    v1::Priority priority = v1::PRIORITY_NORMAL;
    // An acknowledgement goes out only when the call is stored, and waits out a lost link.
    bool acknowledgement = false;
    // Whom it concerns, for the journal.
    v1::Event about;
    // In place of the channel's `busy_limit` and `reply_delay`.
    std::optional<absl::Duration> limit;
    std::optional<absl::Duration> delay;
    // How long the channel may take to get its link, as at start-up.
    absl::Duration link_patience;
  };

  // `done` runs once, later, and may destroy this.
  Transmission(Context& context, Channel& channel, Request request,
               std::function<void(Outcome)> done);

  v1::Priority priority() const { return request_.priority; }

 private:
  void Review();
  void ClaimFloor();
  void Play(size_t index);
  void OnPlayoutEnded(size_t index, const std::string& failure);
  void Journal(const Sound& sound, const std::string& failure);

  void GiveUp();
  void Finish(Outcome outcome, const std::string& cause);

  Context& context_;
  Channel& channel_;
  const Request request_;
  const std::string name_;
  std::function<void(Outcome)> done_;
  Claim claim_;
  // It stops before the claim goes, and another can begin.
  std::optional<Playout> playout_;
  bool gave_way_ = false;
  bool finished_ = false;
  size_t playing_ = 0;
  std::string last_failure_;
  runtime::Timer deadline_;
  runtime::Timer link_patience_;
  runtime::Timer patience_;
  runtime::Timer reply_delay_;
  runtime::Timer next_;
  Subscription status_;
};

}  // namespace pentone::manager
