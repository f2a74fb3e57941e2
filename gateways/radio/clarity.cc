#include "clarity.h"

#include <algorithm>
#include <numeric>

#include "frame.h"
#include "tones/spectrum.h"

namespace pentone::radio {

// Long enough to resolve the harmonics of a low voice.
constexpr size_t kClarityWindow = 2 * kFrameSamples;
constexpr size_t kNoiseFrames = 20;
constexpr size_t kQuietestFrames = 5;
// 3 dB a second.
constexpr double kSignalDecay = 0.986;
constexpr float kLeastClarity = -20;
constexpr float kMostClarity = 80;

float Clarity::Measure(std::span<const float> frame) {
  // A closed squelch has no noise, and is not clear for that.
  if (std::ranges::all_of(frame, [&](float sample) { return sample == frame[0]; }))
    return kLeastClarity;
  window_.insert(window_.end(), frame.begin(), frame.end());
  window_.erase(window_.begin(), window_.end() - std::min(window_.size(), kClarityWindow));
  constexpr tones::Band kBand = tones::kVoiceBand;
  const tones::Spectrum spectrum(window_, kBand, tones::Spectrum::Taper::kHann);
  const double noise_now = spectrum.Noise(kBand) * (kBand.high - kBand.low) / spectrum.resolution();
  signal_ = std::max(signal_ * kSignalDecay, spectrum.Total(kBand) - noise_now);

  noises_.push_back(noise_now);
  if (noises_.size() > kNoiseFrames) noises_.pop_front();
  std::vector<double> quietest(std::min(noises_.size(), kQuietestFrames));
  std::ranges::partial_sort_copy(noises_, quietest);
  const double noise = std::reduce(quietest.begin(), quietest.end()) / quietest.size();
  if (!(noise > 0 && signal_ > 0)) return kLeastClarity;
  return std::clamp<float>(10 * std::log10(signal_ / noise), kLeastClarity, kMostClarity);
}

}  // namespace pentone::radio
