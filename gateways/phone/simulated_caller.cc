// The telephone party of `pentone demo`, who speaks real SIP to the phone gateway.

#include <algorithm>
#include <csignal>
#include <deque>
#include <iostream>

#include "absl/strings/numbers.h"
#include "audio/opus.h"
#include "audio/speech.h"
#include "runtime/log.h"
#include "runtime/proto_time.h"
#include "sip/sip_call.h"
#include "sip/sip_thread.h"
#include "speech/key_sender.h"

namespace pentone::phone {
namespace {

constexpr char kUsage[] =
    "usage: simulated-caller LISTEN GATEWAY [SECONDS]\n"
    "Answers the calls of the trunk at GATEWAY, whose server is LISTEN. After SECONDS, and then\n"
    "every 110 s, it also rings that trunk and overdials radio 123.\n";
constexpr absl::Duration kBetweenCalls = absl::Seconds(110);
constexpr absl::Duration kAnswerAfter = absl::Seconds(3);
constexpr double kSpeechDb = -40;

// What the caller does once the other end has been quiet for a while.
struct Turn {
  absl::Duration quiet;
  std::string keys;
  std::vector<float> speech;
};
// After its last turn the caller hangs up.
using Script = std::deque<Turn>;

class SimulatedCaller final : SipCall::Listener {
 public:
  SimulatedCaller(runtime::Clock& clock, const v1::Trunk& trunk, absl::Duration first_call,
                  Script calling, Script answering)
      : clock_(clock),
        calling_(std::move(calling)),
        answering_(std::move(answering)),
        endpoint_(clock, trunk, "", [this](const Invitation& invitation) { Ring(invitation); }),
        frames_(clock, runtime::kFrameTime, [this] { Tick(); }),
        calls_(clock, kBetweenCalls, [this] { Call(); }) {
    if (first_call != absl::InfiniteDuration()) calls_.Start(first_call);
  }

 private:
  void Call() {
    if (call_ != nullptr) return;
    auto call = SipCall::Dial(endpoint_, "100", *this);
    if (!call.ok()) return OnEnded(v1::LineState::FAILED, call.status().ToString());
    call_ = *std::move(call);
    script_ = calling_;
  }

  void Ring(const Invitation& invitation) {
    if (call_ != nullptr) return endpoint_.Refuse(invitation.request, 486, "Busy Here");
    call_ = SipCall::Ring(endpoint_, invitation, *this);
    if (call_ == nullptr) return;
    script_ = answering_;
    answer_ = clock_.After(kAnswerAfter, [this] { call_->Answer(); });
  }

  void OnRinging() override {}
  void OnInfoKey(char) override {}

  void OnConnected() override {
    last_sound_ = clock_.Elapsed();
    frames_.Start();
  }

  void OnMedia(Received received) override {
    Frame frame{};
    std::copy_n(received.samples.begin(), std::min(frame.size(), received.samples.size()),
                frame.begin());
    if (IsAbove(frame, kSpeechDb)) last_sound_ = clock_.Elapsed();
  }

  void OnEnded(v1::LineState::Cause, const std::string& detail) override {
    runtime::LogInfo("call ended", {{"detail", detail}});
    frames_.Stop();
    answer_.Cancel();
    keys_ = {};
    speech_.clear();
    call_.reset();
  }

  void Tick() {
    Media& media = call_->media();
    if (keys_.busy() || !speech_.empty()) last_sound_ = clock_.Elapsed();
    if (keys_.busy()) {
      const KeySender::Step step = keys_.Next();
      return step.event.key != 0 ? media.SendEvent(step.event) : media.SendAudio(Frame());
    }
    Frame frame{};
    const size_t count = std::min(frame.size(), speech_.size());
    std::copy_n(speech_.begin(), count, frame.begin());
    speech_.erase(speech_.begin(), speech_.begin() + count);
    media.SendAudio(frame);
    if (count > 0) return;
    if (script_.empty()) return OnEnded(v1::LineState::HUNG_UP, "it has said everything");
    const Turn& turn = script_.front();
    if (clock_.Elapsed() - last_sound_ < turn.quiet) return;
    keys_.Add(turn.keys);
    speech_.assign(turn.speech.begin(), turn.speech.end());
    script_.pop_front();
  }

  runtime::Clock& clock_;
  const Script calling_;
  const Script answering_;
  Endpoint endpoint_;
  std::unique_ptr<SipCall> call_;
  Script script_;
  KeySender keys_;
  std::deque<float> speech_;
  absl::Duration last_sound_;
  runtime::Timer answer_;
  runtime::Ticker frames_;
  runtime::Ticker calls_;
};

v1::Trunk CallersTrunk(const std::string& listen, const std::string& gateway) {
  v1::Trunk trunk;
  trunk.set_id("simulated");
  trunk.set_listen(listen);
  trunk.set_server(gateway);
  trunk.set_user("5550100");
  trunk.set_first_rtp_port(16584);
  trunk.set_last_rtp_port(16683);
  *trunk.mutable_media_timeout() = runtime::ToProto(absl::Seconds(5));
  return trunk;
}

absl::Status RunCaller(const v1::Trunk& trunk, absl::Duration first_call) {
  const auto request = audio::Speak("Crew bus, this is the workshop. Your spare wheel is ready.",
                                    audio::kNarrowbandRate, "en+f3");
  const auto reply = audio::Speak("Hello, this is a simulated telephone. Go ahead.",
                                  audio::kNarrowbandRate, "en+f3");
  if (!request.ok() || !reply.ok()) return request.ok() ? reply.status() : request.status();
  const Script calling = {
      {absl::Seconds(1.5), "123"}, {absl::Seconds(4), "", *request}, {absl::Seconds(3)}};
  const Script answering = {{absl::Seconds(1), "", *reply}, {absl::Seconds(20)}};

  sigset_t stop;
  sigemptyset(&stop);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&stop, number);
  pthread_sigmask(SIG_BLOCK, &stop, nullptr);
  std::optional<SimulatedCaller> caller;
  const auto thread = SipThread::Start();
  if (!thread.ok()) return thread.status();
  SipThread& sip = **thread;
  sip.Post([&] { caller.emplace(sip, trunk, first_call, calling, answering); });
  int number = 0;
  sigwait(&stop, &number);
  sip.Post([&] { caller.reset(); });
  return absl::OkStatus();
}

}  // namespace
}  // namespace pentone::phone

int main(int argc, char** argv) {
  uint32_t seconds = 0;
  if (argc < 3 || argc > 4 || (argc == 4 && !absl::SimpleAtoi(argv[3], &seconds))) {
    std::cerr << pentone::phone::kUsage;
    return 2;
  }
  pentone::runtime::StartLogging("simulated-caller");
  const absl::Status status =
      pentone::phone::RunCaller(pentone::phone::CallersTrunk(argv[1], argv[2]),
                                argc == 4 ? absl::Seconds(seconds) : absl::InfiniteDuration());
  if (!status.ok()) pentone::runtime::LogError("failed", {{"cause", status.ToString()}});
  return status.ok() ? 0 : 1;
}
