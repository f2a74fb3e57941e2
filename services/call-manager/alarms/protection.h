#pragma once

#include <map>
#include <string>

#include "alarms/escalation.h"
#include "alarms/poller.h"
#include "alarms/remote_control.h"
#include "pentone/v1/call_manager.pb.h"

namespace pentone::manager {

// A zone's alarms, lone workers, rules and remote control, as one feature.
class Protection {
 public:
  Protection(Context& context, RuleTable& rules, Points& points, Calendar& calendar,
             Exchange& exchange, const v1::ZoneCalls& saved);

  void Configure();
  void OnRecording(const v1::Recording& recording) { memos_.OnRecording(recording); }
  void Adopt(const v1::ZoneCalls& strays) { alarms_.Adopt(strays); }
  void AddTo(v1::ZoneCalls& snapshot) const;

  absl::StatusOr<v1::Alarm> Handle(const v1::AcknowledgeAlarmRequest& request);
  absl::StatusOr<v1::Alarm> Handle(const v1::CloseAlarmRequest& request);
  absl::StatusOr<google::protobuf::Empty> Handle(const v1::RunRuleRequest& request);
  absl::StatusOr<v1::Worker> Handle(const v1::SetPollingRequest& request);

 private:
  Context& context_;
  RuleTable& rules_;
  AlarmBook alarms_;
  Memos memos_;
  Escalation escalation_;
  Automation automation_;
  RemoteControl remote_control_;
  Workers workers_;
  // By channel.
  std::map<std::string, Poller> pollers_;
};

}  // namespace pentone::manager
