#pragma once

#include <optional>

#include "absl/time/time.h"
#include "links/protocol/channel_plan.h"

namespace pentone::links {

// How the protocol is run. All nodes of a network have the same. Plain numbers of time are slots.
// The defaults suit a medium that loses little, and on which frames do not collide.
struct Settings {
  int traffic_channels = 1;
  absl::Duration slot = absl::Milliseconds(100);
  // A control frame is repeated this long, and a turn in half duplex is as long.
  int repeats = 1;
  // How long a channel is listened to before it counts as free.
  int dwell = 10;
  // How long an answer may be on its way.
  int patience = 5;
  int part_bytes = 500;
  int passes = 3;
  int retries = 3;
  int copies = 3;
  int silence = 30;
  int sync_time = 300;
  int max_wait = 100;
  absl::Duration max_clock_error = absl::Minutes(5);
  // On a medium that hops. A node then hears only the channels that it listens to.
  std::optional<ChannelPlan> plan;
};

}  // namespace pentone::links
