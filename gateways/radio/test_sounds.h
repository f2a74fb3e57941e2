#pragma once

// Audio for the gateway's tests.

#include <complex>
#include <numbers>
#include <span>
#include <vector>

#include "frame.h"

namespace pentone::radio {

inline std::vector<float> Whistle(size_t samples, double hz = 1000, double level = 0.5) {
  std::vector<float> whistle(samples);
  for (size_t i = 0; i < samples; ++i)
    whistle[i] = level * std::sin(2 * std::numbers::pi * hz * i / kRate);
  return whistle;
}

// The peak of the tone at `hz`.
inline double LevelAt(double hz, std::span<const float> samples, int rate = kRate) {
  std::complex<double> sum;
  for (size_t i = 0; i < samples.size(); ++i)
    sum += std::polar(1.0, 2 * std::numbers::pi * hz * i / rate) * double{samples[i]};
  return 2 * std::abs(sum) / samples.size();
}

}  // namespace pentone::radio
