#include "demo/check.h"

#include <algorithm>

#include "call_commands.h"
#include "demo/stand_in.h"
#include "output.h"
#include "pentone/v1/journal.pb.h"

namespace pentone::cli {
namespace {

constexpr char kCheckDesk[] = "main";

class DemoCheck {
 public:
  DemoCheck(Connection& connection, absl::Duration limit)
      : connection_(connection), deadline_(connection.loop().Elapsed() + limit) {}

  absl::Status Run() {
    const std::pair<const char*, absl::Status (DemoCheck::*)()> steps[] = {
        {"471233 rings as a call from 123", &DemoCheck::Ring},
        {"the desk answers and talks", &DemoCheck::AnswerAndTalk},
        {"the radio, having decoded 491238 and heard the desk, talks back", &DemoCheck::HearReply},
        {"the desk ends the call", &DemoCheck::EndSession},
        {"124, in the other zone, acknowledges a call", &DemoCheck::CallOtherZone},
        {"PostgreSQL has both calls", &DemoCheck::FindInJournal}};
    for (const auto& [name, step] : steps) {
      const absl::Status status = (this->*step)();
      if (!status.ok()) return runtime::Within(absl::StrCat("FAILED  ", name), status);
      Print(absl::StrCat("ok  ", name));
    }
    return absl::OkStatus();
  }

 private:
  absl::Duration TimeLeft() { return deadline_ - connection_.loop().Elapsed(); }

  absl::Status Await(const std::function<bool()>& done) {
    return RunFor(connection_.loop(), TimeLeft(), done)
               ? absl::OkStatus()
               : absl::DeadlineExceededError("gave up waiting");
  }

  // Sends a request about the call, which the answer then replaces.
  template <class Request>
  absl::Status Act() {
    Request request;
    request.set_id(call_.id());
    request.set_desk(kCheckDesk);
    const auto call = connection_.manager().Await<v1::Call>(request, TimeLeft());
    if (call.ok()) call_ = *call;
    return call.status();
  }

  absl::Status Ring() {
    const auto ringing = [&](const v1::DeskState& desk) {
      const auto call = std::ranges::find(desk.calls(), v1::Call::RINGING, &v1::Call::state);
      if (call != desk.calls().end()) call_ = *call;
      return call_.kind() == v1::Call::INDIVIDUAL && call_.subscriber().number() == "123";
    };
    return connection_.AwaitDesk(kCheckDesk, ringing, TimeLeft()).status();
  }

  absl::Status AnswerAndTalk() {
    PENTONE_RETURN_IF_ERROR(Act<v1::AnswerCallRequest>());
    std::optional<Talker> talker;
    PENTONE_RETURN_IF_ERROR(StartTalking(connection_, call_, kCheckDesk, "Go ahead.", talker));
    PENTONE_RETURN_IF_ERROR(Await([&] { return talker->outcome().has_value(); }));
    return *talker->outcome();
  }

  absl::Status HearReply() {
    const absl::StatusOr<runtime::Peer*> relay = connection_.RelayOfChannel(call_.channel());
    if (!relay.ok()) return relay.status();
    auto decoder = audio::FrameDecoder::Create(audio::kNarrowbandRate);
    if (!decoder.ok()) return decoder.status();
    int loud_frames = 0;
    const auto hear = [&](const v1::ExchangeAudioResponse& response) {
      for (const v1::AudioFrame& frame : response.frames()) {
        if (frame.direction() != v1::AudioFrame::RECEIVED) continue;
        const auto samples = decoder->Decode(frame.opus());
        if (samples.ok() && std::ranges::max(*samples) > 0.1F) ++loud_frames;
      }
    };
    const runtime::Link<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse> link(
        **relay, "audio-relay",
        {.hello = [&](auto& hello) { hello.mutable_listen()->add_channels(call_.channel()); },
         .message = hear});
    // A repeat of the call's tones would be 22 frames long, and speech is longer.
    return Await([&] { return loud_frames >= 30; });
  }

  absl::Status EndSession() { return Act<v1::EndCallRequest>(); }

  absl::Status CallOtherZone() {
    v1::PlaceCallRequest request;
    request.set_subscriber("124");
    request.set_desk(kCheckDesk);
    const absl::StatusOr<v1::Call> call = CallAndWait(connection_, request, TimeLeft());
    if (!call.ok()) return call.status();
    first_call_id_ = std::exchange(call_, *call).id();
    return EndSession();
  }

  absl::Status FindInJournal() {
    const auto has = [&](const std::string& call_id, const std::string& code) {
      v1::ListEventsRequest request;
      request.mutable_filter()->set_call_id(call_id);
      const auto page = connection_.store().Await<v1::ListEventsResponse>(request, TimeLeft());
      return page.ok() && std::ranges::count(page->events(), code, &v1::Event::code) == 1 &&
             std::ranges::count(page->events(), v1::Event::CALL_ENDED, &v1::Event::type) == 1;
    };
    while (!has(first_call_id_, "491238") || !has(call_.id(), "481248")) {
      const runtime::Timer pause = connection_.loop().After(absl::Milliseconds(100), [] {});
      PENTONE_RETURN_IF_ERROR(Await([&] { return !pause.pending(); }));
    }
    return absl::OkStatus();
  }

  Connection& connection_;
  const absl::Duration deadline_;
  v1::Call call_;
  std::string first_call_id_;
};

}  // namespace

void PrepareForCheck(v1::Site& site) {
  for (v1::Channel& channel : *site.mutable_channels()) {
    if (!channel.has_radio()) continue;
    v1::SimulatedAudio& air = *channel.mutable_radio()->mutable_simulated();
    air.clear_repeat();
    auto& script = *air.mutable_script();
    script.erase(script.begin() + (channel.id() == "1" ? 1 : 0), script.end());
  }
}

absl::Status CheckDemo(Connection& connection, absl::Duration limit) {
  return DemoCheck(connection, limit).Run();
}

}  // namespace pentone::cli
