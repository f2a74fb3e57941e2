#pragma once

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
  ~AudioStream() override { relay_.pacer().Forget(*this); }

  void Take(const SharedFrame& frame, const Importance& importance) final {
    const bool goes_on = frame->end() == v1::AudioFrame::END_UNSPECIFIED;
    if (may_be_shed() && relay_.pacer().Sheds(importance) && goes_on) {
      CountLoss();
    } else {
      queue_.Push(frame, importance.priority);
    }
    if (const size_t most = kBaseFrames + kFramesPerChannel * channel_count(); queue_.size() > most)
      DropDownTo(decodes() ? kBaseFrames : most);
    if (importance.priority == v1::PRIORITY_EMERGENCY) return this->Wake();
    if (!std::exchange(enlisted_, true)) relay_.pacer().Enlist(*this);
  }

 protected:
  explicit AudioStream(Relay& relay) : relay_(relay) { this->Outgoing(); }

  virtual size_t channel_count() const = 0;
  virtual bool may_be_shed() const { return false; }
  // One long gap costs a decoder the calls in it. Many short ones would cost it every call.
  virtual bool decodes() const { return false; }

  // Moves the head of the queue into the outgoing message; the rest follows when that is written.
  // Returns how many frames were lost before it.
  uint32_t SendQueue() {
    enlisted_ = false;
    if (queue_.size() == 0) return 0;
    Response& response = this->Outgoing();
    const size_t count = std::min(queue_.size(), kFramesPerMessage);
    sent_frames_.Add(static_cast<double>(count));
    for (size_t i = 0; i < count; ++i) *response.add_frames() = *queue_.Pop();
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
  // A reader that is behind must still come up for its pings between two messages.
  static constexpr size_t kFramesPerMessage = 2000;
  static constexpr int kRejectionsPerSecond = 20;

  void DropDownTo(size_t size) {
    while (queue_.size() > size) {
      queue_.DropOne();
      CountLoss();
    }
  }

  void CountLoss() {
    ++dropped_;
    dropped_frames_.Add();
  }

  FrameQueue queue_;
  // It is in the pacer's next round, or has been woken and its reader is not ready.
  bool enlisted_ = false;
  uint32_t dropped_ = 0;
  absl::Duration second_start_ = -absl::InfiniteDuration();
  int rejections_ = 0;
  runtime::Counter sent_frames_{"pentone_relay_frames_sent_total", "Frames sent to peers."};
  runtime::Counter dropped_frames_{"pentone_relay_frames_dropped_total",
                                   "Frames lost to slow readers, or shed in overload."};
  runtime::Counter rejected_{"pentone_relay_rejections_total", "Frames and reports refused."};
};

}  // namespace pentone::relay
