#pragma once

#include "pentone/v1/site.pb.h"
#include "runtime/workers.h"
#include "sound/audio_device.h"

namespace pentone::radio {

// The radios in range of a channel that exists only here. They learn nothing from the services but
// what they decode from the air. Speech is made by `workers`.
absl::StatusOr<std::unique_ptr<AudioDevice>> OpenSimulatedRadios(runtime::Clock& clock,
                                                                 runtime::Workers& workers,
                                                                 const v1::Channel& channel,
                                                                 const v1::CallSettings& calls,
                                                                 AudioDevice::Listener& listener);

}  // namespace pentone::radio
