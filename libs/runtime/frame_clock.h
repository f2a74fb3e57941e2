#pragma once

#include <cstdint>

#include "absl/time/time.h"

namespace pentone::runtime {

// What the API fixes for every AudioFrame.
inline constexpr absl::Duration kFrameTime = absl::Milliseconds(20);
inline constexpr int kSampleClockRate = 48000;
inline constexpr uint64_t kSampleClockPerFrame = 960;

// How many frames are missing between two of one transmission. A jump of over half a second, or
// backwards, is a clock that was reset, and no loss.
constexpr uint64_t FramesLost(uint64_t earlier_sample, uint64_t later_sample) {
  const uint64_t steps = (later_sample - earlier_sample) / kSampleClockPerFrame;
  return steps >= 2 && steps <= 26 ? steps - 1 : 0;
}

}  // namespace pentone::runtime
