#pragma once

#include "pentone/v1/channel.pb.h"
#include "runtime/workers.h"
#include "sound/audio_device.h"

namespace pentone::radio {

// Receives from one file and transmits into another. The first is read by `workers`.
absl::StatusOr<std::unique_ptr<AudioDevice>> OpenFiles(runtime::Clock& clock,
                                                       runtime::Workers& workers,
                                                       const v1::FileAudio& settings,
                                                       AudioDevice::Listener& listener);

}  // namespace pentone::radio
