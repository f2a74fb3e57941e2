#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace pentone::load {

// The Opus packets of one transmission, encoded as a radio gateway would, with a receiver's hiss.
using Clip = std::vector<std::string>;

// Several voices, each speaking for about 10 s.
absl::StatusOr<std::vector<Clip>> SpeechClips();

struct CallClip {
  Clip packets;
  // The packet in which the last tone ends.
  size_t last_tone = 0;
};

// A ZVEI1 code. The carrier stays on after it, so that its end does not prompt the decoder.
absl::StatusOr<CallClip> EncodeCall(const std::string& code);

}  // namespace pentone::load
