#include "audio/concealment.h"

#include <algorithm>
#include <cmath>

namespace pentone::audio {
namespace {

constexpr size_t kMostPoles = 64;
constexpr size_t kFadeSamples = 80;

// Burg's method, whose filters are always stable. Element i weighs the sample i steps back.
std::vector<double> PredictionFilter(std::span<const float> samples) {
  std::vector<double> forward(samples.begin(), samples.end());
  std::vector<double> backward = forward;
  std::vector<double> filter = {1};
  double least_energy = 1e-12;
  for (const double sample : samples) least_energy += 1e-7 * sample * sample;
  for (size_t order = 1; order <= std::min(kMostPoles, samples.size() * 2 / 5); ++order) {
    double cross = 0;
    double energy = least_energy;
    for (size_t i = order; i < samples.size(); ++i) {
      cross += forward[i] * backward[i - 1];
      energy += forward[i] * forward[i] + backward[i - 1] * backward[i - 1];
    }
    const double reflection = -2 * cross / energy;
    for (size_t i = samples.size() - 1; i >= order; --i) {
      backward[i] = backward[i - 1] + reflection * forward[i];
      forward[i] += reflection * backward[i - 1];
    }
    filter.push_back(0);
    const std::vector<double> mirror(filter.rbegin(), filter.rend());
    for (size_t i = 0; i <= order; ++i) filter[i] += reflection * mirror[i];
  }
  return filter;
}

// What would follow `past`, never louder than it.
std::vector<float> Continuation(std::span<const float> past, size_t count) {
  past = past.last(std::min(past.size(), kConcealmentContext));
  const std::vector<double> filter = PredictionFilter(past);
  double peak = 0;
  for (const double sample : past) peak = std::max(peak, std::abs(sample));
  std::vector<double> signal(past.begin(), past.end());
  std::vector<float> result(count);
  for (float& sample : result) {
    double next = 0;
    for (size_t i = 1; i < filter.size(); ++i) next -= filter[i] * signal[signal.size() - i];
    signal.push_back(next);
    sample = std::clamp(next, -peak, peak);
  }
  return result;
}

}  // namespace

std::vector<float> Conceal(std::span<const float> before, std::span<const float> after,
                           size_t count, size_t longest_bridge) {
  const size_t reach = count <= longest_bridge ? count : std::min(kFadeSamples, count / 8);
  const std::vector<float> onward = Continuation(before, reach);
  after = after.first(std::min(after.size(), kConcealmentContext));
  const std::vector<float> back = Continuation(std::vector(after.rbegin(), after.rend()), reach);
  std::vector<float> gap(count);
  for (size_t i = 0; i < reach; ++i) {
    const float weight = 1 - (i + 0.5F) / reach;
    gap[i] += weight * onward[i];
    gap[count - 1 - i] += weight * back[i];
  }
  return gap;
}

}  // namespace pentone::audio
