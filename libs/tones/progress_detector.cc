#include "tones/progress_detector.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "tones/detector.h"
#include "tones/spectrum.h"

namespace pentone::tones {
namespace {

constexpr absl::Duration kProgressStep = absl::Milliseconds(10);
constexpr size_t kProgressBlock = Milliseconds(10);
constexpr size_t kProgressWindow = Milliseconds(20);
// Long enough to part 440 Hz from 480 Hz.
constexpr size_t kProgressStretch = Milliseconds(70);
constexpr Band kProgressBand = {300, 650};
constexpr Band kProgressSkirts = {240, 720};

// Powers are squared amplitudes, which is twice the mean square.
constexpr double kQuietestProgress = 6e-5;  // -45 dBFS.
constexpr double kLeastShareInBand = 0.75;
constexpr double kLeastProgressPurity = 0.8;
constexpr double kPitchToleranceHz = 12;
constexpr double kPowerTolerance = 2;
constexpr double kLoudestPause = 0.05;  // Of the tone's power.
constexpr double kCadenceTolerance = 0.125;
constexpr absl::Duration kLongestBlip = absl::Milliseconds(30);
constexpr absl::Duration kLongestDropout = absl::Milliseconds(30);
constexpr absl::Duration kDisturbanceInBusy = absl::Milliseconds(50);
constexpr absl::Duration kDisturbanceInRinging = absl::Milliseconds(150);

double PowerOf(std::span<const float> samples) {
  return 2 * std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.f) /
         samples.size();
}

// Edges are found to within a step.
absl::Duration Slack(absl::Duration length) {
  return length * kCadenceTolerance + 1.5 * kProgressStep;
}

bool IsAbout(absl::Duration measured, absl::Duration length) {
  return absl::AbsDuration(measured - length) <= Slack(length);
}

}  // namespace

const std::vector<Cadence>& DefaultCadences() {
  using absl::Milliseconds;
  static const std::vector<Cadence> kCadences = {
      {Progress::kRinging, Milliseconds(1000), Milliseconds(4000)},
      {Progress::kRinging, Milliseconds(1000), Milliseconds(5000)},
      {Progress::kBusy, Milliseconds(400), Milliseconds(400)},
      {Progress::kBusy, Milliseconds(500), Milliseconds(500)},
      {Progress::kBusy, Milliseconds(240), Milliseconds(240)},
      {Progress::kBusy, Milliseconds(160), Milliseconds(480)},
  };
  return kCadences;
}

ProgressDetector::ProgressDetector(std::vector<Cadence> cadences)
    : cadences_(std::move(cadences)), steady_after_(absl::Seconds(1)), window_(kProgressWindow) {
  for (const Cadence& cadence : cadences_)
    steady_after_ = std::max(steady_after_, cadence.on + Slack(cadence.on));
}

void ProgressDetector::Push(std::span<const float> samples) {
  for (; samples.size() >= kProgressBlock; samples = samples.subspan(kProgressBlock)) {
    Advance(samples.first(kProgressBlock));
    tone_ = Judge();
  }
}

void ProgressDetector::Advance(std::span<const float> block) {
  std::ranges::copy(block, std::shift_left(window_.begin(), window_.end(), kProgressBlock));
  const double power = PowerOf(window_);
  // An echo of the tone is part of its pause.
  const bool faint = last_.steady && last_.pitch && power < kLoudestPause * last_.pitch->power &&
                     tone_ != Progress::kDial && last_.off < absl::Seconds(1);
  if (power > kQuietestProgress && !faint &&
      Spectrum(window_, kProgressSkirts).Total(kProgressSkirts) > kLeastShareInBand * power) {
    return ExtendTone(block);
  }
  run_ = absl::ZeroDuration();
  stretch_.clear();
  last_.off += kProgressStep;
  if (last_.pitch && power > kLoudestPause * last_.pitch->power) last_.disturbed += kProgressStep;
}

void ProgressDetector::ExtendTone(std::span<const float> block) {
  run_ += kProgressStep;
  if (last_.on > absl::ZeroDuration() && last_.off <= kLongestDropout) {
    last_.on += last_.off + kProgressStep;
    last_.off = last_.disturbed = absl::ZeroDuration();
  } else if (run_ <= kLongestBlip) {
    last_.off += kProgressStep;
  } else {
    // The windows overlap, which draws a tone out by a step.
    last_.off -= kLongestBlip - kProgressStep;
    before_ = last_;
    last_ = {.on = run_ - kProgressStep};
  }
  // The first block and the last may be only partly filled.
  if (run_ == kProgressStep) return;
  if (stretch_.size() >= kProgressStretch) JudgeStretch();
  stretch_.insert(stretch_.end(), block.begin(), block.end());
}

void ProgressDetector::JudgeStretch() {
  const double power = PowerOf(stretch_);
  const Spectrum spectrum(std::exchange(stretch_, {}), kProgressBand);
  const Peak first = spectrum.Strongest(kProgressBand);
  const Peak second =
      spectrum.Strongest(kProgressBand, {Band::Around(first.hz, 1.2 * spectrum.resolution())});
  const double both = first.power + second.power;
  const Pitch pitch = {(first.hz * first.power + second.hz * second.power) / both, power};
  const bool pure = both > kLeastProgressPurity * power;
  if (last_.pitch && !last_.steady && pure) {
    // A tone may follow speech without a pause.
    before_ = {};
    last_ = {.on = kProgressStep * (kProgressStretch / kProgressBlock)};
  }
  if (!last_.pitch) last_.pitch = pitch;
  last_.steady &=
      pure && std::abs(pitch.hz - last_.pitch->hz) < kPitchToleranceHz &&
      std::max(power / last_.pitch->power, last_.pitch->power / power) < kPowerTolerance;
}

// Whether the last period has fitted until now.
bool ProgressDetector::IsLastSoFar(const Cadence& cadence) const {
  if (!last_.steady) return false;
  if (last_.off <= kLongestDropout) return last_.on <= cadence.on + Slack(cadence.on);
  return last_.pitch && IsAbout(last_.on, cadence.on) &&
         last_.off <= cadence.off + Slack(cadence.off) + kLongestBlip &&
         last_.disturbed <=
             (cadence.tone == Progress::kBusy ? kDisturbanceInBusy : kDisturbanceInRinging);
}

bool ProgressDetector::Holds(const Cadence& cadence) const {
  if (!IsLastSoFar(cadence)) return false;
  const bool follows = before_.steady && before_.pitch && IsAbout(before_.on, cadence.on) &&
                       IsAbout(before_.off, cadence.off);
  if (tone_ == cadence.tone && follows) return true;
  if (cadence.tone == Progress::kRinging) return last_.off > kLongestDropout;
  return follows && last_.pitch && before_.disturbed <= kDisturbanceInBusy &&
         last_.off >= cadence.off - Slack(cadence.off) &&
         std::abs(last_.pitch->hz - before_.pitch->hz) < kPitchToleranceHz &&
         std::abs(std::log(last_.pitch->power / before_.pitch->power)) < std::log(kPowerTolerance);
}

Progress ProgressDetector::Judge() const {
  if (last_.steady && last_.on > steady_after_ && last_.off <= kLongestDropout)
    return Progress::kDial;
  Progress found = Progress::kNone;
  for (const Cadence& cadence : cadences_) {
    if (Holds(cadence)) found = std::max(found, cadence.tone);
  }
  return found;
}

}  // namespace pentone::tones
