// Stands in for lost narrowband audio.

#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace pentone::audio {

// How much audio on either side of a gap is of use.
inline constexpr size_t kConcealmentContext = 240;

// Returns `count` samples at kNarrowbandRate to go between `before` and `after`, either of which
// may be empty. Each side is continued by linear prediction, so a tone keeps its pitch and phase.
// The middle of a gap of more than `longest_bridge` samples is left silent.
std::vector<float> Conceal(std::span<const float> before, std::span<const float> after,
                           size_t count, size_t longest_bridge);

}  // namespace pentone::audio
