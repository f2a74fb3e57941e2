#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "alarms/workers.h"

namespace pentone::manager {

// Polls the lone workers of one channel, one at a time and while it is idle, and raises an alarm
// if it cannot.
class Poller {
 public:
  Poller(Context& context, RuleTable& rules, AlarmBook& alarms, Workers& workers,
         const std::string& channel);

 private:
  // A poll in progress.
  struct Poll {
    std::string number;
    v1::Polling settings;
    v1::Priority priority;
    std::unique_ptr<Transmission> code;
    // Keeps other codes off the answer, and tells if something went out over it.
    Claim floor;
    Subscription answer;
    runtime::Timer limit;
  };

  void ReviewIn(absl::Duration delay);
  void Review();
  // `pressing` polls use the pauses of a conversation too.
  bool IsIdle(bool pressing) const;
  void RaiseBlocked(const v1::Polling& settings);
  void Send(const std::string& pattern, std::function<void(bool sent)> done);
  void AwaitAnswer();
  void OnAnswer();
  void OnSilence();
  // `made` says that it got an answer, or surely would have.
  void Finish(bool made);

  Context& context_;
  RuleTable& rules_;
  AlarmBook& alarms_;
  Workers& workers_;
  Channel& channel_;
  std::optional<Poll> poll_;
  // Since when a poll has been due and none was made.
  std::optional<absl::Duration> held_since_;
  bool alarm_raised_ = false;
  runtime::Timer review_;
  Subscription changes_;
};

}  // namespace pentone::manager
