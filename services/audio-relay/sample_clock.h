#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "runtime/frame_clock.h"

namespace pentone::relay {

// One unbroken `AudioFrame.sample` for frames from changing senders. It keeps each sender's gaps,
// so that what was lost is concealed and not closed up.
class SampleClock {
 public:
  // The position of a frame that its sender has put at `theirs`.
  uint64_t Place(uint64_t theirs) {
    const std::optional<uint64_t> last = std::exchange(theirs_, theirs);
    if (last) next_ += runtime::FramesLost(*last, theirs) * runtime::kSampleClockPerFrame;
    return std::exchange(next_, next_ + runtime::kSampleClockPerFrame);
  }
  // The frames that follow are another sender's.
  void Break() { theirs_.reset(); }
  uint64_t next() const { return next_; }

 private:
  std::optional<uint64_t> theirs_;
  uint64_t next_ = 0;
};

}  // namespace pentone::relay
