// Keeps a queue between two clocks from growing or running dry.

#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

struct SpeexResamplerState_;

namespace pentone::audio {

// Says how fast to empty a queue so that its lowest level stays what it was at first, or is brought
// between two bounds.
class DriftControl {
 public:
  DriftControl(absl::Duration low, absl::Duration high) : low_(low), high_(high) {}

  // Once a frame: how long a frame that is queued now will wait.
  void Observe(absl::Duration level);

  // Another stream begins.
  void Reset() { *this = {low_, high_}; }

  // Within 500 ppm of 1, a twentieth of the tightest tolerance of a signalling tone.
  double speed() const { return speed_; }

 private:
  absl::Duration low_;
  absl::Duration high_;
  absl::Duration lowest_ = absl::InfiniteDuration();
  std::optional<absl::Duration> target_;
  int observed_ = 0;
  double speed_ = 1;
};

// Converts audio for a device with a clock of its own, at a speed that may change
// without a click. Not thread-safe.
class VariableResampler {
 public:
  static absl::StatusOr<VariableResampler> Create(int from_rate, int to_rate);

  // The result is valid until the next call.
  std::span<const float> Push(std::span<const float> samples, double speed);

 private:
  using State = std::unique_ptr<SpeexResamplerState_, void (*)(SpeexResamplerState_*)>;
  VariableResampler(State state, int from_rate, int to_rate)
      : state_(std::move(state)), from_rate_(from_rate), to_rate_(to_rate) {}

  State state_;
  int from_rate_;
  int to_rate_;
  int numerator_ = 0;
  std::vector<float> output_;
};

}  // namespace pentone::audio
