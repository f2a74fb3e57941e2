#pragma once

#include <functional>
#include <list>
#include <map>
#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "core/signal.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/clock.h"
#include "simulation/simulated_lines.h"
#include "site/config.h"

namespace pentone::manager {

// Stands in for a zone's audio-relay and radios in virtual time. It carries no audio: a code takes
// as long as its tones would, a message about as long as its text, a talker talks until released,
// and a route while a source has carrier.
class SimulatedRelay {
 public:
  using Report = std::function<void(const v1::RelayReport&)>;

  // The channels of all zones that desks and routes hear something on.
  struct Air {
    std::set<std::string> receiving;
    Signal<> changed;
  };

  // Reports come later, on the clock, in order.
  SimulatedRelay(runtime::Clock& clock, const site::Config& config, std::string zone, Air& air,
                 Report report)
      : clock_(clock),
        config_(config),
        zone_(std::move(zone)),
        air_(air),
        report_(std::move(report)),
        air_changes_(air.changed.Subscribe([this] { ReviewRoutes(); })) {}

  // A new call-manager: playouts stop, and it is told of every channel and talker.
  void Connect();
  void Execute(const v1::RelayCommand& command);

  void SetCarrier(const std::string& channel, bool carrier);
  void SetLink(const std::string& channel, bool up);
  // The wire of an input.
  void SetInput(const std::string& point, bool on);
  void Talk(const v1::TalkRequest& request);
  void Release(const std::string& channel, const std::string& desk);

  void LoseMessage(const std::string& id) { missing_.insert(id); }
  SimulatedLines& lines() { return lines_; }

  // What the desk was last told about the channel's floor.
  v1::FloorUpdate FloorOf(const std::string& channel, const std::string& desk) const;
  // How many are transmitting on it, which a sound call-manager keeps to one at most.
  int Transmitters(const std::string& channel) const;
  // Who is transmitting on it, such as `desk main` or `patch`; or what a playout is called, with a
  // tone's frequency.
  std::string OnAir(const std::string& channel) const;
  const v1::RelayCommand::Arrange& ArrangementOf(const std::string& channel) {
    return radios_[channel].arrangement;
  }
  bool WireOf(const std::string& point) const { return wires_on_.contains(point); }

 private:
  struct Radio {
    bool carrier = false;
    bool down = false;
    absl::Time carrier_since;
    v1::RelayCommand::Arrange arrangement;
    // The routes that have been refused the reception in progress.
    std::set<std::string> refused;
  };
  struct Talker {
    v1::TalkRequest request;
    std::string route;
    bool granted = false;
    runtime::Timer expiry;
  };
  struct Playout {
    std::string channel;
    std::string name;
    runtime::Timer end;
  };

  void Decide(const v1::RelayCommand::Decide& decision);
  void Play(const v1::RelayCommand::Play& play);
  absl::StatusOr<absl::Duration> LengthOf(const v1::RelayCommand::Play& play) const;
  void ReportMemo(const std::string& channel);
  void OnLine(const v1::LineState& state);
  void EndPlayout(uint64_t id, const std::string& failure);
  void EndTalk(uint64_t id, v1::FloorUpdate::Reason reason);
  void Arrange(const v1::RelayCommand::Arrange& arrangement);
  bool Receives(const std::string& channel);
  void ReviewCarrier(const std::string& channel);
  void ReviewRoutes();
  void ReportPoint(const std::string& point);
  void ReportTalk(uint64_t id);
  void ReportStatus(const std::string& channel);
  void Post(v1::RelayReport report);

  runtime::Clock& clock_;
  const site::Config& config_;
  const std::string zone_;
  Air& air_;
  Report report_;
  std::set<std::string> wires_on_;
  std::set<std::string> missing_;
  std::map<std::string, Radio> radios_;
  std::map<uint64_t, Talker> talkers_;
  uint64_t last_talk_id_ = 0;
  std::map<uint64_t, Playout> playouts_;
  // By channel and desk.
  std::map<std::pair<std::string, std::string>, v1::FloorUpdate> told_;
  std::list<runtime::Timer> posted_;
  SimulatedLines lines_{[this](const v1::LineState& state) { OnLine(state); }};
  Subscription air_changes_;
};

}  // namespace pentone::manager
