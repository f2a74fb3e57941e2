// The signal processing of a loudspeaker line's probe.

#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/time/time.h"

namespace pentone::radio {

// What one probe found at its frequency, as peaks of full scale.
struct ProbeReading {
  double level = 0;
  // The most that was there outside the burst, and so how far `level` may be off.
  double interference = 0;
};

// One probe: a faded burst, and the search for it in the line's return. The return may be up to
// 400 ms late, and its clock up to 700 ppm off.
class ProbeTone {
 public:
  // A wait for the line's relay, the burst, and the wait for its return.
  static constexpr absl::Duration kLength = absl::Milliseconds(660);

  ProbeTone(int rate, double hz, double amplitude);

  // Adds its next samples to these.
  void MixInto(std::span<float> samples);
  void Hear(std::span<const float> samples);

  // Whether kLength has been mixed, and heard.
  bool sent() const { return sent_ >= length_; }
  bool heard() const { return heard_ >= length_; }

  // Nothing if too little has been heard.
  std::optional<ProbeReading> Read() const;

 private:
  std::vector<double> Levels() const;

  const int rate_;
  const double hz_;
  const double amplitude_;
  const int64_t length_;
  int64_t sent_ = 0;
  int64_t heard_ = 0;
  // The return, shifted from `hz_` to 0 Hz and at a low rate.
  std::vector<std::complex<double>> baseband_;
};

}  // namespace pentone::radio
