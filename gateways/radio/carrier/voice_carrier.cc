#include "carrier/carrier.h"
#include "frame.h"

namespace pentone::radio {
namespace {

class VoiceCarrier final : public Carrier {
 public:
  VoiceCarrier(double level_db, absl::Duration hang_time)
      : least_rms_(AmplitudeOf(level_db)), hang_(SamplesIn(hang_time)) {}

  bool Hear(std::span<const float> samples) override {
    for (const double sample : samples) {
      sum_ += sample;
      squares_ += sample * sample;
      if (left_ > 0) --left_;
      if (++count_ < kFrameSamples) continue;
      // Without the mean, since a receiver that is off frequency gives a steady offset.
      const double variance = (squares_ - sum_ * sum_ / count_) / count_;
      if (variance >= least_rms_ * least_rms_) left_ = hang_ + 1;
      sum_ = squares_ = count_ = 0;
    }
    return left_ > 0;
  }

  // A word, or a weak first tone, starts below the level.
  size_t lateness() const override { return SamplesIn(absl::Milliseconds(120)); }

  void Reset() override { sum_ = squares_ = count_ = left_ = 0; }

 private:
  const double least_rms_;
  const size_t hang_;
  double sum_ = 0;
  double squares_ = 0;
  size_t count_ = 0;
  size_t left_ = 0;
};

}  // namespace

std::unique_ptr<Carrier> MakeVoiceCarrier(double level_db, absl::Duration hang_time) {
  return std::make_unique<VoiceCarrier>(level_db, hang_time);
}

}  // namespace pentone::radio
