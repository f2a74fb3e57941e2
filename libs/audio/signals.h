// The siren and the bells, as wideband samples of 3 s.

#pragma once

#include <vector>

namespace pentone::audio {

// Three falling sweeps from 1,200 to 500 Hz, of a second each.
std::vector<float> Siren();
// One to three strokes, each lower than the last.
std::vector<float> Gong(int strokes);
std::vector<float> ElectricBell();

}  // namespace pentone::audio
