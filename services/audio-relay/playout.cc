#include "playout.h"

#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/signalling.h"

namespace pentone::relay {

Playout::Playout(Relay& relay, const v1::RelayCommand::Play& play, Done done)
    : relay_(relay),
      channel_(play.channel()),
      done_(std::move(done)),
      ticker_(relay.clock(), kFrameTime, [this] { SendFrame(); }) {
  if (const absl::Status status = Start(play); !status.ok()) Finish(runtime::MessageOf(status));
}

Playout::~Playout() {
  if (Channel* channel = relay_.Find(channel_)) channel->End(*this, v1::AudioFrame::CUT);
}

absl::Status Playout::Start(const v1::RelayCommand::Play& play) {
  Channel* channel = relay_.Find(channel_);
  if (channel == nullptr) return relay_.UnknownChannel(channel_);
  if (!channel->usable()) return absl::UnavailableError("the channel has no link");
  auto samples = site::RenderPlay(channel->settings().tones(), play);
  if (!samples.ok()) return samples.status();
  auto encoder = audio::FrameEncoder::Create(audio::kNarrowbandRate);
  if (!encoder.ok()) return encoder.status();
  encoder_ = *std::move(encoder);
  samples_ = *std::move(samples);
  const size_t frame = encoder_->frame_samples();
  if (site::IsEndless(play)) {
    frames_ = runtime::FromProto(channel->settings().transmit_timeout()) / kFrameTime;
  } else {
    // Silence pushes out what the encoder holds back.
    frames_ = (samples_.size() + encoder_->delay_samples() + frame - 1) / frame;
    samples_.resize(frames_ * frame);
  }
  channel->Begin(*this, {play.name(), play.priority(), !play.has_beeps()});
  ticker_.Start();
  return absl::OkStatus();
}

void Playout::SendFrame() {
  Channel& channel = *relay_.Find(channel_);  // One that goes cuts this off first.
  const size_t size = encoder_->frame_samples();
  v1::AudioFrame frame;
  // Only a frame of the wrong size fails.
  frame.set_opus(encoder_->Encode({&samples_[next_++ * size % samples_.size()], size}).value());
  channel.Transmit(std::move(frame));
  if (next_ < frames_) return;
  channel.End(*this, v1::AudioFrame::FINISHED);
  Finish("");
}

void Playout::OnCutOff(v1::FloorUpdate::Reason, const std::string& by) {
  Finish(by.empty() ? "the channel lost its link" : "cut off by " + by);
}

void Playout::Finish(const std::string& failure) {
  ticker_.Stop();
  finish_ = relay_.clock().After(absl::ZeroDuration(), [done = done_, failure] { done(failure); });
}

}  // namespace pentone::relay
