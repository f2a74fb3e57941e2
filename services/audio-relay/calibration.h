#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "relay.h"

namespace pentone::relay {

// Asks a loudspeaker line's gateway to calibrate it, and returns its status from before that.
absl::StatusOr<v1::ChannelStatus> CalibrateLoudspeaker(Relay& relay, const std::string& id);

}  // namespace pentone::relay
