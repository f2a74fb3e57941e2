// Notices a DTMF key while it is down, in time to mute it.

#pragma once

#include <span>
#include <vector>

namespace pentone::tones {

// Decoder says which key was pressed once the press is over, and is strict. This only says that one
// is down, within 40 ms of its start, and errs on the side of saying so. Not thread-safe.
class KeyWatch {
 public:
  // Takes audio at kSampleRate in multiples of 10 ms. True if a key was down in it.
  bool Push(std::span<const float> samples);

 private:
  bool HearsKey() const;

  std::vector<float> window_;
  bool down_ = false;
};

}  // namespace pentone::tones
