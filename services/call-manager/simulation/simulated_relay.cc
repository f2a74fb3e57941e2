#include "simulation/simulated_relay.h"

#include <algorithm>

#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/messages.h"
#include "site/signalling.h"

namespace pentone::manager {

void SimulatedRelay::Connect() {
  posted_.clear();
  playouts_.clear();
  for (const v1::Point& point : config_.site().points()) {
    if (point.zone() == zone_ && point.wire_case() != v1::Point::WIRE_NOT_SET)
      ReportPoint(point.id());
  }
  for (const v1::Channel& channel : config_.site().channels()) {
    if (channel.zone() != zone_) continue;
    ReportStatus(channel.id());
    if (channel.has_line()) lines_.Report(channel.id());
  }
  for (const bool talking : {true, false}) {
    for (const auto& [id, talker] : talkers_) {
      if (talker.granted == talking) ReportTalk(id);
    }
  }
}

void SimulatedRelay::Execute(const v1::RelayCommand& command) {
  if (command.has_decide()) Decide(command.decide());
  if (command.has_play()) Play(command.play());
  if (command.has_arrange()) Arrange(command.arrange());
  if (command.has_line() && !radios_[command.line().channel()].down) lines_.Execute(command.line());
  if (command.has_set_output()) {
    wires_on_.erase(command.set_output().point());
    if (command.set_output().on()) wires_on_.insert(command.set_output().point());
  }
  if (const auto stopped = playouts_.extract(command.stop_playout()))
    ReportStatus(stopped.mapped().channel);
}

void SimulatedRelay::Decide(const v1::RelayCommand::Decide& decision) {
  const uint64_t id = decision.talk_id();
  if (!talkers_.contains(id)) return;
  Talker& talker = talkers_.at(id);
  const std::string channel = talker.request.channel();
  told_[{channel, talker.request.desk()}] = decision.update();
  talker.granted = decision.update().state() == v1::FloorUpdate::GRANTED;
  if (talker.granted) {
    if (decision.has_limit())
      talker.expiry = clock_.After(runtime::FromProto(decision.limit()),
                                   [this, id] { EndTalk(id, v1::FloorUpdate::TIMED_OUT); });
  } else if (decision.update().state() != v1::FloorUpdate::QUEUED) {
    if (decision.update().reason() != v1::FloorUpdate::PREEMPTED)
      radios_[channel].refused.insert(talker.route);
    talkers_.erase(id);
    ReviewRoutes();
  }
  ReportStatus(channel);
}

absl::StatusOr<absl::Duration> SimulatedRelay::LengthOf(const v1::RelayCommand::Play& play) const {
  constexpr absl::Duration kRecordingLength = absl::Seconds(5);

  const v1::Channel& channel = *config_.FindChannel(play.channel());
  if (site::IsEndless(play)) return runtime::FromProto(channel.transmit_timeout());
  if (play.has_recording()) return kRecordingLength;
  if (play.has_message()) {
    const v1::VoiceMessage* message = site::FindById(config_.site().messages(), play.message());
    if (message == nullptr) return absl::NotFoundError("there is no message " + play.message());
    if (missing_.contains(message->id())) return absl::UnavailableError("the message is missing");
    return site::LengthOf(*message).value_or(kRecordingLength);
  }
  const auto samples = site::RenderPlay(channel.tones(), play);
  if (!samples.ok()) return samples.status();
  return absl::Seconds(samples->size()) / tones::kSampleRate;
}

void SimulatedRelay::Play(const v1::RelayCommand::Play& play) {
  const absl::StatusOr<absl::Duration> length = LengthOf(play);
  const std::string name =
      play.has_beeps() ? absl::StrCat(play.name(), " ", play.beeps().hz(), " Hz") : play.name();
  playouts_[play.playout_id()] = {
      play.channel(), name,
      clock_.After(length.value_or(absl::ZeroDuration()),
                   [this, id = play.playout_id(), failure = runtime::MessageOf(length.status())] {
                     EndPlayout(id, failure);
                   })};
  ReportStatus(play.channel());
}

void SimulatedRelay::EndPlayout(uint64_t id, const std::string& failure) {
  ReportStatus(playouts_.extract(id).mapped().channel);
  v1::RelayReport report;
  report.mutable_playout_ended()->set_playout_id(id);
  report.mutable_playout_ended()->set_failure(failure);
  Post(std::move(report));
}

void SimulatedRelay::SetCarrier(const std::string& channel, bool carrier) {
  Radio& radio = radios_[channel];
  const bool had_carrier = std::exchange(radio.carrier, carrier);
  if (carrier && !had_carrier) radio.carrier_since = clock_.Now();
  ReviewCarrier(channel);
  if (had_carrier && !carrier) ReportMemo(channel);
}

// Recordings matter only where they can become a voice memo.
void SimulatedRelay::ReportMemo(const std::string& channel) {
  const auto takes_memos = [&](const v1::AlarmPlan& plan) {
    return plan.channel() == channel && !plan.record_code().empty();
  };
  if (std::ranges::none_of(config_.site().alarm_plans(), takes_memos)) return;
  const absl::Time start = radios_[channel].carrier_since;
  v1::RelayReport report;
  v1::Recording& recording = *report.mutable_recording();
  recording.set_id(absl::StrCat(channel, "-", absl::ToUnixMillis(start)));
  recording.set_channel(channel);
  recording.set_direction(v1::AudioFrame::RECEIVED);
  *recording.mutable_start_time() = runtime::ToProto(start);
  *recording.mutable_duration() = runtime::ToProto(clock_.Now() - start);
  Post(std::move(report));
}

void SimulatedRelay::OnLine(const v1::LineState& state) {
  v1::RelayReport report;
  *report.mutable_line() = state;
  Post(std::move(report));
  // Nobody speaks on a line without a call.
  if (state.state() == v1::LineState::STATE_UNSPECIFIED && radios_[state.channel()].carrier)
    SetCarrier(state.channel(), false);
}

void SimulatedRelay::SetInput(const std::string& point, bool on) {
  wires_on_.erase(point);
  if (on) wires_on_.insert(point);
  ReportPoint(point);
}

void SimulatedRelay::Arrange(const v1::RelayCommand::Arrange& arrangement) {
  const auto old = std::exchange(radios_[arrangement.channel()].arrangement, arrangement);
  old.receiver_mode() != arrangement.receiver_mode() ? ReviewCarrier(arrangement.channel())
                                                     : ReviewRoutes();
}

bool SimulatedRelay::Receives(const std::string& channel) {
  if (config_.FindChannel(channel)->disabled()) return false;
  const Radio& radio = radios_[channel];
  return (radio.carrier && !radio.down &&
          radio.arrangement.receiver_mode() == v1::RECEIVER_MODE_UNSPECIFIED) ||
         std::ranges::any_of(config_.ReceiversFor(channel),
                             [&](const v1::Channel* further) { return Receives(further->id()); });
}

void SimulatedRelay::ReviewCarrier(const std::string& channel) {
  const std::string& host = site::HostOf(*config_.FindChannel(channel));
  air_.receiving.erase(host);
  if (Receives(host)) air_.receiving.insert(host);
  air_.changed.Emit();
  ReportStatus(channel);
  if (host != channel) ReportStatus(host);
}

void SimulatedRelay::ReviewRoutes() {
  for (auto& [channel, radio] : radios_) {
    std::map<std::string, v1::Priority> wanted;
    for (const v1::RelayCommand::Route& route : radio.arrangement.routes()) {
      const auto receiving = [&](const std::string& id) { return air_.receiving.contains(id); };
      const bool must_wait =
          route.half_duplex() && receiving(channel) &&
          std::ranges::none_of(talkers_, [&, &id = channel](const auto& talker) {
            return talker.second.route == route.name() && talker.second.request.channel() == id;
          });
      if (!radio.down && !must_wait && std::ranges::any_of(route.sources(), receiving))
        wanted[route.name()] = route.priority();
    }
    std::erase_if(radio.refused, [&](const std::string& name) { return wanted.erase(name) == 0; });
    for (auto next = talkers_.begin(); next != talkers_.end();) {
      const auto& [id, talker] = *next++;
      if (!talker.route.empty() && talker.request.channel() == channel &&
          wanted.erase(talker.route) == 0)
        EndTalk(id, v1::FloorUpdate::RELEASED);
    }
    for (const auto& [name, priority] : wanted) {
      Talker& talker = talkers_[++last_talk_id_];
      talker.route = name;
      talker.request.set_channel(channel);
      talker.request.set_priority(priority);
      ReportTalk(last_talk_id_);
    }
  }
}

void SimulatedRelay::SetLink(const std::string& channel, bool up) {
  radios_[channel].down = !up;
  ReviewCarrier(channel);
  if (config_.FindChannel(channel)->has_line())
    up ? lines_.Report(channel) : lines_.HangUp(channel, v1::LineState::LOST).IgnoreError();
  for (auto next = talkers_.begin(); !up && next != talkers_.end();) {
    const auto& [id, talker] = *next++;
    if (talker.request.channel() == channel) EndTalk(id, v1::FloorUpdate::NO_LINK);
  }
}

void SimulatedRelay::Talk(const v1::TalkRequest& request) {
  Release(request.channel(), request.desk());
  talkers_[++last_talk_id_].request = request;
  ReportTalk(last_talk_id_);
}

void SimulatedRelay::Release(const std::string& channel, const std::string& desk) {
  const auto found = std::ranges::find_if(talkers_, [&](const auto& entry) {
    return entry.second.request.channel() == channel && entry.second.request.desk() == desk;
  });
  if (found != talkers_.end()) EndTalk(found->first, v1::FloorUpdate::RELEASED);
}

void SimulatedRelay::EndTalk(uint64_t id, v1::FloorUpdate::Reason reason) {
  const v1::TalkRequest request = talkers_.extract(id).mapped().request;
  v1::FloorUpdate& told = told_[{request.channel(), request.desk()}] = {};
  told.set_state(v1::FloorUpdate::ENDED);
  told.set_reason(reason);
  v1::RelayReport report;
  report.mutable_talk_ended()->set_talk_id(id);
  report.mutable_talk_ended()->set_reason(reason);
  Post(std::move(report));
  ReportStatus(request.channel());
}

v1::FloorUpdate SimulatedRelay::FloorOf(const std::string& channel, const std::string& desk) const {
  const auto found = told_.find({channel, desk});
  return found == told_.end() ? v1::FloorUpdate() : found->second;
}

int SimulatedRelay::Transmitters(const std::string& channel) const {
  int count = 0;
  for (const auto& [id, talker] : talkers_)
    count += talker.granted && talker.request.channel() == channel ? 1 : 0;
  for (const auto& [id, playout] : playouts_) count += playout.channel == channel ? 1 : 0;
  return count;
}

std::string SimulatedRelay::OnAir(const std::string& channel) const {
  for (const auto& [id, talker] : talkers_) {
    if (talker.granted && talker.request.channel() == channel)
      return talker.route.empty() ? "desk " + talker.request.desk() : talker.route;
  }
  for (const auto& [id, playout] : playouts_) {
    if (playout.channel == channel) return playout.name;
  }
  return "";
}

void SimulatedRelay::ReportPoint(const std::string& point) {
  v1::RelayReport report;
  report.mutable_point()->set_point(point);
  report.mutable_point()->set_on(WireOf(point));
  Post(std::move(report));
}

void SimulatedRelay::ReportTalk(uint64_t id) {
  v1::RelayReport report;
  report.mutable_talk_asked()->set_route(talkers_.at(id).route);
  report.mutable_talk_asked()->set_talk_id(id);
  *report.mutable_talk_asked()->mutable_request() = talkers_.at(id).request;
  report.mutable_talk_asked()->set_talking(talkers_.at(id).granted);
  Post(std::move(report));
}

void SimulatedRelay::ReportStatus(const std::string& channel) {
  const Radio& radio = radios_[channel];
  const bool off = config_.FindChannel(channel)->disabled();
  v1::RelayReport report;
  v1::ChannelStatus& status = *report.mutable_status();
  status.set_channel(channel);
  status.set_carrier(Receives(channel));
  status.set_receiver_mode(radio.arrangement.receiver_mode());
  status.set_state(off                         ? v1::ChannelStatus::SWITCHED_OFF
                   : radio.down                ? v1::ChannelStatus::NO_LINK
                   : Transmitters(channel) > 0 ? v1::ChannelStatus::TRANSMITTING
                   : status.carrier()          ? v1::ChannelStatus::RECEIVING
                                               : v1::ChannelStatus::IDLE);
  Post(std::move(report));
}

void SimulatedRelay::Post(v1::RelayReport report) {
  posted_.push_back(clock_.After(absl::ZeroDuration(), [this, report = std::move(report)] {
    posted_.pop_front();
    report_(report);
  }));
}

}  // namespace pentone::manager
