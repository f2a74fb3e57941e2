#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "pentone/v1/site.pb.h"

namespace pentone::site {

// The messages that every site has, in English unless it lists them.
inline constexpr char kEmergencyCallMessage[] = "emergency-call";
inline constexpr char kPriorityCallMessage[] = "priority-call";
inline constexpr char kAlarmMessage[] = "alarm";
inline constexpr char kInvitationMessage[] = "alarm-invitation";
inline constexpr char kTestMessage[] = "test";
inline constexpr char kSirenMessage[] = "siren";
inline std::string BellMessage(int bell) { return "bell-" + std::to_string(bell); }

// Adds those of them that the site can use and does not list.
void AddBuiltInMessages(v1::Site& site);

// What plays in place of a fire message that is missing. `site` has its defaults.
std::string FallbackMessage(const v1::Site& site);

inline bool NeedsRecording(const v1::VoiceMessage& message) {
  return message.text().empty() && message.signal() == v1::VoiceMessage::SIGNAL_UNSPECIFIED;
}
// About how long its text or its signal lasts. With neither, it is not known.
std::optional<absl::Duration> LengthOf(const v1::VoiceMessage& message);
// Those of the stored recordings, by message.
using MessageLengths = std::map<std::string, absl::Duration>;

struct MessageUse {
  // Such as `phone_patches[0].day.greeting`.
  std::string field;
  std::string message;
};

// Every setting that names a message.
std::vector<MessageUse> MessageUses(const v1::Site& site);

}  // namespace pentone::site
