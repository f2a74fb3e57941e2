#pragma once

#include <string>
#include <vector>

#include "pentone/v1/site.pb.h"

namespace pentone::site {

// The messages that every site has, in English unless it lists them.
inline constexpr char kEmergencyCallMessage[] = "emergency-call";
inline constexpr char kPriorityCallMessage[] = "priority-call";
inline constexpr char kAlarmMessage[] = "alarm";
inline constexpr char kInvitationMessage[] = "alarm-invitation";

// Adds those of them that the site can use and does not list.
void AddBuiltInMessages(v1::Site& site);

struct MessageUse {
  // Such as `phone_patches[0].day.greeting`.
  std::string field;
  std::string message;
};

// Every setting that names a message.
std::vector<MessageUse> MessageUses(const v1::Site& site);

}  // namespace pentone::site
