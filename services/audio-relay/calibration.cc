#include "calibration.h"

namespace pentone::relay {

absl::StatusOr<v1::ChannelStatus> CalibrateLoudspeaker(Relay& relay, const std::string& id) {
  const Channel* channel = relay.Find(id);
  if (channel == nullptr) return relay.UnknownChannel(id);
  if (!channel->settings().loudspeaker().has_probe())
    return absl::FailedPreconditionError("channel " + id + " has no `loudspeaker.probe`");
  if (channel->gateway() == nullptr)
    return absl::UnavailableError("no gateway serves channel " + id);
  channel->gateway()->message().add_calibrate(id);
  return channel->status();
}

}  // namespace pentone::relay
