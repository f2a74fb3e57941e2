#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "calls/site_calls.h"
#include "simulation/simulated_relay.h"
#include "zone.h"

namespace pentone::manager {

// A whole site's real call logic in virtual time, with no services. What an input sets off happens
// in the next Advance(), which may be by zero. Channels and zones that are named must exist.
class Simulation {
 public:
  // Midnight UTC on 1 January 2001.
  static constexpr absl::Time kStart = absl::FromUnixSeconds(978'307'200);

  // `site` is valid. An input whose opening starts a rule begins closed, and any other open.
  Simulation(v1::Site site, std::function<void(const v1::Event&)> on_event,
             absl::Time start = kStart);
  ~Simulation();

  void Advance(absl::Duration by) { clock_.Advance(by); }

  // The event ends now.
  void Hear(v1::ToneEvent event);
  // Opens or closes an input: its wire, or through the API if it has none.
  absl::Status SetInput(const v1::Point& point, bool on);
  // As if its call-manager were killed and started again.
  void Restart(const std::string& zone);

  // While a zone is cut off, it and the others hear nothing of each other.
  void CutOff(const std::string& zone, bool cut);

  // Carries out a desk's request in the zones that it concerns.
  template <class Request>
  auto Handle(Request request) {
    using Result = decltype(std::declval<Zone>().Handle(request));
    const absl::StatusOr<SiteCalls::Zones> zones = calls_.Route(request);
    if (!zones.ok()) return Result(zones.status());
    if constexpr (requires { request.priority(); }) {
      if (request.priority() == v1::PRIORITY_UNSPECIFIED) request.set_priority(v1::PRIORITY_NORMAL);
    }
    if constexpr (std::is_same_v<Request, v1::PlaceCallRequest>) {
      request.mutable_forwarding()->set_call_id(zones_.at(*zones->begin()).core->NewCallId());
    }
    std::optional<Result> result;
    for (const std::string& zone : *zones) {
      Result part = zones_.at(zone).core->Handle(request);
      if (!result || (!result->ok() && part.ok())) result = std::move(part);
    }
    return *result;
  }

  // Takes up another valid site with the same zones.
  void Configure(v1::Site site);

  Pool& PoolOf(const std::string& zone) { return zones_.at(zone).core->pool(); }
  SimulatedRelay& RelayOf(const std::string& channel) { return ZoneOf(channel).relay; }
  const SiteCalls& calls() const { return calls_; }
  const site::Config& config() const { return config_; }
  const runtime::Clock& clock() const { return clock_; }

  // Optional. Sees every frame of the links, with the zone that sends it.
  std::function<void(const std::string& zone, const std::string& frame)> on_frame;
  // Stands in for the config-store.
  std::function<absl::StatusOr<v1::ProgramBoxResponse>(const v1::ProgramBoxRequest&)> program_box =
      [](const v1::ProgramBoxRequest&) {
        return absl::UnavailableError("a simulation has no config-store");
      };

 private:
  class SimulatedZone final : public Outputs {
   public:
    SimulatedZone(Simulation& simulation, const std::string& id);

    void Start(const v1::ZoneCalls& saved);
    void Stop();
    void Record(v1::Event event) override;
    void Send(v1::RelayCommand command, When when) override;
    void Transmit(std::string frame, When when) override;
    void CallsChanged() override;
    void Program(const v1::ProgramBoxRequest& request) override;

    SimulatedRelay relay;
    std::unique_ptr<Zone> core;
    bool cut_off = false;

   private:
    Simulation& simulation_;
    const std::string id_;
    uint64_t runs_ = 0;
    bool running_ = false;
    runtime::Timer publish_;
    runtime::Timer answer_;
    std::vector<std::string> frames_;
    runtime::Timer deliver_;
  };

  SimulatedZone& ZoneOf(const std::string& channel) {
    return zones_.at(config_.FindChannel(channel)->zone());
  }

  runtime::VirtualClock clock_;
  site::Config config_;
  std::function<void(const v1::Event&)> on_event_;
  SiteCalls calls_;
  SimulatedRelay::Air air_;
  std::map<std::string, SimulatedZone> zones_;
};

// A five-tone burst as a decoder would report it. `code` is digits or tones, in any spelling.
absl::StatusOr<v1::ToneEvent> FiveToneEvent(const v1::Channel& channel, const std::string& code);

}  // namespace pentone::manager
