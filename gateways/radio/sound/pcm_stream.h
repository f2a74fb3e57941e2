#pragma once

#include <string>
#include <string_view>

#include "audio/resampler.h"
#include "pentone/v1/channel.pb.h"
#include "runtime/event_loop.h"
#include "sound/audio_device.h"
#include "sound/pcm_layout.h"

namespace pentone::radio {

// Between raw samples at any rate and audio at `rate`, in both directions.
class PcmStream {
 public:
  static absl::StatusOr<std::unique_ptr<PcmStream>> Create(runtime::Clock& clock,
                                                           const v1::PcmAudio& settings, int rate,
                                                           AudioDevice::Listener& listener);

  // Takes whole strides for the listener. After 400 ms without any, the audio has ended.
  void Receive(std::string_view bytes);

  std::string Encode(std::span<const float> frame) { return layout_.Write(up_.Push(frame)); }
  // The rest of a transmission.
  std::string Flush() { return layout_.Write(up_.Flush()); }

  size_t stride() const { return layout_.stride(); }

 private:
  PcmStream(runtime::Clock& clock, const PcmLayout& layout, audio::Resampler down,
            audio::Resampler up, AudioDevice::Listener& listener)
      : clock_(clock),
        layout_(layout),
        down_(std::move(down)),
        up_(std::move(up)),
        listener_(listener) {}

  runtime::Clock& clock_;
  const PcmLayout layout_;
  audio::Resampler down_;
  audio::Resampler up_;
  AudioDevice::Listener& listener_;
  runtime::Timer silence_;
};

// The two ways that such a stream travels. Neither sends anything while unkeyed.
absl::StatusOr<std::unique_ptr<AudioDevice>> OpenPcmUdp(runtime::EventLoop& loop,
                                                        const std::string& channel,
                                                        const v1::PcmAudio& settings, int rate,
                                                        AudioDevice::Listener& listener);
absl::StatusOr<std::unique_ptr<AudioDevice>> OpenPcmPipes(runtime::Clock& clock,
                                                          const v1::PcmAudio& settings, int rate,
                                                          AudioDevice::Listener& listener);

}  // namespace pentone::radio
