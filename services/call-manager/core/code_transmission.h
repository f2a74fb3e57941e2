#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/playout.h"

namespace pentone::manager {

// Gets one code onto the air: waits for the floor and for a clear channel, has the relay play it,
// starts over if it is preempted, and journals the outcome. Destroying it calls the code off.
class CodeTransmission {
 public:
  enum class Outcome { kSent, kBusy, kNoLink };

  struct Request {
    std::string code;
    // The code is DTMF keys.
    bool dtmf = false;
    v1::Priority priority = v1::PRIORITY_NORMAL;
    // An acknowledgement goes out only when the call is stored, and waits out a lost link.
    bool acknowledgement = false;
    // Whom it concerns, for the journal.
    v1::Event about;
  };

  // `done` runs once, later, and may destroy this.
  CodeTransmission(Context& context, Channel& channel, Request request,
                   std::function<void(Outcome)> done);

  v1::Priority priority() const { return request_.priority; }

 private:
  void Review();
  void ClaimFloor();
  void Play();
  void OnPlayoutEnded(const std::string& failure);

  void GiveUp();
  void Finish(Outcome outcome, const std::string& cause);

  Context& context_;
  Channel& channel_;
  const Request request_;
  std::function<void(Outcome)> done_;
  Claim claim_;
  // It stops before the claim goes, and another can begin.
  std::optional<Playout> playout_;
  bool gave_way_ = false;
  bool finished_ = false;
  std::string last_failure_;
  runtime::Timer deadline_;
  runtime::Timer patience_;
  runtime::Timer reply_delay_;
  runtime::Timer next_;
  Subscription status_;
};

}  // namespace pentone::manager
