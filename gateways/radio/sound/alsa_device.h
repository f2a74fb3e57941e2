#pragma once

#include "pentone/v1/channel.pb.h"
#include "runtime/event_loop.h"
#include "sound/audio_device.h"

namespace pentone::radio {

// A sound card, with a thread for each direction that `settings` name. Each opens its side again
// whenever that fails. `rate` is that of the audio that is played and heard.
std::unique_ptr<AudioDevice> OpenAlsa(runtime::EventLoop& loop, const v1::AlsaAudio& settings,
                                      int rate, AudioDevice::Listener& listener);

}  // namespace pentone::radio
