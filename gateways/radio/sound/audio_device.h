#pragma once

#include <memory>
#include <span>
#include <string>

#include "frame.h"

namespace pentone::radio {

// The audio of a base station or a loudspeaker line, or of what stands in for one. It is mono, at
// kRate unless the device is opened with another. Lives on the event loop.
class AudioDevice {
 public:
  // Where a device reports. It outlives the device, and is not called while that is being opened.
  class Listener {
   public:
    virtual ~Listener() = default;
    // Any number of samples.
    virtual void OnAudio(std::span<const float> samples) = 0;
    // The audio has stopped, and what comes next is unrelated.
    virtual void OnAudioEnded() = 0;
    // Something is wrong, though the device keeps trying. Empty when it is right again.
    virtual void OnFault(const std::string& fault) = 0;
  };

  virtual ~AudioDevice() = default;

  virtual void SetKeyed(bool keyed) = 0;
  // About one frame, and never nothing, every kFrameTime while keyed.
  virtual void Play(std::span<const float> frame) = 0;
  // The relay can hear it from now on. Devices that make up their own traffic wait for this.
  virtual void OnLinked() {}
  // How long the tones of the channel's codes are.
  virtual void SetToneLength(absl::Duration /*length*/) {}
  // The channel's `jitter`.
  virtual void SetJitter(absl::Duration) {}

  // These two change only just before a call of OnFault().
  virtual bool can_receive() const { return true; }
  virtual bool can_play() const { return true; }
  // How long after Play() a frame reaches the radio.
  virtual absl::Duration lag() const { return absl::ZeroDuration(); }
};

}  // namespace pentone::radio
