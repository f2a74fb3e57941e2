// Makes voice messages ready to play: levelled, and encoded as wideband Opus.

#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace pentone::audio {

inline constexpr size_t kMaxMessageFileBytes = 60'000'000;
inline constexpr absl::Duration kMaxMessageDuration = absl::Minutes(5);
// The RMS of a message's sounding parts, and its highest peak, in dB below full scale.
inline constexpr double kMessageLevelDb = -18;
inline constexpr double kMessagePeakDb = -3;

struct PreparedMessage {
  std::vector<std::string> packets;
  // What is doubtful about the original.
  std::vector<std::string> warnings;
};

// Brings wideband audio to the levels above and removes any offset. Pauses do not count, and a
// click does not hold the rest down. Returns the gain in dB, or INVALID_ARGUMENT if it is silent.
absl::StatusOr<double> LevelMessage(std::span<float> samples);

// These take seconds, so keep them off event loops.

// From the bytes of a mono or stereo audio file. Whatever is wrong with it is INVALID_ARGUMENT.
absl::StatusOr<PreparedMessage> MessageFromFile(std::string_view file);
// From wideband samples.
absl::StatusOr<PreparedMessage> LevelAndEncode(std::vector<float> samples);
// Fails as Speak() does.
absl::StatusOr<PreparedMessage> MessageFromText(std::string_view text, const std::string& voice);

}  // namespace pentone::audio
