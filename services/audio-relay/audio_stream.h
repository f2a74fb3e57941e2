#pragma once

#include <deque>
#include <string>

#include "audio/opus.h"
#include "relay.h"
#include "runtime/metrics.h"
#include "runtime/status.h"
#include "runtime/stream.h"

namespace pentone::relay {

// What the streams of desks and of gateways share: a bounded queue of frames going out, so that a
// slow reader delays nobody, and the refusal of bad input without ending the stream.
template <class Request, class Response>
class AudioStream : public runtime::Stream<Request, Response>, public FrameSink {
 public:
  void Take(const SharedFrame& frame) final {
    if (queue_.size() >= kBaseFrames + kFramesPerChannel * channel_count()) {
      queue_.pop_front();
      ++dropped_;
      dropped_frames_.Add();
    }
    queue_.push_back(frame);
    this->Wake();
  }

 protected:
  explicit AudioStream(Relay& relay) : relay_(relay) { this->Outgoing(); }

  virtual size_t channel_count() const = 0;

  // Moves the queue into the outgoing message. Returns how many frames were lost before it.
  uint32_t SendQueue() {
    if (queue_.empty()) return 0;
    Response& response = this->Outgoing();
    for (const SharedFrame& frame : queue_) *response.add_frames() = *frame;
    sent_frames_.Add(static_cast<double>(queue_.size()));
    queue_.clear();
    return std::exchange(dropped_, 0);
  }

  static absl::Status CheckFrame(const v1::AudioFrame& frame) {
    if (frame.opus().empty() && frame.end() != v1::AudioFrame::END_UNSPECIFIED) return {};
    const absl::Status status = audio::CheckPacket(frame.opus());
    return status.ok() ? status : absl::InvalidArgumentError(status.message());
  }

  // Without what the relay sets, and without unknown fields, whose size is unchecked.
  static v1::AudioFrame AudioOf(const v1::AudioFrame& frame) {
    v1::AudioFrame audio;
    audio.set_sample(frame.sample());
    audio.set_opus(frame.opus());
    return audio;
  }

  // Tells the peer, unless `status` is OK.
  void Reject(const std::string& channel, const absl::Status& status) {
    if (status.ok()) return;
    rejected_.Add();
    const absl::Duration now = relay_.clock().Elapsed();
    if (now - second_start_ >= absl::Seconds(1)) {
      second_start_ = now;
      rejections_ = 0;
    }
    if (++rejections_ > kRejectionsPerSecond) return;
    v1::Rejection& rejection = *this->Outgoing().add_rejections();
    if (channel.size() <= kMaxEchoedBytes) rejection.set_channel(channel);
    rejection.set_code(static_cast<int>(status.code()));
    rejection.set_message(runtime::MessageOf(status));
  }

  static constexpr size_t kMaxEchoedBytes = 256;

  Relay& relay_;

 private:
  static constexpr size_t kBaseFrames = 500;
  static constexpr size_t kFramesPerChannel = 50;
  static constexpr int kRejectionsPerSecond = 20;

  std::deque<SharedFrame> queue_;
  uint32_t dropped_ = 0;
  absl::Duration second_start_ = -absl::InfiniteDuration();
  int rejections_ = 0;
  runtime::Counter sent_frames_{"pentone_relay_frames_sent_total", "Frames sent to peers."};
  runtime::Counter dropped_frames_{"pentone_relay_frames_dropped_total",
                                   "Frames lost to slow readers."};
  runtime::Counter rejected_{"pentone_relay_rejections_total", "Frames and reports refused."};
};

}  // namespace pentone::relay
