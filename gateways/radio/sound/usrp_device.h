#pragma once

#include "guard/guard.h"
#include "pentone/v1/channel.pb.h"
#include "runtime/event_loop.h"
#include "sound/audio_device.h"

namespace pentone::radio {

// A USRP peer over UDP. It sends nothing while unkeyed, since some peers key on any audio.
absl::StatusOr<std::unique_ptr<AudioDevice>> OpenUsrp(runtime::EventLoop& loop, Guard& guard,
                                                      const v1::Channel& channel,
                                                      AudioDevice::Listener& listener);

}  // namespace pentone::radio
