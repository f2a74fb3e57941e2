#pragma once

#include <deque>
#include <span>
#include <vector>

namespace pentone::radio {

// Estimates how clear one reception is, whatever its gain. The noise is what lies between the
// peaks of the spectrum in the quietest recent frames, and the signal is the loudest recent sound,
// so the figure holds through the pauses of speech.
class Clarity {
 public:
  // Takes the next frame, and returns signal over noise in dB, from -20 to 80.
  float Measure(std::span<const float> frame);

 private:
  std::vector<float> window_;
  std::deque<double> noises_;
  double signal_ = 0;
};

}  // namespace pentone::radio
