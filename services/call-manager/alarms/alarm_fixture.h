#pragma once

// For tests: the depot of PhoneFixture, with alarms.

#include "phone/phone_fixture.h"

namespace pentone::manager {

class AlarmFixture : public PhoneFixture {
 protected:
  // On channel 1, with these settings too.
  v1::AlarmPlan& AddPlan(const std::string& yaml = "lines: [a]") {
    Add(site_, "messages: [{id: down, text: A worker is down on the floor.}]");
    v1::AlarmPlan& plan = *site_.add_alarm_plans();
    Add(plan, R"({id: help, channel: 1, code: 292KK,
                  labels: [{digits: 01, label: Man down, message: down}, {digits: 02, label: Attack}]})");
    Add(plan, yaml);
    return plan;
  }

  // The newest of those that are not acknowledged, or else of the others.
  v1::Alarm alarm() { return desk().alarms().at(0); }
  std::vector<double> AlarmTimes() const { return TimesOf(v1::Event::ALARM_RAISED); }

  template <class Request>
  absl::Status OnAlarm(const std::string& id, const std::string& yaml = "desk: main") {
    Request request;
    Add(request, yaml);
    request.set_id(id);
    return Send(request);
  }
  absl::Status Acknowledge() { return OnAlarm<v1::AcknowledgeAlarmRequest>(alarm().id()); }
  absl::Status Close() {
    return OnAlarm<v1::CloseAlarmRequest>(alarm().id(), "{desk: main, note: Found}");
  }
};

}  // namespace pentone::manager
