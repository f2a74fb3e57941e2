#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "audio/opus.h"
#include "pentone/v1/audio.pb.h"
#include "pentone/v1/channel.pb.h"
#include "pentone/v1/tone_event.pb.h"
#include "runtime/clock.h"
#include "tones/decoder.h"

namespace pentone::decoder {

// Turns one channel's frames into tone events.
//
// It decodes what the channel transmits as well, and drops the echo of that. Going deaf while
// transmitting would be simpler, but would lose an emergency sent over a dispatcher's speech.
class ChannelListener {
 public:
  using Report = std::function<void(v1::ToneEvent)>;

  static absl::StatusOr<std::unique_ptr<ChannelListener>> Create(runtime::Clock& clock,
                                                                 const v1::Channel& channel,
                                                                 Report report);

  // What it receives, and what it transmits or, for a further receiver, what its host does.
  absl::Status Take(const v1::AudioFrame& frame);
  // For a further receiver, that of its host.
  void SetEchoTime(absl::Duration time) { echo_time_ = time; }
  // Reports what is pending, as no more frames will come for now.
  void Flush();

  const v1::ToneSettings& settings() const { return settings_; }

 private:
  // One direction of the channel.
  struct Path {
    static absl::StatusOr<Path> Create(const tones::DecoderSettings& settings);

    audio::FrameDecoder opus;
    tones::Decoder tones;
    bool active = false;
    uint32_t next_sequence = 0;
    uint64_t last_sample = 0;
    std::vector<float> last_frame;
    // The sender's clock at the decoder's sample 0.
    int64_t origin = 0;
  };
  struct Sent {
    v1::ToneEvent event;
    absl::Duration ended_at;
  };

  ChannelListener(runtime::Clock& clock, const v1::Channel& channel, Report report, Path received,
                  Path transmitted);
  // `lost` frames are missing before it.
  absl::Status Decode(Path& path, const v1::AudioFrame& frame, size_t lost);
  void EndTransmission(Path& path);
  void Handle(const Path& path, const std::vector<tones::Event>& events);
  bool IsEcho(const v1::ToneEvent& heard, absl::Duration ended_at) const;

  runtime::Clock& clock_;
  const std::string channel_;
  const v1::ToneSettings settings_;
  absl::Duration echo_time_;
  // In samples.
  size_t longest_bridge_ = 0;
  Report report_;
  Path received_;
  Path transmitted_;
  std::deque<Sent> sent_;
};

}  // namespace pentone::decoder
