// Puts numbered packets of narrowband audio back in order.

#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "absl/time/time.h"

namespace pentone::audio {

// Passes a packet on as soon as those before it have come, so it has no clock of its own to drift
// from the sender's, and never stretches or drops audio. It waits 80 ms for a missing packet, or up
// to 200 ms on a link that has been later than that, and then conceals it. Duplicates are dropped.
// Numbers may start again at any time, or not count at all. Times are on any clock that never
// jumps. Not thread-safe.
class JitterBuffer {
 public:
  struct Packet {
    uint32_t sequence = 0;
    // Usually 20 ms. A packet without audio that is not `last` only takes up its number.
    std::vector<float> samples;
    // Ends the transmission.
    bool last = false;
  };
  struct Output {
    std::function<void(std::span<const float>)> audio;
    std::function<void()> ended;
    // This many packets were concealed.
    std::function<void(int)> lost;
  };

  explicit JitterBuffer(Output output) : output_(std::move(output)) {}

  // A gap that could hide most of a signalling tone is not bridged, since a code might then be
  // read as another. 70 ms until it is set.
  void SetToneLength(absl::Duration length) { tone_length_ = length; }
  // A new numbering waits this long, but 65 ms at most, for packets that its first has overtaken.
  void SetJitter(absl::Duration jitter) { start_wait_ = std::min(jitter, kLongestStartWait); }

  void Push(Packet packet, absl::Duration now);

  // When Poll() next has work; infinite if never. A transmission ends 400 ms after its last packet.
  absl::Duration NextDue() const;
  void Poll(absl::Duration now);

 private:
  struct Arrival {
    Packet packet;
    absl::Duration at;
  };
  // A number that was used lately: by this audio, or by none as it was given up.
  struct Used {
    uint32_t sequence;
    std::optional<size_t> hash;
    absl::Duration at;
  };

  bool Place(const Arrival& arrival);
  void Remember(const Used& used);
  absl::Duration GivingUpAt() const;
  void Restart(absl::Duration now);
  void Release(absl::Duration now, bool everything);
  void Emit(std::span<const float> samples);
  void End();

  Output output_;
  absl::Duration tone_length_ = absl::Milliseconds(70);
  absl::Duration start_wait_ = kLongestStartWait;
  // The numbering that is being followed, if `following_`: the packet that is next, when it would
  // come with no jitter, and those after it that have come. The keys do not wrap around.
  bool following_ = false;
  int64_t next_ = 0;
  absl::Duration next_expected_;
  std::map<int64_t, Packet> held_;
  // Packets that do not fit it. They start a new one, once those sent before them have had time.
  std::vector<Arrival> strangers_;
  std::deque<Used> used_;
  // The sender's numbers change, so one that comes twice is a duplicate.
  bool counts_ = false;
  std::optional<uint32_t> last_sequence_;
  absl::Duration patience_ = kLeastPatience;
  absl::Duration last_arrival_;
  // The end of this transmission's audio so far.
  std::vector<float> history_;

  static constexpr absl::Duration kLeastPatience = absl::Milliseconds(80);
  static constexpr absl::Duration kLongestStartWait = absl::Milliseconds(65);
};

}  // namespace pentone::audio
