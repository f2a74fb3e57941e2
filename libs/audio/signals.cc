#include "audio/signals.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "audio/opus.h"

namespace pentone::audio {
namespace {

constexpr double kSignalSeconds = 3;
constexpr double kTurn = 2 * std::numbers::pi;

// `wave` takes the time in seconds. The ends are faded, so that they do not click.
std::vector<float> Sampled(const std::function<double(double)>& wave) {
  std::vector<float> samples(static_cast<size_t>(kSignalSeconds * kWidebandRate));
  for (size_t i = 0; i < samples.size(); ++i) {
    const double time = static_cast<double>(i) / kWidebandRate;
    const double fade = std::min({1.0, time / 0.005, (kSignalSeconds - time) / 0.05});
    samples[i] = static_cast<float>(0.2 * fade * wave(time));
  }
  return samples;
}

// A bar's overtones are no multiples of its pitch, and die away sooner.
double Stroke(double hz, double since, double decay) {
  if (since < 0) return 0;
  return std::exp(-since / decay) * std::sin(kTurn * hz * since) +
         0.3 * std::exp(-3 * since / decay) * std::sin(kTurn * 2.76 * hz * since);
}

}  // namespace

std::vector<float> Siren() {
  return Sampled([](double time) {
    // A sweep has a whole number of cycles, so the next joins it.
    const double into = std::fmod(time, 1.0);
    return std::sin(kTurn * (1200 * into - 350 * into * into));
  });
}

std::vector<float> Gong(int strokes) {
  return Sampled([strokes](double time) {
    constexpr double kHz[] = {784, 659, 523};
    double sum = 0;
    for (int i = 0; i < std::min(strokes, 3); ++i) sum += Stroke(kHz[i], time - 0.6 * i, 0.5);
    return sum;
  });
}

std::vector<float> ElectricBell() {
  return Sampled([](double time) { return Stroke(1500, std::fmod(time, 0.05), 0.08); });
}

}  // namespace pentone::audio
