#include "audio_commands.h"

#include <poll.h>
#include <unistd.h>

#include <deque>
#include <iostream>
#include <list>
#include <set>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

#include "audio/file_reader.h"
#include "audio/file_writer.h"
#include "audio/speech.h"
#include "output.h"
#include "runtime/frame_clock.h"
#include "talker.h"

namespace pentone::cli {
namespace {

constexpr int kVoiceRate = audio::kNarrowbandRate;
constexpr size_t kVoiceFrame = audio::FrameSamples(kVoiceRate);

// 16-bit samples from a microphone's pipe, taken as they come.
Speech SpeechFromInput() {
  return [frame = std::vector<int16_t>(kVoiceFrame),
          filled = size_t{0}]() mutable -> std::optional<std::vector<float>> {
    pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
    while (filled < 2 * kVoiceFrame) {
      if (poll(&input, 1, 0) <= 0) return std::vector<float>();
      const ssize_t size = read(STDIN_FILENO, reinterpret_cast<char*>(frame.data()) + filled,
                                2 * kVoiceFrame - filled);
      if (size <= 0) return std::nullopt;
      filled += size;
    }
    filled = 0;
    std::vector<float> samples(frame.begin(), frame.end());
    for (float& sample : samples) sample /= 32768;
    return samples;
  };
}

absl::StatusOr<Speech> SpeechFor(const TalkOptions& options) {
  if (options.file == "-") return SpeechFromInput();
  auto clip = options.file.empty() ? audio::Speak(options.text, kVoiceRate)
                                   : audio::LoadMono(options.file, kVoiceRate, absl::Hours(1));
  if (!clip.ok()) return clip.status();
  return SpeechOf(*std::move(clip));
}

// One speech for several talkers. Each says all of it, also one that had to wait for its channel.
class SharedSpeech {
 public:
  explicit SharedSpeech(Speech speech) : speech_(std::move(speech)) {}

  Speech NewCopy() {
    return [this, &own = unsaid_.emplace_back()]() -> std::optional<std::vector<float>> {
      if (own.empty()) Fetch();
      if (own.empty()) return ended_ ? std::nullopt : std::optional(std::vector<float>());
      std::vector<float> frame = std::move(own.front());
      own.pop_front();
      return frame;
    };
  }

 private:
  // Ten minutes, for a talker that was refused and will never say them.
  static constexpr size_t kMostUnsaid = 30'000;

  void Fetch() {
    const std::optional<std::vector<float>> frame = ended_ ? std::nullopt : speech_();
    ended_ = !frame;
    if (!frame || frame->empty()) return;
    for (auto& frames : unsaid_) {
      if (frames.size() < kMostUnsaid) frames.push_back(*frame);
    }
  }

  Speech speech_;
  bool ended_ = false;
  std::list<std::deque<std::vector<float>>> unsaid_;
};

// One direction of a channel, held back a little against jitter.
class Track {
 public:
  void Take(const v1::AudioFrame& frame) {
    if (!frame.opus().empty()) packets_.push_back(frame.opus());
    if (packets_.size() > kMostHeld) packets_.pop_front();
    playing_ |= packets_.size() >= kHeldBack || frame.end() != v1::AudioFrame::END_UNSPECIFIED;
  }

  void AddTo(std::vector<float>& mix) {
    playing_ &= !packets_.empty() && decoder_.ok();
    if (!playing_) return;
    const auto samples = decoder_->Decode(packets_.front());
    packets_.pop_front();
    for (size_t i = 0; samples.ok() && i < mix.size(); ++i) mix[i] += (*samples)[i];
  }

 private:
  static constexpr size_t kHeldBack = 4;
  static constexpr size_t kMostHeld = 500;

