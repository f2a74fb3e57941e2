#include "sound/simulated_radios.h"

#include <deque>
#include <map>
#include <random>

#include "audio/speech.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/signalling.h"
#include "sound/clip_player.h"

namespace pentone::radio {
namespace {

constexpr int kTries = 3;
constexpr absl::Duration kAcknowledgementWait = absl::Seconds(3);
constexpr absl::Duration kTurnaround = absl::Milliseconds(200);
constexpr size_t kMarginSamples = kRate / 10;
constexpr float kHiss = 0.01;
constexpr float kAudible = 0.02;
constexpr size_t kMaxQueuedClips = 100;

class SimulatedRadios final : public AudioDevice {
 public:
  SimulatedRadios(runtime::Clock& clock, runtime::Workers& workers, const v1::Channel& channel,
                  const v1::CallSettings& calls, tones::Decoder decoder, Listener& listener)
      : clock_(clock),
        workers_(workers),
        channel_(channel),
        calls_(calls),
        decoder_(std::move(decoder)),
        listener_(listener),
        player_(clock, listener) {}

  void OnLinked() override {
    if (!std::exchange(started_, true)) StartScript();
  }

  void Play(std::span<const float> frame) override {
    Hear(decoder_.Push(frame));
    if (std::ranges::any_of(frame, [](float sample) { return std::abs(sample) > kAudible; })) {
      last_sound_ = decoder_.position();
    }
  }

  void SetKeyed(bool keyed) override {
    base_keyed_ = keyed;
    if (keyed) return;
    Hear(decoder_.Flush());
    bursts_.clear();
    // Sound well after the last code was the dispatcher speaking.
    if (last_sound_ > last_code_end_ + kRate / 5) Say(std::exchange(reply_, ""));
    SendNext();
  }

 private:
  struct Clip {
    std::vector<float> samples;
    // Goes out even while the base station transmits.
    bool urgent = false;
    std::function<void()> sent;
  };
  // A call that has not been acknowledged yet.
  struct Attempt {
    v1::SimulatedCall call;
    int tries = 0;
    runtime::Timer retry;
  };

  const v1::SimulatedAudio& settings() const { return channel_.radio().simulated(); }

  void StartScript() {
    script_.clear();
    for (const v1::SimulatedCall& call : settings().script()) {
      script_.push_back(clock_.After(runtime::FromProto(call.at()), [this, &call] { Call(call); }));
    }
    if (!settings().has_repeat()) return;
    script_.push_back(
        clock_.After(runtime::FromProto(settings().repeat()), [this] { StartScript(); }));
  }

  void Call(const v1::SimulatedCall& call) {
    if (call.kind() == v1::SimulatedCall::GROUP || !call.code().empty()) {
      Queue({Code(call.code().empty() ? calls_.group() : call.code(), call.radio())});
      return Say(call.say());
    }
    attempts_[call.radio()] = {call};
    Try(call.radio());
  }

  void Try(const std::string& radio) {
    Attempt& attempt = attempts_.at(radio);
    if (++attempt.tries > kTries) return static_cast<void>(attempts_.erase(radio));
    const bool emergency = attempt.call.kind() == v1::SimulatedCall::EMERGENCY;
    Queue({Code(emergency ? calls_.emergency() : calls_.individual(), radio), emergency,
           [this, radio] {
             if (!attempts_.contains(radio)) return;
             attempts_.at(radio).retry =
                 clock_.After(kAcknowledgementWait, [this, radio] { Try(radio); });
           }});
  }

  void Hear(const std::vector<tones::Event>& events) {
    for (const tones::Event& event : events) {
      if (event.kind != tones::Kind::kFiveTone) continue;
      bursts_.push_back({event.digits, event.tones});
      last_code_end_ = event.end;
      for (const v1::SimulatedRadio& radio : settings().radios()) {
        if (IsFor(calls_.send_call(), radio.number())) {
          Queue({Code(calls_.acknowledgement(), radio.number())});
          Say(radio.greeting());
        } else if (IsFor(radio.echoes(), radio.number())) {
          Queue({Code(radio.echoes(), radio.number())});
        } else if (IsFor(calls_.send_acknowledgement(), radio.number())) {
          if (const auto attempt = attempts_.extract(radio.number()))
            reply_ = attempt.mapped().call.say();
        }
      }
    }
  }

