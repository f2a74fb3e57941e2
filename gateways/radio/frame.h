#pragma once

#include <cmath>

#include "audio/opus.h"
#include "runtime/frame_clock.h"

namespace pentone::radio {

// Inside the gateway, a radio's audio is mono at this rate.
inline constexpr int kRate = audio::kNarrowbandRate;
inline constexpr size_t kFrameSamples = audio::FrameSamples(kRate);
using runtime::kFrameTime;

inline size_t SamplesIn(absl::Duration time) { return time * kRate / absl::Seconds(1); }
inline float AmplitudeOf(double db) { return std::pow(10, db / 20); }

}  // namespace pentone::radio
