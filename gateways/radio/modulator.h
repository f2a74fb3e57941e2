#pragma once

#include <array>
#include <span>
#include <vector>

namespace pentone::radio {

// The last step before a transmitter: CTCSS and gain.
class Modulator {
 public:
  struct Settings {
    double gain_db = 0;
    // 0 is none.
    double ctcss_hz = 0;
    double ctcss_db = -20;
  };

  void Adjust(const Settings& settings) { settings_ = settings; }

  // A `ctcss_hz` from 60 to 260 replaces the tone of the settings. Under a tone the audio loses its
  // bass, which may hold the tone of the radio that it came from.
  std::vector<float> Shape(std::span<const float> frame, double ctcss_hz);

 private:
  double CutBass(double sample);

  Settings settings_;
  double phase_ = 0;
  std::array<std::array<double, 2>, 4> filter_memory_ = {};
};

}  // namespace pentone::radio
