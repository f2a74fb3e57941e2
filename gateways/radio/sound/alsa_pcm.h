#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "pentone/v1/radio.pb.h"
#include "sound/pcm_layout.h"

struct _snd_pcm;

namespace pentone::radio {

// One direction of a sound card, as mono at the card's rate. Its calls block.
class AlsaPcm {
 public:
  enum class Direction { kCapture, kPlayback };

  static absl::StatusOr<AlsaPcm> Open(const v1::AlsaAudio& settings, Direction direction);

  // Up to 20 ms. Nothing after an overrun, and an error if the card gives nothing for a second.
  absl::StatusOr<std::vector<float>> Read();
  absl::Status Write(std::span<const float> samples);
  // What is still to be played. Nothing if the card is not playing.
  std::optional<absl::Duration> Queued();
  // Drops what is queued, and makes it ready to play again.
  absl::Status Rewind();

 private:
  using Handle = std::unique_ptr<_snd_pcm, int (*)(_snd_pcm*)>;
  AlsaPcm(Handle handle, std::string name, const v1::AlsaAudio& settings);
  absl::Status Recover(int error);

  Handle handle_;
  std::string name_;
  PcmLayout layout_;
  int rate_;
};

}  // namespace pentone::radio
