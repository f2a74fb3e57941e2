#include "demo/stand_in.h"

#include "audio/speech.h"
#include "output.h"

namespace pentone::cli {

constexpr absl::Duration kLetItRing = absl::Seconds(6);
constexpr absl::Duration kLetAlarmShow = absl::Seconds(15);

StandIn::StandIn(Connection& connection, std::string desk)
    : connection_(connection),
      desk_(std::move(desk)),
      link_(connection.manager(), "call-manager",
            {.hello = [this](v1::WatchDeskRequest& request) { request.set_desk(desk_); },
             .message = [this](const v1::DeskState& state) { OnDesk(state); }}) {
  // Those of starting up.
  connection.manager().Call<google::protobuf::Empty>(v1::SilenceFaultsRequest(), absl::Seconds(5),
                                                     [](const auto&) {});
}

void StandIn::OnDesk(const v1::DeskState& state) {
  auto before = std::exchange(waits_, {});
  for (const v1::Call& call : state.calls()) {
    if (call.state() != v1::Call::RINGING) continue;
    runtime::Timer& wait = waits_[call.id()] = std::move(before[call.id()]);
    if (!wait.pending())
      wait = connection_.loop().After(kLetItRing, [this, id = call.id()] { Answer(id); });
  }
  for (const v1::Alarm& alarm : state.alarms()) {
    runtime::Timer& wait = waits_[alarm.id()] = std::move(before[alarm.id()]);
    const bool acknowledged = alarm.state() == v1::Alarm::ACKNOWLEDGED;
    if (wait.pending() || (acknowledged && !acknowledged_.contains(alarm.id()))) continue;
    wait = connection_.loop().After(
        kLetAlarmShow, [this, id = alarm.id(), acknowledged] { DealWith(id, acknowledged); });
  }
}

void StandIn::DealWith(const std::string& alarm, bool acknowledged) {
  const auto send = [&](auto request) {
    request.set_id(alarm);
    request.set_desk(desk_);
    connection_.manager().Call<v1::Alarm>(request, absl::Seconds(5), [](const auto&) {});
  };
  if (!acknowledged) {
    acknowledged_.insert(alarm);
    return send(v1::AcknowledgeAlarmRequest());
  }
  acknowledged_.erase(alarm);
  v1::CloseAlarmRequest request;
  request.set_note("Closed by the simulated dispatcher.");
  send(request);
}

void StandIn::Answer(const std::string& id) {
  v1::AnswerCallRequest request;
  request.set_id(id);
  request.set_desk(desk_);
  connection_.manager().Call<v1::Call>(request, absl::Seconds(5),
                                       [this](const absl::StatusOr<v1::Call>& session) {
                                         if (session.ok()) Speak(*session);
                                       });
}

void StandIn::Speak(const v1::Call& session) {
  Report(StartTalking(connection_, session, desk_,
                      session.subscriber().name() + ", this is control. Go ahead.",
                      talkers_[session.channel()]));
}

absl::Status StartTalking(Connection& connection, const v1::Call& session, const std::string& desk,
                          const std::string& text, std::optional<Talker>& talker) {
  const absl::StatusOr<runtime::Peer*> relay = connection.RelayOfChannel(session.channel());
  if (!relay.ok()) return relay.status();
  absl::StatusOr<std::vector<float>> speech = audio::Speak(text, audio::kNarrowbandRate);
  if (!speech.ok()) return speech.status();
  v1::TalkRequest request;
  request.set_channel(session.channel());
  request.set_desk(desk);
  talker.emplace(**relay, request, SpeechOf(*std::move(speech)));
  return absl::OkStatus();
}

}  // namespace pentone::cli
