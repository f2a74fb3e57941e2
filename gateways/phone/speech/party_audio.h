#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "audio/jitter_buffer.h"
#include "runtime/metrics.h"
#include "sip/rtp.h"
#include "speech/key_filter.h"
#include "speech/key_presses.h"
#include "tones/decoder.h"

namespace pentone::phone {

// Turns what a telephone party sends into steady frames without keys, and the keys. Times are on
// any clock that never jumps.
class PartyAudio {
 public:
  PartyAudio(double pause_db, std::function<void(char)> pressed);

  void Take(Received received, absl::Duration now);
  void TakeInfoKey(char key, absl::Duration now);
  // We are sending a key, so its echo is not the party's.
  void ExpectEcho(char key, absl::Duration now);

  // Every 20 ms.
  Frame Pull(absl::Duration now);

 private:
  void OnAudio(std::span<const float> samples);
  void OnTones(const std::vector<tones::Event>& events);

  absl::Duration now_;
  uint32_t sequence_ = 0;
  audio::JitterBuffer jitter_;
  std::vector<float> partial_;
  KeyFilter filter_;
  absl::Duration muted_until_ = -absl::InfiniteDuration();
  tones::Decoder decoder_;
  KeyPresses presses_;
  // In the decoder's samples: the last key that it read, and where packets were last lost.
  tones::Event last_tone_;
  bool gap_comes_ = false;
  int64_t gap_start_ = -1;
  int64_t gap_end_ = -1;
  // When each key's echo is over.
  std::array<absl::Duration, kEventKeys.size()> echo_until_;
  runtime::Counter concealed_{"pentone_phone_packets_concealed_total",
                              "RTP packets that were lost or came too late."};
  runtime::Counter dropped_ = LostFrames("relay");
};

}  // namespace pentone::phone
