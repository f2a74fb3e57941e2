#pragma once

#include <list>
#include <memory>
#include <string>

#include "alarms/alarm_book.h"
#include "alarms/memos.h"
#include "core/calendar.h"
#include "core/points.h"

namespace pentone::manager {

// Runs the site's rules: a trigger, and its actions in order. A rule that is running goes on after
// a restart.
class Automation {
 public:
  Automation(Context& context, RuleTable& rules, Points& points, Calendar& calendar,
             AlarmBook& alarms, const Memos& memos, const v1::ZoneCalls& saved);

  void Configure();
  // `about` says who asked.
  absl::Status Start(const std::string& rule, const v1::Event& about);
  // Starts the rules of every open input that reports on the channel.
  void ReportOpenInputs(const std::string& channel);

  void AddTo(v1::ZoneCalls& snapshot) const;

 private:
  struct Run {
    v1::RuleRun state;
    v1::Rule rule;
    // How many more rules its first cause may start.
    std::shared_ptr<int> allowance;
    bool waiting = false;
    std::unique_ptr<Transmission> transmission;
    runtime::Timer timer;
    runtime::Timer idle;
    Subscription status;
  };
  using Place = std::list<Run>::iterator;

  std::vector<const v1::Rule*> Mine() const;
  void Begin(const v1::Rule& rule, v1::Event about, const std::string& address = "");
  void BeginUnlessRunning(const v1::Rule& rule);
  void OnPoint(const std::string& id);
  void Cancel(const std::function<bool(const Run&)>& fits, const char* reason);

  // Carries out actions until one takes time.
  void Advance(Place run);
  void Next(Place run);
  // Returns whether the action is done.
  bool Do(Place run, const v1::Action& action);
  void Transmit(Place run, const Sound& sound);
  void Wait(Place run, const v1::Action& action);
  void RaiseAlarm(const Run& run, const std::string& plan);
  void Journal(v1::Event::Type type, const v1::Rule& rule, v1::Event about,
               const char* reason = "");

  Context& context_;
  RuleTable& rules_;
  Points& points_;
  AlarmBook& alarms_;
  const Memos& memos_;
  std::list<Run> runs_;
  // The run whose `hear` is being carried out.
  const Run* cause_ = nullptr;
  std::vector<Subscription> triggers_;
};

}  // namespace pentone::manager
