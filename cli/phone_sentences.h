#pragma once

#include <string>

#include "pentone/v1/event.pb.h"

namespace pentone::cli {

// An event of messages, telephones, alarms, rules or polling, in words. Empty for any other.
std::string PhoneOrAlarmSentence(const v1::Event& event);

}  // namespace pentone::cli
