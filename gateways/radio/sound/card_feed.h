#pragma once

#include <span>

#include "audio/drift.h"

namespace pentone::radio {

// Makes a sound card's samples from frames, slightly faster or slower as the card's clock needs.
class CardFeed {
 public:
  // The silence that a card is given before the first frame, as a margin against hold-ups.
  static constexpr absl::Duration kCushion = absl::Milliseconds(60);

  explicit CardFeed(audio::VariableResampler resampler) : resampler_(std::move(resampler)) {}

  // `queued` is what the card still has to play. The result is valid until the next call.
  std::span<const float> Convert(std::span<const float> frame, absl::Duration queued) {
    drift_.Observe(queued);
    return resampler_.Push(frame, drift_.speed());
  }

 private:
  audio::VariableResampler resampler_;
  audio::DriftControl drift_{kCushion * 2 / 3, kCushion};
};

}  // namespace pentone::radio