  absl::StatusOr<audio::FrameDecoder> decoder_ = audio::FrameDecoder::Create(kVoiceRate);
  std::deque<std::string> packets_;
  bool playing_ = false;
};

}  // namespace

absl::Status Talk(Connection& connection, const TalkOptions& options) {
  absl::StatusOr<Speech> speech = SpeechFor(options);
  if (!speech.ok()) return speech.status();
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  const absl::StatusOr<std::string> desk = connection.Desk(options.desk);
  if (!desk.ok()) return desk.status();
  const auto told = [&](const v1::FloorUpdate& update) {
    if (connection.json()) return Print(ToJson(update));
    if (update.state() == v1::FloorUpdate::GRANTED) Print("talking on channel " + update.channel());
    if (update.state() == v1::FloorUpdate::QUEUED || update.unmanaged()) Print(update.message());
  };
  const std::set<std::string> channels = absl::StrSplit(options.channels, ',');
  SharedSpeech shared(*std::move(speech));
  std::map<std::string, Talker> talkers;
  for (const std::string& channel : channels) {
    const absl::StatusOr<runtime::Peer*> relay = connection.RelayOfChannel(channel);
    if (!relay.ok()) return relay.status();
    v1::TalkRequest request;
    request.set_channel(channel);
    request.set_desk(*desk);
    request.set_priority(options.priority);
    talkers.try_emplace(channel, **relay, request, shared.NewCopy(), told);
  }
  connection.loop().CatchStopSignals();
  RunFor(connection.loop(), absl::InfiniteDuration(), [&] {
    return std::ranges::all_of(talkers,
                               [](const auto& each) { return each.second.outcome().has_value(); });
  });
  std::vector<std::string> failures;
  for (const auto& [channel, talker] : talkers) {
    absl::Status outcome = talker.outcome().value_or(absl::OkStatus());
    if (talkers.size() == 1) return outcome;
    if (!outcome.ok())
      failures.push_back(absl::StrCat("channel ", channel, ": ", outcome.message()));
  }
  return failures.empty() ? absl::OkStatus()
                          : absl::FailedPreconditionError(absl::StrJoin(failures, "\n"));
}

absl::Status Listen(Connection& connection, const ListenOptions& options) {
  if (options.output == "-" && isatty(STDOUT_FILENO) != 0) {
    return absl::InvalidArgumentError(
        "give -o FILE, or pipe the audio to `aplay -f S16_LE -r 8000`");
  }
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  const absl::StatusOr<runtime::Peer*> relay = connection.RelayOfChannel(options.channel);
  if (!relay.ok()) return relay.status();
  absl::StatusOr<audio::FileWriter> writer = audio::FileWriter::Create(options.output, kVoiceRate);
  if (!writer.ok()) return writer.status();

  std::map<v1::AudioFrame::Direction, Track> tracks;
  absl::Status failure;
  runtime::Ticker ticker(connection.loop(), runtime::kFrameTime, [&] {
    std::vector<float> mix(kVoiceFrame);
    for (auto& [direction, track] : tracks) track.AddTo(mix);
    failure.Update(writer->Write(mix));
  });
  const runtime::Link<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse> link(
      **relay, "audio-relay",
      {.hello =
           [&](v1::ExchangeAudioRequest& hello) {
             hello.mutable_listen()->add_channels(options.channel);
           },
       .message =
           [&](const v1::ExchangeAudioResponse& response) {
             for (const v1::AudioFrame& frame : response.frames())
               tracks[frame.direction()].Take(frame);
             for (const auto& rejection : response.rejections())
               failure.Update(absl::NotFoundError(rejection.message()));
           },
       .down =
           [&](const absl::Status& status) {
             if (!ticker.running() || !IsTransient(status))
               failure.Update(runtime::Within("audio-relay", status));
           },
       .up =
           [&] {
             std::cerr << "listening to channel " << options.channel << "\n";
             if (!ticker.running()) ticker.Start();
           }});
  connection.loop().CatchStopSignals();
  RunFor(connection.loop(), options.duration, [&] { return !failure.ok(); });
  failure.Update(writer->Close());
  return failure;
}

}  // namespace pentone::cli
