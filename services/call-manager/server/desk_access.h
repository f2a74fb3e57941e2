#pragma once

#include "calls/site_calls.h"
#include "runtime/auth.h"
#include "runtime/status.h"

namespace pentone::manager {

// A token for some zones may be used at a desk whose channels are all in them.
inline absl::Status CheckDesk(const site::Config& config, const runtime::Caller& caller,
                              const std::string& id) {
  const v1::Desk* desk = config.FindDesk(id);
  if (desk == nullptr || caller.zones.empty()) return absl::OkStatus();
  for (const v1::Channel* channel : config.ChannelsOf(*desk)) {
    if (const absl::Status status = caller.MayUse(channel->zone()); !status.ok())
      return runtime::Within("desk " + id + " watches channel " + channel->id(), status);
  }
  return absl::OkStatus();
}

}  // namespace pentone::manager
