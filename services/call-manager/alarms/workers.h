#pragma once

#include <map>
#include <memory>
#include <string>

#include "alarms/alarm_book.h"
#include "core/calendar.h"

namespace pentone::manager {

// The zone's lone workers: who is being watched, when each is due, and what their silence leads to.
class Workers {
 public:
  struct Worker {
    v1::Worker state;
    // On the clock that never jumps.
    absl::Duration due;
    std::unique_ptr<Transmission> failure;

    bool on() const { return state.state() != v1::Worker::OFF; }
  };

  Workers(Context& context, RuleTable& rules, Calendar& calendar, AlarmBook& alarms,
          const v1::ZoneCalls& saved);

  void Configure();
  // `about` says who switched it.
  absl::StatusOr<v1::Worker> Switch(const std::string& number, bool on, const v1::Event& about);

  // The worker to poll next on the channel, who may not be due yet; or null. Of those that are
  // due, one who has missed a poll goes first.
  const Worker* Next(const std::string& channel) const;
  const v1::Polling& SettingsOf(const Worker& worker) const;
  // These two do nothing for a worker who has been switched off meanwhile.
  void Answered(const std::string& number);
  void Missed(const std::string& number);
  // An event about the worker.
  v1::Event About(const std::string& number) const;

  void AddTo(v1::ZoneCalls& snapshot) const;

  // Who is next may have changed.
  Signal<> changed;

 private:
  Worker* FindOn(const std::string& number);
  void AddSwitchRules(const v1::Polling& settings, std::vector<Rule>& rules);
  void FollowTimetable();
  void FollowSetting(Worker& worker, bool added);
  void SetDue(Worker& worker, const google::protobuf::Duration& delay);
  void Fail(Worker& worker);

  Context& context_;
  RuleTable& rules_;
  Calendar& calendar_;
  AlarmBook& alarms_;
  std::map<std::string, Worker> workers_;
  Subscription minutes_;
};

}  // namespace pentone::manager
