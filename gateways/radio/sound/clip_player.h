#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "runtime/clock.h"
#include "sound/audio_device.h"

namespace pentone::radio {

// Plays a clip to a listener in real time, as one received transmission.
class ClipPlayer {
 public:
  ClipPlayer(runtime::Clock& clock, AudioDevice::Listener& listener)
      : listener_(listener), ticker_(clock, kFrameTime, [this] { Tick(); }) {}

  // It must not be playing. `done` may start the next.
  void Play(std::vector<float> clip, absl::Duration delay, std::function<void()> done) {
    clip_ = std::move(clip);
    played_ = 0;
    done_ = std::move(done);
    ticker_.Start(delay);
  }

  bool playing() const { return ticker_.running(); }

 private:
  void Tick() {
    const size_t count = std::min(kFrameSamples, clip_.size() - played_);
    listener_.OnAudio(std::span(clip_).subspan(played_, count));
    played_ += count;
    if (played_ < clip_.size()) return;
    ticker_.Stop();
    listener_.OnAudioEnded();
    std::exchange(done_, nullptr)();
  }

  AudioDevice::Listener& listener_;
  std::vector<float> clip_;
  size_t played_ = 0;
  std::function<void()> done_;
  runtime::Ticker ticker_;
};

}  // namespace pentone::radio
