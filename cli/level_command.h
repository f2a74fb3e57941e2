#pragma once

#include <string>

#include "connection.h"

namespace pentone::cli {

struct LevelOptions {
  std::string channel;
  // Sets the channel's `receive_gain` by a 1 kHz tone, and does not run the meter.
  bool adjust = false;
  absl::Duration duration = absl::InfiniteDuration();
};

// `pentone level`: a meter for both directions of a channel, or automatic levelling.
absl::Status Level(Connection& connection, const LevelOptions& options);

}  // namespace pentone::cli
