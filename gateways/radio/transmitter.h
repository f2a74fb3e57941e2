#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "audio/drift.h"
#include "frame.h"
#include "pentone/v1/audio.pb.h"
#include "runtime/clock.h"

namespace pentone::radio {

// Keys a radio or a loudspeaker line, and paces its audio. Whatever the relay does, it unkeys when
// audio stops, at the time-out, and when it is destroyed. It follows a sender's clock by its pace
// alone, and so never changes a sample.
class Transmitter {
 public:
  struct Settings {
    absl::Duration lead_time;
    absl::Duration tail_time;
    absl::Duration timeout;
    // A transmission waits this long after its first frame has come. The lead time counts towards
    // it.
    absl::Duration jitter_margin = absl::Milliseconds(80);
  };
  struct Output {
    std::function<void(bool keyed)> key;
    // With the `ctcss_hz` of the transmission, also in its lead and its tail.
    std::function<void(std::span<const float>, double ctcss_hz)> play;
    // It unkeyed by itself, for this reason: `stalled` or `timed_out`.
    std::function<void(const std::string& reason)> forced_off;
    // Whether the keying has taken effect. The lead time starts then.
    std::function<bool()> ready = [] { return true; };
    // How long after play() a frame is on the air. The tail is that much longer.
    std::function<absl::Duration()> lag = [] { return absl::ZeroDuration(); };
    // Whether it is to stay keyed, and play silence, when it has nothing else to play.
    std::function<bool()> held = [] { return false; };
  };

  Transmitter(runtime::Clock& clock, const Settings& settings, audio::FrameDecoder decoder,
              Output output);
  ~Transmitter() { Stop(); }

  void Take(const v1::AudioFrame& frame);
  // Keys without a frame, for as long as the output is `held`.
  void Wake();
  // Unkeys at once, and forgets what is queued.
  void Stop();
  // Likewise, and drops the rest of this transmission.
  void Abandon();

  bool keyed() const { return keyed_; }
  // It is in a transmission, or has some of one left to play.
  bool playing() const { return open_ || !queue_.empty(); }

 private:
  struct Entry {
    // Empty for a frame that was lost.
    std::string opus;
    double ctcss_hz = 0;
    // Set on the first frame of a transmission: when it may be played.
    std::optional<absl::Duration> start;
  };

  void Queue(const v1::AudioFrame& frame);
  void Tick();
  void Lead();
  void PlayNext();
  void PlayMissing();
  void PlaySilence() const;

  runtime::Clock& clock_;
  const Settings settings_;
  audio::FrameDecoder decoder_;
  Output output_;
  std::deque<Entry> queue_;
  // The last two real frames.
  std::vector<float> played_;
  audio::DriftControl drift_;
  bool keyed_ = false;
  // Frames have come, and their end has not.
  bool open_ = false;
  // The rest of this transmission is dropped.
  bool locked_out_ = false;
  uint64_t next_sample_ = 0;
  double ctcss_hz_ = 0;
  absl::Duration keyed_at_;
  absl::Duration last_frame_at_;
  absl::Duration lead_left_;
  // Frames played since the last real one, and those of them for which the queue was empty.
  int missing_ = 0;
  int dry_ = 0;
  absl::Duration next_tick_;
  runtime::Timer tick_;
};

}  // namespace pentone::radio
