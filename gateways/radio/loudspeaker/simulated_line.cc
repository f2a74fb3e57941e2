#include "loudspeaker/simulated_line.h"

#include <algorithm>

namespace pentone::radio {

constexpr absl::Duration kModelDelay = absl::Milliseconds(120);
// The amplifier clips 2 dB short of full scale, and has about 1 % of distortion just below that.
constexpr float kModelClipsAt = 0.8;
constexpr float kModelCubic = 0.06;
constexpr float kModelShortLoad = 3;
// Its peak.
constexpr float kModelNoise = 3e-4;

SimulatedLine::SimulatedLine(int rate, Listener& listener)
    : listener_(listener), delayed_(kModelDelay * rate / absl::Seconds(1)) {}

void SimulatedLine::SetDamage(const v1::SimulatedLoudspeaker& settings) {
  load_ = settings.damage() == v1::SimulatedLoudspeaker::SHORTED ? kModelShortLoad
          : settings.damage() == v1::SimulatedLoudspeaker::CUT   ? 1 - settings.lost_percent() / 100
                                                                 : 1;
}

void SimulatedLine::SetKeyed(bool keyed) {
  if (!keyed) std::ranges::fill(delayed_, 0);
}

void SimulatedLine::Play(std::span<const float> frame) {
  std::vector<float> returned(frame.begin(), frame.end());
  for (float& sample : returned) {
    const float driven = std::clamp(sample, -kModelClipsAt, kModelClipsAt);
    const float current = load_ * driven * (1 - kModelCubic * driven * driven);
    const float noise = 2.0 * noise_() / std::minstd_rand::max() - 1;
    sample = kReturnGain * std::exchange(delayed_[next_], current) + kModelNoise * noise;
    if (++next_ == delayed_.size()) next_ = 0;
  }
  listener_.OnAudio(returned);
}

}  // namespace pentone::radio
