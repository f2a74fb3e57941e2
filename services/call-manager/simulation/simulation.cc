#include "simulation/simulation.h"

#include "runtime/proto_time.h"
#include "tones/spelling.h"

namespace pentone::manager {

Simulation::Simulation(v1::Site site, std::function<void(const v1::Event&)> on_event,
                       absl::Time start)
    : clock_(start), config_(std::move(site)), on_event_(std::move(on_event)), calls_(config_) {
  for (const v1::Zone& zone : config_.site().zones()) {
    SimulatedZone& added = zones_.try_emplace(zone.id(), *this, zone.id()).first->second;
    v1::ZoneCalls at_rest;
    for (const v1::Rule& rule : config_.site().rules()) {
      if (!rule.has_opens() || config_.FindPoint(rule.opens())->zone() != zone.id()) continue;
      added.relay.SetInput(rule.opens(), true);
      v1::PointState& closed = *at_rest.add_points();
      closed.set_point(rule.opens());
      closed.set_on(true);
    }
    added.Start(at_rest);
  }
  Advance(absl::ZeroDuration());
}

Simulation::~Simulation() {
  for (auto& [id, zone] : zones_) zone.Stop();
}

void Simulation::Hear(v1::ToneEvent event) {
  *event.mutable_end_time() = runtime::ToProto(clock_.Now());
  SimulatedZone& zone = ZoneOf(event.channel());
  if (zone.relay.ArrangementOf(event.channel()).receiver_mode() != v1::RECEIVER_MODE_DISABLED)
    zone.core->Hear(event);
}

absl::Status Simulation::SetInput(const v1::Point& point, bool on) {
  if (point.wire_case() != v1::Point::WIRE_NOT_SET) {
    zones_.at(point.zone()).relay.SetInput(point.id(), on);
    return absl::OkStatus();
  }
  v1::SetPointRequest request;
  request.set_point(point.id());
  request.set_on(on);
  return Handle(request).status();
}

void Simulation::Restart(const std::string& id) {
  SimulatedZone& zone = zones_.at(id);
  zone.Start(zone.core->Snapshot());
}

void Simulation::Configure(v1::Site site) {
  v1::WatchSiteResponse update = site::Config(std::move(site)).Snapshot();
  config_.Update(update);
  for (auto& [id, zone] : zones_) zone.core->Configure();
}

void Simulation::CutOff(const std::string& zone, bool cut) {
  zones_.at(zone).cut_off = cut;
  for (auto& [id, each] : zones_) each.CallsChanged();
}

Simulation::SimulatedZone::SimulatedZone(Simulation& simulation, const std::string& id)
    : relay(simulation.clock_, simulation.config_, id, simulation.air_,
            [this](const v1::RelayReport& report) { core->OnRelayReport(report); }),
      simulation_(simulation),
      id_(id) {}

void Simulation::SimulatedZone::Start(const v1::ZoneCalls& saved) {
  Stop();
  running_ = true;
  core =
      std::make_unique<Zone>(simulation_.clock_, simulation_.config_, *this, id_, ++runs_, saved);
  core->pool().SetKeys({"a simulation's key"});
  relay.Connect();
  for (const auto& [id, other] : simulation_.zones_) {
    if (id != id_ && !cut_off && !other.cut_off) core->OnPeerCalls(other.core->Snapshot());
  }
}

// A process that is killed says nothing as it goes.
void Simulation::SimulatedZone::Stop() {
  running_ = false;
  core.reset();
}

void Simulation::SimulatedZone::Record(v1::Event event) {
  if (running_) simulation_.on_event_(event);
}

void Simulation::SimulatedZone::Send(v1::RelayCommand command, When) {
  if (running_) relay.Execute(command);
}

void Simulation::SimulatedZone::Transmit(std::string frame, When) {
  if (simulation_.on_frame) simulation_.on_frame(id_, frame);
  frames_.push_back(std::move(frame));
  if (deliver_.pending()) return;
  deliver_ = simulation_.clock_.After(absl::Milliseconds(5), [this] {
    for (const std::string& sent : std::exchange(frames_, {})) {
      for (auto& [id, other] : simulation_.zones_) {
        if (id != id_ && !cut_off && !other.cut_off) other.core->pool().Hear(sent);
      }
    }
  });
}

void Simulation::SimulatedZone::Program(const v1::ProgramBoxRequest& request) {
  answer_ = simulation_.clock_.After(absl::Milliseconds(50), [this, request] {
    if (running_) core->OnProgrammed(request.request_id(), simulation_.program_box(request));
  });
}

void Simulation::SimulatedZone::CallsChanged() {
  if (publish_.pending()) return;
  publish_ = simulation_.clock_.After(absl::ZeroDuration(), [this] {
    const v1::ZoneCalls calls = core->Snapshot();
    simulation_.calls_.Update(calls);
    for (auto& [id, other] : simulation_.zones_) {
      if (id != id_ && !cut_off && !other.cut_off) other.core->OnPeerCalls(calls);
    }
  });
}

absl::StatusOr<v1::ToneEvent> FiveToneEvent(const v1::Channel& channel, const std::string& code) {
  const absl::StatusOr<std::string> plain = tones::NormaliseCode(code);
  if (!plain.ok()) return plain.status();
  v1::ToneEvent event;
  event.set_channel(channel.id());
  event.set_kind(v1::ToneEvent::FIVE_TONE);
  event.set_standard(channel.tones().standard());
  event.set_tones(tones::DigitsToTones(*plain));
  event.set_digits(tones::TonesToDigits(event.tones()));
  return event;
}

}  // namespace pentone::manager
