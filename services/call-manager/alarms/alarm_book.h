#pragma once

#include <deque>
#include <functional>
#include <list>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "core/rule_table.h"
#include "core/transmission.h"

namespace pentone::manager {

// A zone's alarms: raises them from codes, acknowledges them to the radio, and keeps each until a
// dispatcher has closed it.
class AlarmBook {
 public:
  AlarmBook(Context& context, RuleTable& rules, const v1::ZoneCalls& saved);

  void Configure();

  // `draft` has its label and channel, and whatever else is known of its cause. One that is like an
  // alarm which is not yet acknowledged counts as that again.
  void Raise(v1::Alarm draft);
  // Runs `act`, and returns whether it raised an alarm. That then concerns this subscriber.
  bool Concerning(const std::string& subscriber, const std::function<void()>& act);
  // Takes up those that it has not heard of.
  void Adopt(const v1::ZoneCalls& strays);

  // `about` has the desk and the user, or the telephone call.
  absl::StatusOr<v1::Alarm> Acknowledge(const std::string& id, const std::string& by,
                                        const v1::Event& about);
  absl::StatusOr<v1::Alarm> Close(const std::string& id, const std::string& note,
                                  const v1::Event& about);

  // Of those that are not closed; or null.
  v1::Alarm* FindIf(const std::function<bool(const v1::Alarm&)>& fits);
  v1::Alarm* Find(const std::string& id);
  // Oldest first.
  std::vector<std::string> Escalating() const;
  // The default instance if it has none.
  const v1::AlarmPlan& PlanOf(const v1::Alarm& alarm) const;

  // To be called after changing an alarm.
  void Changed();
  void Journal(v1::Event::Type type, const v1::Alarm& alarm, const v1::Event& more = {});
  void AddTo(v1::ZoneCalls& snapshot) const;

  // An alarm may be in the middle of its change.
  Signal<> changed;

 private:
  struct Open {
    v1::Alarm alarm;
    std::unique_ptr<Transmission> transmission;
    // Runs after an acknowledgement, during which no other is sent.
    runtime::Timer rest;
  };

  void Hear(const v1::AlarmPlan& plan, const v1::ToneEvent& heard, const std::string& digits);
  Open* FindLike(const v1::Alarm& draft);
  void MakeRoom();
  void Transmit(Open& open);
  absl::Status NotOpen(const std::string& id) const;

  Context& context_;
  RuleTable& rules_;
  std::deque<v1::Alarm> closed_;
  std::list<Open> open_;
  std::string concerning_;
  uint64_t raised_ = 0;
};

}  // namespace pentone::manager
