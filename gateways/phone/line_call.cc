#include "line_call.h"

#include <algorithm>
#include <numbers>
#include <utility>

#include "runtime/proto_time.h"

namespace pentone::phone {
namespace {

constexpr double kRingingHz = 425;
constexpr float kRingingPeak = 0.2f;
// In frames. Early media that comes with the 180 has the wait in which to arrive.
constexpr int kRingingWait = 10;
constexpr int kRingingOn = 50;
constexpr int kRingingPeriod = 250;

constexpr std::pair<tones::Progress, v1::ProgressTone> kProgressTones[] = {
    {tones::Progress::kNone, v1::PROGRESS_TONE_UNSPECIFIED},
    {tones::Progress::kDial, v1::PROGRESS_TONE_DIAL},
    {tones::Progress::kRinging, v1::PROGRESS_TONE_RINGING},
    {tones::Progress::kBusy, v1::PROGRESS_TONE_BUSY},
};

std::vector<tones::Cadence> CadencesOf(const v1::Trunk& trunk) {
  if (trunk.cadences().empty()) return tones::DefaultCadences();
  std::vector<tones::Cadence> cadences;
  for (const v1::Cadence& cadence : trunk.cadences()) {
    if (cadence.tone() != v1::PROGRESS_TONE_BUSY && cadence.tone() != v1::PROGRESS_TONE_RINGING)
      continue;
    cadences.push_back({cadence.tone() == v1::PROGRESS_TONE_BUSY ? tones::Progress::kBusy
                                                                 : tones::Progress::kRinging,
                        runtime::FromProto(cadence.on()), runtime::FromProto(cadence.off())});
  }
  return cadences;
}

Frame AsFrame(std::span<const float> samples) {
  Frame frame;
  std::ranges::copy(samples, frame.begin());
  return frame;
}

}  // namespace

// The codec fails only for another rate or frame size.
LineCall::LineCall(const runtime::Clock& clock, const v1::Trunk& trunk,
                   const v1::LineSettings& settings, Output output)
    : clock_(clock),
      key_way_(trunk.keys()),
      cadences_(CadencesOf(trunk)),
      output_(std::move(output)),
      party_(settings.voice_db(), output_.key),
      progress_(cadences_),
      conversation_(settings),
      encoder_(audio::FrameEncoder::Create(audio::kNarrowbandRate).value()),
      decoder_(audio::FrameDecoder::Create(audio::kNarrowbandRate).value()),
      sample_(clock.Elapsed() / runtime::kFrameTime * runtime::kSampleClockPerFrame) {}

LineCall::~LineCall() { SendToRelay(std::nullopt); }

void LineCall::OnRinging() {
  if (!ringing_) ringing_ = 0;
}

void LineCall::OnConnected() {
  connected_ = true;
  ringing_.reset();
  progress_ = tones::ProgressDetector(cadences_);
}

void LineCall::OnMedia(Received received) {
  if (!received.samples.empty()) ringing_.reset();
  party_.Take(std::move(received), clock_.Elapsed());
}

void LineCall::Transmit(const v1::AudioFrame& frame) {
  const auto play = [&](std::span<const float> samples) {
    if (!conversation_.Transmit(AsFrame(samples), !frame.origin().empty())) dropped_.Add();
  };
  if (!frame.opus().empty()) {
    if (last_transmitted_) {
      for (auto lost = runtime::FramesLost(*last_transmitted_, frame.sample()); lost > 0; --lost)
        play(decoder_.Conceal());
    }
    last_transmitted_ = frame.sample();
    const auto samples = decoder_.Decode(frame.opus());
    play(samples.ok() ? *samples : decoder_.Conceal());
  }
  if (frame.end() == v1::AudioFrame::END_UNSPECIFIED) return;
  conversation_.EndTransmission(frame.end() == v1::AudioFrame::CUT);
  decoder_.Reset();
  last_transmitted_.reset();
}

void LineCall::Tick(SipCall& call) {
  Frame party = party_.Pull(clock_.Elapsed());
  if (ringing_) party = RingingTone();
  // Music on hold would keep a transmitter keyed.
  if (connected_ && call.media().on_hold()) party = {};
  progress_.Push(party);
  const Conversation::Heard heard = conversation_.Step(party);
  SendToRelay(heard.by_site);
  SendToTelephone(call, heard.by_telephone);
}

void LineCall::Describe(v1::LineState& state) const {
  for (const auto& [progress, tone] : kProgressTones) {
    if (progress == progress_.tone()) state.set_tone(tone);
  }
  state.set_quiet(conversation_.quiet());
  state.set_keys_sent(keys_.finished());
}

Frame LineCall::RingingTone() {
  Frame frame{};
  const int at = ((*ringing_)++ - kRingingWait) % kRingingPeriod;
  if (at < 0 || at >= kRingingOn) return frame;
  for (size_t i = 0; i < frame.size(); ++i) {
    frame[i] = kRingingPeak * std::sin(2 * std::numbers::pi * kRingingHz * (at * frame.size() + i) /
                                       audio::kNarrowbandRate);
  }
  return frame;
}

void LineCall::SendToRelay(const std::optional<Frame>& speech) {
  sample_ += runtime::kSampleClockPerFrame;
  const bool was_speaking = std::exchange(speaking_, speech.has_value());
  if (!speaking_ && !was_speaking) return;
  v1::AudioFrame frame;
  frame.set_sample(sample_);
  if (speech) {
    frame.set_opus(encoder_.Encode(*speech).value());
  } else {
    frame.set_end(v1::AudioFrame::FINISHED);
    encoder_.Reset();
  }
  output_.frame(std::move(frame));
}

void LineCall::SendToTelephone(SipCall& call, const Frame& frame) {
  Media& media = call.media();
  if (!keys_.busy() || !connected_ || media.on_hold()) return media.SendAudio(frame);
  const KeySender::Step step = keys_.Next();
  if (step.event.key == 0) return media.SendAudio(step.tone);
  party_.ExpectEcho(step.event.key, clock_.Elapsed());
  if (key_way_ == v1::Trunk::INFO) {
    if (step.begins) call.SendInfoKey(step.event.key, KeySender::kPress);
    media.SendAudio(Frame());
  } else if (key_way_ == v1::Trunk::IN_BAND || !media.takes_events()) {
    media.SendAudio(step.tone);
  } else {
    media.SendEvent(step.event);
  }
}

}  // namespace pentone::phone