  bool IsFor(const std::string& text, const std::string& radio) const {
    const auto pattern = site::Pattern::Parse(text);
    const auto address = pattern.ok() ? pattern->Match(bursts_) : std::nullopt;
    return address && (address->empty() || *address == radio);
  }

  // Empty if the site has no such pattern.
  std::vector<float> Code(const std::string& text, const std::string& radio) const {
    const auto pattern = site::Pattern::Parse(text);
    if (!pattern.ok()) return {};
    std::string code = pattern->Fill(radio);
    std::ranges::replace(code, '?', '0');
    return site::RenderCode(channel_.tones(), code).value_or(std::vector<float>());
  }

  void Say(const std::string& text) {
    if (text.empty()) return;
    const bool queued = workers_.Submit([this, alive = std::weak_ptr(alive_), text](int) {
      return [this, alive, speech = audio::Speak(text, kRate)] {
        if (alive.expired()) return;
        listener_.OnFault(runtime::MessageOf(speech.status()));
        if (speech.ok()) Queue({*speech});
      };
    });
    if (!queued) listener_.OnFault("speech is being asked for faster than it can be made");
  }

  void Queue(Clip clip) {
    if (clip.samples.empty() || queue_.size() >= kMaxQueuedClips) return;
    clip.samples.insert(clip.samples.begin(), kMarginSamples, 0);
    clip.samples.resize(clip.samples.size() + kMarginSamples);
    for (float& sample : clip.samples) sample += kHiss * noise_(random_);
    queue_.insert(clip.urgent ? queue_.begin() : queue_.end(), std::move(clip));
    SendNext();
  }

  void SendNext() {
    if (player_.playing() || queue_.empty() || (base_keyed_ && !queue_.front().urgent)) return;
    Clip clip = std::move(queue_.front());
    queue_.pop_front();
    player_.Play(std::move(clip.samples), kTurnaround, [this, sent = clip.sent] {
      if (sent) sent();
      SendNext();
    });
  }

  runtime::Clock& clock_;
  runtime::Workers& workers_;
  const v1::Channel channel_;
  const v1::CallSettings calls_;
  tones::Decoder decoder_;
  Listener& listener_;
  ClipPlayer player_;
  bool started_ = false;
  std::vector<runtime::Timer> script_;
  std::map<std::string, Attempt> attempts_;
  std::deque<Clip> queue_;
  bool base_keyed_ = false;
  // Heard since the base station keyed.
  std::vector<site::Burst> bursts_;
  // In the decoder's samples.
  int64_t last_code_end_ = 0;
  int64_t last_sound_ = 0;
  // What the last caller will say once the dispatcher has spoken.
  std::string reply_;
  std::minstd_rand random_;
  std::normal_distribution<float> noise_;
  std::shared_ptr<int> alive_ = std::make_shared<int>();
};

}  // namespace

absl::StatusOr<std::unique_ptr<AudioDevice>> OpenSimulatedRadios(runtime::Clock& clock,
                                                                 runtime::Workers& workers,
                                                                 const v1::Channel& channel,
                                                                 const v1::CallSettings& calls,
                                                                 AudioDevice::Listener& listener) {
  const auto settings = site::DecoderSettingsOf(channel.tones());
  if (!settings.ok()) return settings.status();
  auto decoder = tones::Decoder::Create(*settings);
  if (!decoder.ok()) return decoder.status();
  return std::make_unique<SimulatedRadios>(clock, workers, channel, calls, *std::move(decoder),
                                           listener);
}

}  // namespace pentone::radio
