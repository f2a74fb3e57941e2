#include "channel_listener.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "audio/concealment.h"
#include "runtime/frame_clock.h"
#include "runtime/proto_time.h"
#include "site/config.h"
#include "site/signalling.h"

namespace pentone::decoder {

constexpr int kClockStep = runtime::kSampleClockRate / tones::kSampleRate;
// Beyond this many lost frames, what follows is unrelated to what came before.
constexpr uint32_t kMaxConcealed = 3;
constexpr size_t kSentKept = 32;

absl::StatusOr<ChannelListener::Path> ChannelListener::Path::Create(
    const tones::DecoderSettings& settings) {
  auto opus = audio::FrameDecoder::Create(tones::kSampleRate);
  if (!opus.ok()) return opus.status();
  auto tones = tones::Decoder::Create(settings);
  if (!tones.ok()) return tones.status();
  return Path{*std::move(opus), *std::move(tones)};
}

absl::StatusOr<std::unique_ptr<ChannelListener>> ChannelListener::Create(runtime::Clock& clock,
                                                                         const v1::Channel& channel,
                                                                         Report report) {
  const auto settings = site::DecoderSettingsOf(channel.tones());
  if (!settings.ok()) return settings.status();
  auto received = Path::Create(*settings);
  if (!received.ok()) return received.status();
  auto transmitted = Path::Create(*settings);
  if (!transmitted.ok()) return transmitted.status();
  std::unique_ptr<ChannelListener> listener(new ChannelListener(
      clock, channel, std::move(report), *std::move(received), *std::move(transmitted)));
  // Bridging a gap that could hide a whole tone would make another address of the rest.
  const absl::Duration tone =
      settings->five_tone ? settings->five_tone->duration : absl::Milliseconds(70);
  listener->longest_bridge_ = 0.6 * tone * tones::kSampleRate / absl::Seconds(1);
  return listener;
}

ChannelListener::ChannelListener(runtime::Clock& clock, const v1::Channel& channel, Report report,
                                 Path received, Path transmitted)
    : clock_(clock),
      channel_(channel.id()),
      settings_(channel.tones()),
      echo_time_(site::EchoTime(channel)),
      report_(std::move(report)),
      received_(std::move(received)),
      transmitted_(std::move(transmitted)) {}

absl::Status ChannelListener::Take(const v1::AudioFrame& frame) {
  // A repeater's copy of a key must not make the next press of that key look like an echo.
  if (!frame.origin().empty() && frame.origin() == frame.channel()) return absl::OkStatus();
  Path& path = frame.direction() == v1::AudioFrame::TRANSMITTED ? transmitted_ : received_;
  const uint64_t lost = std::max<uint64_t>(
      frame.sequence() - std::exchange(path.next_sequence, frame.sequence() + 1),
      runtime::FramesLost(std::exchange(path.last_sample, frame.sample()), frame.sample()));
  if (lost > kMaxConcealed) EndTransmission(path);
  absl::Status status =
      frame.opus().empty() ? absl::OkStatus() : Decode(path, frame, path.active ? lost : 0);
  if (frame.end() != v1::AudioFrame::END_UNSPECIFIED) EndTransmission(path);
  return status;
}

absl::Status ChannelListener::Decode(Path& path, const v1::AudioFrame& frame, size_t lost) {
  // Opus's own concealment keeps its decoder in step, but can sound like another digit's tone.
  for (size_t i = 0; i < lost; ++i) path.opus.Conceal();
  const auto samples = path.opus.Decode(frame.opus());
  if (!samples.ok()) {
    EndTransmission(path);
    return samples.status();
  }
  if (lost > 0)
    Handle(path, path.tones.Push(audio::Conceal(path.last_frame, *samples, lost * samples->size(),
                                                longest_bridge_)));
  path.active = true;
  path.last_frame.assign(samples->begin(), samples->end());
  path.origin = static_cast<int64_t>(frame.sample() - kClockStep * path.tones.position());
  Handle(path, path.tones.Push(*samples));
  return absl::OkStatus();
}

void ChannelListener::Flush() {
  EndTransmission(transmitted_);
  EndTransmission(received_);
}

void ChannelListener::EndTransmission(Path& path) {
  if (!std::exchange(path.active, false)) return;
  Handle(path, path.tones.Flush());
  path.opus.Reset();
}

void ChannelListener::Handle(const Path& path, const std::vector<tones::Event>& events) {
  for (const tones::Event& found : events) {
    const absl::Duration ago =
        absl::Seconds(path.tones.position() - found.end) / tones::kSampleRate;
    v1::ToneEvent event = site::ToProto(found);
    if (&path == &transmitted_) {
      sent_.push_back({std::move(event), clock_.Elapsed() - ago});
      if (sent_.size() > kSentKept) sent_.pop_front();
    } else if (!IsEcho(event, clock_.Elapsed() - ago)) {
      event.set_channel(channel_);
      event.set_start_sample(static_cast<uint64_t>(path.origin) + kClockStep * found.start);
      event.set_end_sample(static_cast<uint64_t>(path.origin) + kClockStep * found.end);
      *event.mutable_end_time() = runtime::ToProto(clock_.Now() - ago);
      report_(std::move(event));
    }
  }
}

bool ChannelListener::IsEcho(const v1::ToneEvent& heard, absl::Duration ended_at) const {
  return std::ranges::any_of(sent_, [&](const Sent& sent) {
    // An echo may have lost its first or last tones.
    const bool same = heard.kind() == v1::ToneEvent::FIVE_TONE
                          ? absl::StrContains(sent.event.tones(), heard.tones())
                          : sent.event.digits() == heard.digits();
    return sent.event.kind() == heard.kind() && same && ended_at - sent.ended_at <= echo_time_;
  });
}

}  // namespace pentone::decoder
