#include "modulator.h"

#include <algorithm>
#include <numbers>

#include "frame.h"

namespace pentone::radio {

using std::numbers::pi;

std::vector<float> Modulator::Shape(std::span<const float> frame, double ctcss_hz) {
  const double hz = ctcss_hz >= 60 && ctcss_hz <= 260 ? ctcss_hz : settings_.ctcss_hz;
  const double gain = AmplitudeOf(settings_.gain_db);
  const double tone = hz > 0 ? gain * AmplitudeOf(settings_.ctcss_db) : 0;
  // Loud speech is clipped short of full scale, so that the tone never is.
  const double room = std::max(1 - tone, 0.0);
  std::vector<float> shaped;
  shaped.reserve(frame.size());
  for (const double sample : frame) {
    const double voice = std::clamp(gain * (hz > 0 ? CutBass(sample) : sample), -room, room);
    shaped.push_back(voice + (hz > 0 ? std::min(tone, 1.0) * std::sin(phase_) : 0));
    phase_ = std::fmod(phase_ + 2 * pi * hz / kRate, 2 * pi);
  }
  return shaped;
}

// A Butterworth high-pass of the eighth order at 300 Hz.
double Modulator::CutBass(double sample) {
  static const double kWarped = std::tan(pi * 300 / kRate);
  static const std::array<double, 4> kDamping = {2 * std::sin(pi / 16), 2 * std::sin(3 * pi / 16),
                                                 2 * std::sin(5 * pi / 16),
                                                 2 * std::sin(7 * pi / 16)};
  // The offset keeps the memory from decaying into slow, denormal numbers.
  for (size_t i = 0; i < kDamping.size(); ++i) {
    auto& [band, low] = filter_memory_[i];
    const double slope = kDamping[i] + kWarped;
    sample = (sample + 1e-20 - slope * band - low) / (1 + slope * kWarped);
    low += 2 * kWarped * (band + kWarped * sample);
    band += 2 * kWarped * sample;
  }
  return sample;
}

}  // namespace pentone::radio
