#include "loudspeaker/probe_tone.h"

#include <algorithm>
#include <array>
#include <numbers>

namespace pentone::radio {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

// In seconds.
constexpr double kBurstStart = 0.06;
constexpr double kBurstLength = 0.2;
constexpr double kBurstFade = 0.02;

constexpr int kBasebandRate = 500;
// In samples at that rate: a level is measured over 100 ms, every 10 ms.
constexpr int kLevelWindow = 50;
constexpr int kLevelHop = 5;
// In hops: where the strongest window is, the burst reaches no further than this.
constexpr int kBurstReach = 20;

// A sound card's speed is corrected by up to 500 ppm, and the return may have a clock of its own.
constexpr double kMostDetuning = 700e-6;
constexpr double kDetuningStepHz = 2;

double RaisedCosine(double share) { return 0.5 - 0.5 * std::cos(kTurn * share); }

}  // namespace

ProbeTone::ProbeTone(int rate, double hz, double amplitude)
    : rate_(rate),
      hz_(hz),
      amplitude_(amplitude),
      length_(kLength * rate / absl::Seconds(1)),
      baseband_(kLength * kBasebandRate / absl::Seconds(1) + 2) {}

void ProbeTone::MixInto(std::span<float> samples) {
  for (float& sample : samples) {
    const double time = static_cast<double>(sent_++) / rate_ - kBurstStart;
    const double from_edge = std::min(time, kBurstLength - time);
    if (from_edge <= 0) continue;
    const double fade = from_edge < kBurstFade ? RaisedCosine(from_edge / kBurstFade / 2) : 1;
    sample += amplitude_ * fade * std::sin(kTurn * hz_ * time);
  }
}

// Each sample is shared between two of the baseband, which keeps the programme out of it.
void ProbeTone::Hear(std::span<const float> samples) {
  const std::complex<double> step = std::polar(1.0, -kTurn * hz_ / rate_);
  std::complex<double> phase = std::polar(1.0, -kTurn * hz_ * heard_ / rate_);
  const double pace = static_cast<double>(kBasebandRate) / rate_;
  for (const double sample : samples) {
    if (heard()) return;
    const double place = heard_++ * pace;
    const auto index = static_cast<size_t>(place);
    const std::complex<double> shifted = 2 * pace * sample * phase;
    baseband_[index] += shifted * (index + 1 - place);
    baseband_[index + 1] += shifted * (place - index);
    phase *= step;
  }
}

// For each hop, the peak of the strongest tone near `hz_`.
std::vector<double> ProbeTone::Levels() const {
  const int64_t filled = heard_ * kBasebandRate / rate_;
  std::vector<double> levels((filled - kLevelWindow) / kLevelHop + 1);
  const int steps = std::ceil(hz_ * kMostDetuning / kDetuningStepHz);
  for (int step = -steps; step <= steps; ++step) {
    std::array<std::complex<double>, kLevelWindow> weights;
    for (int i = 0; i < kLevelWindow; ++i) {
      weights[i] = std::polar(RaisedCosine((i + 0.5) / kLevelWindow) * 2 / kLevelWindow,
                              kTurn * step * kDetuningStepHz * i / kBasebandRate);
    }
    for (size_t hop = 0; hop < levels.size(); ++hop) {
      std::complex<double> sum;
      for (int i = 0; i < kLevelWindow; ++i) sum += weights[i] * baseband_[hop * kLevelHop + i];
      levels[hop] = std::max(levels[hop], std::abs(sum));
    }
  }
  return levels;
}

std::optional<ProbeReading> ProbeTone::Read() const {
  if (heard_ < length_ * 9 / 10) return std::nullopt;
  const std::vector<double> levels = Levels();
  const auto strongest = std::ranges::max_element(levels);
  ProbeReading reading{.level = *strongest};
  for (auto level = levels.begin(); level != levels.end(); ++level) {
    if (std::abs(level - strongest) >= kBurstReach)
      reading.interference = std::max(reading.interference, *level);
  }
  return reading;
}

}  // namespace pentone::radio
