#include "sound/pcm_stream.h"

namespace pentone::radio {

absl::StatusOr<std::unique_ptr<PcmStream>> PcmStream::Create(runtime::Clock& clock,
                                                             const v1::PcmAudio& settings, int rate,
                                                             AudioDevice::Listener& listener) {
  auto down = audio::Resampler::Create(settings.rate(), rate);
  if (!down.ok()) return down.status();
  auto up = audio::Resampler::Create(rate, settings.rate());
  if (!up.ok()) return up.status();
  return std::unique_ptr<PcmStream>(
      new PcmStream(clock, {settings.format(), settings.channels(), settings.channel()},
                    *std::move(down), *std::move(up), listener));
}

void PcmStream::Receive(std::string_view bytes) {
  listener_.OnAudio(down_.Push(layout_.Read(bytes)));
  // In two steps, so that after a hold-up the audio that has been waiting is read first.
  silence_ = clock_.After(absl::Milliseconds(370), [this] {
    silence_ = clock_.After(absl::Milliseconds(30), [this] {
      listener_.OnAudio(down_.Flush());
      listener_.OnAudioEnded();
    });
  });
}

}  // namespace pentone::radio
