#include "playout.h"

#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/signalling.h"

namespace pentone::relay {

constexpr absl::Duration kSpeechPatience = absl::Seconds(4);

Playout::Playout(Relay& relay, const v1::RelayCommand::Play& play, Done done)
    : relay_(relay),
      channel_(play.channel()),
      done_(std::move(done)),
      message_(play.message()),
      asked_at_(relay.clock().Elapsed()),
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
  if (play.has_recording()) {
    ReadRecording(play.recording());
  } else if (play.has_message()) {
    PENTONE_RETURN_IF_ERROR(FindSpeech().status());
  } else {
    PENTONE_RETURN_IF_ERROR(Render(*channel, play));
  }
  channel->Begin(*this, {play.name(), play.priority(), encoder_ && !play.has_beeps()});
  ticker_.Start();
  return absl::OkStatus();
}

absl::Status Playout::Render(const Channel& channel, const v1::RelayCommand::Play& play) {
  auto samples = site::RenderPlay(channel.settings().tones(), play);
  if (!samples.ok()) return samples.status();
  auto encoder = audio::FrameEncoder::Create(audio::kNarrowbandRate);
  if (!encoder.ok()) return encoder.status();
  encoder_ = *std::move(encoder);
  samples_ = *std::move(samples);
  const size_t frame = encoder_->frame_samples();
  if (site::IsEndless(play)) {
    frames_ = runtime::FromProto(channel.settings().transmit_timeout()) / kFrameTime;
  } else {
    // Silence pushes out what the encoder holds back.
    frames_ = (samples_.size() + encoder_->delay_samples() + frame - 1) / frame;
    samples_.resize(frames_ * frame);
  }
  return absl::OkStatus();
}

void Playout::ReadRecording(const std::string& id) {
  recording_ = std::make_shared<absl::StatusOr<SharedSpeech>>(SharedSpeech());
  if (Shelf* shelf = relay_.library().shelf())
    shelf->ReadRecording(id, [into = recording_](const auto& speech) { *into = speech; });
}

absl::StatusOr<SharedSpeech> Playout::FindSpeech() {
  const bool late = relay_.clock().Elapsed() - asked_at_ >= kSpeechPatience;
  if (recording_ == nullptr) return relay_.library().Find(message_, late);
  if (late && recording_->ok() && **recording_ == nullptr)
    return absl::UnavailableError("the disk is too slow");
  return *recording_;
}

void Playout::SendFrame() {
  Channel& channel = *relay_.Find(channel_);  // One that goes cuts this off first.
  if (!encoder_ && speech_ == nullptr) {
    const absl::StatusOr<SharedSpeech> speech = FindSpeech();
    if (!speech.ok()) {
      channel.End(*this, v1::AudioFrame::CUT);
      return Finish(runtime::MessageOf(speech.status()));
    }
    speech_ = *speech;
    if (speech_ == nullptr) return;
    frames_ = speech_->packets.size();
  }
  v1::AudioFrame frame;
  if (encoder_) {
    const size_t size = encoder_->frame_samples();
    // Only a frame of the wrong size fails.
    frame.set_opus(encoder_->Encode({&samples_[next_++ * size % samples_.size()], size}).value());
  } else {
    frame.set_opus(speech_->packets[next_++]);
  }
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
