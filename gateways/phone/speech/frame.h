#pragma once

#include <array>
#include <cmath>
#include <numeric>

#include "absl/time/time.h"
#include "runtime/frame_clock.h"
#include "runtime/metrics.h"

namespace pentone::phone {

// 20 ms at 8 kHz.
using Frame = std::array<float, 160>;

// Rounded up.
inline int FramesIn(absl::Duration length) {
  return absl::Ceil(length, runtime::kFrameTime) / runtime::kFrameTime;
}

// Whether its RMS, apart from any offset, is above this many dB below full scale.
inline bool IsAbove(const Frame& frame, double level_db) {
  const double mean = std::reduce(frame.begin(), frame.end()) / frame.size();
  const double power = std::inner_product(frame.begin(), frame.end(), frame.begin(), 0.f);
  return power / frame.size() - mean * mean > std::pow(10, level_db / 10);
}

inline runtime::Counter LostFrames(const std::string& towards) {
  return {"pentone_phone_frames_lost_total",
          "Frames that found no room or no link.",
          {{"towards", towards}}};
}

}  // namespace pentone::phone
