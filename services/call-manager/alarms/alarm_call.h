#pragma once

#include <string>

#include "alarms/alarm_book.h"
#include "phone/phone_call.h"

namespace pentone::manager {

// The script of one telephone call for an alarm: repeats the message, connects the listener to the
// radio, and takes their acknowledgement.
class AlarmCall {
 public:
  // Dials. `memo` is a recording's id, or empty.
  AlarmCall(Context& context, AlarmBook& book, PhoneCall& call, const v1::Alarm& alarm,
            const std::string& line, std::string memo);

 private:
  void OnAnswered();
  void SayMessage();
  void SayMemo();
  void SendCode();
  void Pause();
  void Invite();
  void EndIn(absl::Duration time);
  void OnKey(char key);

  Context& context_;
  AlarmBook& book_;
  PhoneCall& call_;
  const v1::Alarm alarm_;
  const v1::AlarmPlan plan_;
  const std::string memo_;
  runtime::Timer repeating_;
  runtime::Timer next_;
  std::string keys_;
  Subscription listening_;
};

}  // namespace pentone::manager
