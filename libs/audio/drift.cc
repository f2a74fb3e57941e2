#include "audio/drift.h"

#include <speex/speex_resampler.h>

#include <algorithm>
#include <cmath>

#include "audio/opus.h"
#include "audio/resampler.h"

namespace pentone::audio {

constexpr int kFramesPerLook = 100;
constexpr double kMostCorrection = 500e-6;
constexpr absl::Duration kFullCorrectionAt = absl::Milliseconds(10);
// speexdsp refuses a change of ratio when the product of two denominators overflows 32 bits.
constexpr int kRatioDenominator = 60000;
// Passes 20 kHz at 44,100 Hz, and alike whether the speed is above 1 or below.
constexpr int kFullBandQuality = 8;

void DriftControl::Observe(absl::Duration level) {
  lowest_ = std::min(lowest_, level);
  if (++observed_ < kFramesPerLook) return;
  if (!target_) target_ = std::clamp(lowest_, low_, high_);
  const double error = absl::FDivDuration(lowest_ - *target_, kFullCorrectionAt);
  speed_ = 1 + kMostCorrection * std::clamp(error, -1.0, 1.0);
  lowest_ = absl::InfiniteDuration();
  observed_ = 0;
}

absl::StatusOr<VariableResampler> VariableResampler::Create(int from_rate, int to_rate) {
  for (const int rate : {from_rate, to_rate}) {
    if (absl::Status status = CheckRate(rate); !status.ok()) return status;
  }
  const int quality =
      from_rate > kNarrowbandRate ? kFullBandQuality : SPEEX_RESAMPLER_QUALITY_DESKTOP;
  int error = 0;
  State state(speex_resampler_init(1, from_rate, to_rate, quality, &error),
              speex_resampler_destroy);
  if (state == nullptr) return absl::InternalError(speex_resampler_strerror(error));
  return VariableResampler(std::move(state), from_rate, to_rate);
}

std::span<const float> VariableResampler::Push(std::span<const float> samples, double speed) {
  const int numerator = std::lround(speed * kRatioDenominator * from_rate_ / to_rate_);
  if (std::exchange(numerator_, numerator) != numerator) {
    speex_resampler_set_rate_frac(state_.get(), numerator, kRatioDenominator, from_rate_, to_rate_);
  }
  output_.resize((samples.size() + 2) * kRatioDenominator / numerator);
  spx_uint32_t taken = samples.size();
  spx_uint32_t made = output_.size();
  speex_resampler_process_float(state_.get(), 0, samples.data(), &taken, output_.data(), &made);
  return std::span<const float>(output_).first(made);
}

}  // namespace pentone::audio
