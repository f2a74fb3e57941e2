// Recognises the tones of the telephone network.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/time/time.h"

namespace pentone::tones {

enum class Progress { kNone, kDial, kRinging, kBusy };

struct Cadence {
  // kRinging or kBusy.
  Progress tone;
  absl::Duration on;
  absl::Duration off;
};

const std::vector<Cadence>& DefaultCadences();

// A progress tone is one or two steady frequencies from 300 to 650 Hz, above -45 dBFS, in a cadence
// that fits within 12.5 %. Not thread-safe.
class ProgressDetector {
 public:
  explicit ProgressDetector(std::vector<Cadence> cadences = DefaultCadences());

  // Takes audio at kSampleRate in multiples of 10 ms, silence included.
  void Push(std::span<const float> samples);

  // kDial once a tone has outlasted every cadence. kRinging from the end of a ring, until speech
  // comes or the next ring does not. kBusy after two periods, for as long as they go on.
  Progress tone() const { return tone_; }

 private:
  struct Pitch {
    double hz;
    double power;
  };
  // A tone, and the pause after it.
  struct Period {
    absl::Duration on;
    absl::Duration off;
    // Of its first stretch.
    std::optional<Pitch> pitch;
    bool steady = true;
    // How much of the pause was not quiet.
    absl::Duration disturbed;
  };

  void Advance(std::span<const float> block);
  void ExtendTone(std::span<const float> block);
  void JudgeStretch();
  bool IsLastSoFar(const Cadence& cadence) const;
  bool Holds(const Cadence& cadence) const;
  Progress Judge() const;

  std::vector<Cadence> cadences_;
  absl::Duration steady_after_;
  std::vector<float> window_;
  // The tone's audio that is not judged yet.
  std::vector<float> stretch_;
  // How long the latest sound in the band has lasted. A blip does not end a pause.
  absl::Duration run_;
  Period before_;
  Period last_;
  Progress tone_ = Progress::kNone;
};

}  // namespace pentone::tones
