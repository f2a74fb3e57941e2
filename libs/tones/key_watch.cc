#include "tones/key_watch.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tones/detector.h"
#include "tones/dtmf_key.h"
#include "tones/spectrum.h"
#include "tones/standards.h"

namespace pentone::tones {
namespace {

// The shortest press, 40 ms, fills at least one window.
constexpr size_t kWatchHop = Milliseconds(10);
constexpr size_t kWatchWindow = Milliseconds(30);
constexpr double kQuietestWatchedPower = 1e-6;
constexpr double kWatchedOffset = 0.03;
constexpr double kWatchedTwist = 25;  // 14 dB.
constexpr double kEvidenceToBegin = 12;
constexpr double kEvidenceToGoOn = 9;

int StrongestOf(const Spectrum& spectrum, const std::array<double, 4>& group) {
  std::array<double, 4> powers;
  std::ranges::transform(group, powers.begin(), [&](double hz) {
    return spectrum.Strongest(Band::Around(hz, kWatchedOffset * hz)).power;
  });
  return std::ranges::max_element(powers) - powers.begin();
}

}  // namespace

bool KeyWatch::Push(std::span<const float> samples) {
  bool heard = false;
  window_.resize(kWatchWindow);
  for (; samples.size() >= kWatchHop; samples = samples.subspan(kWatchHop)) {
    std::copy_n(samples.begin(), kWatchHop,
                std::shift_left(window_.begin(), window_.end(), kWatchHop));
    down_ = HearsKey();
    heard |= down_;
  }
  return heard;
}

bool KeyWatch::HearsKey() const {
  const float energy = std::inner_product(window_.begin(), window_.end(), window_.begin(), 0.f);
  if (energy < kQuietestWatchedPower * kWatchWindow) return false;
  const Spectrum spectrum(window_, kVoiceBand);
  const std::optional<KeyTones> tones = MeasureKey(
      4 * StrongestOf(spectrum, kDtmfRowHz) + StrongestOf(spectrum, kDtmfColumnHz), spectrum);
  if (!tones) return false;
  const double twist = tones->high.power / tones->low.power;
  if (std::max(twist, 1 / twist) > kWatchedTwist ||
      std::max(std::abs(tones->low_offset), std::abs(tones->high_offset)) > kWatchedOffset) {
    return false;
  }
  const double evidence = KeyEvidence(*tones, 0, 0);
  if (down_) return evidence >= kEvidenceToGoOn;
  return evidence >= kEvidenceToBegin &&
         !IsPartOfVowel(*tones, Spectrum(window_, {200, 2200}, Spectrum::Taper::kHann));
}

}  // namespace pentone::tones
