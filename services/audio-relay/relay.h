#pragma once

#include <deque>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "channel.h"
#include "lines.h"
#include "link_tests.h"
#include "pacer.h"
#include "points.h"
#include "routes.h"
#include "site/config.h"
#include "speech/library.h"

namespace pentone::relay {

class SerialStream;
class Talk;

inline constexpr size_t kMaxFaultBytes = 2000;

// Follows the channels. It may remove itself while it is called, and no other.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void OnStatus(Channel& channel) = 0;
  // Channels have come or gone.
  virtual void OnChannelsChanged() {}
};

// Sees every frame as desks get it.
class Tap {
 public:
  virtual ~Tap() = default;
  virtual void OnFrame(const Channel& channel, const v1::AudioFrame& frame) = 0;
};

// The zone's call-manager.
class Controller {
 public:
  virtual ~Controller() = default;
  virtual void Report(v1::RelayReport report) = 0;
  // Another has taken its place.
  virtual void OnReplaced() = 0;
};

// A zone's channels and the requests to talk on them. Lives on the event loop; not thread-safe.
// Channels come and go with the site, so others keep their ids and not pointers.
class Relay final : public Channel::Owner {
 public:
  // `waited` is the event loop's.
  Relay(runtime::Clock& clock, std::function<absl::Duration()> waited, std::string zone,
        const site::Config& config)
      : clock_(clock), zone_(std::move(zone)), config_(config), pacer_(clock, std::move(waited)) {}

  // Takes up a change of the site.
  void Configure();

  // Null if the zone has no such channel.
  Channel* Find(const std::string& id) override;
  // The error for an id that Find() does not know.
  absl::Status UnknownChannel(const std::string& id) const;

  absl::Status CheckZone(const std::string& zone) const;

  v1::Leader leader() const;
  // Takes up the highest epoch from before a restart, and has `keep` store each higher one.
  void RememberEpochs(uint64_t last, std::function<void(uint64_t)> keep);
  // Fails if a later epoch has been seen.
  absl::Status SetController(Controller& controller, uint64_t epoch);
  void RemoveController(const Controller& controller);
  // Does nothing without a controller.
  void Report(v1::RelayReport report);
  // These two reach the next controller if there is none. An empty `cause` clears the fault.
  void ReportRecording(const v1::Recording& recording);
  void SetFault(const std::string& what, const std::string& cause);
  void Decide(const v1::RelayCommand::Decide& decision);
  void Arrange(const v1::RelayCommand::Arrange& arrangement);

  // Puts a request before the controller or, with none, in the queue. Returns its id.
  uint64_t AddTalk(Talk& talk);
  void RemoveTalk(uint64_t id);

  runtime::Clock& clock() { return clock_; }
  const std::string& zone() const { return zone_; }
  const site::Config& config() const { return config_; }
  std::map<std::string, Channel>& channels() { return channels_; }
  std::set<Observer*>& observers() { return observers_; }
  void SetTap(Tap* tap) { tap_ = tap; }
  Pacer& pacer() { return pacer_; }
  Points& points() { return points_; }
  Lines& lines() { return lines_; }
  Library& library() { return library_; }
  Routes& routes() { return routes_; }
  LinkTests& link_tests() { return link_tests_; }
  // The open serial tunnels, by channel.
  std::map<std::string, SerialStream*>& tunnels() { return tunnels_; }
  uint64_t NewTunnelSession() { return ++last_tunnel_session_; }

 private:
  void OnStatus(Channel& channel) override;
  void OnFrame(Channel& channel, const v1::AudioFrame& frame) override;
  void ReportState();
  void ReportFault(const std::string& what, const std::string& cause);
  void ReportTalk(uint64_t id, const Talk& talk);
  void ReviewTalksSoon();
  void ReviewTalks();

  runtime::Clock& clock_;
  const std::string zone_;
  const site::Config& config_;
  Pacer pacer_;
  std::map<std::string, Channel> channels_;
  // The same, for the look-up that each frame needs.
  absl::flat_hash_map<std::string, Channel*> index_;
  std::set<Observer*> observers_;
  Controller* controller_ = nullptr;
  uint64_t epoch_ = 0;
  std::function<void(uint64_t)> keep_epoch_;
  // By id, which is the order of arrival.
  std::map<uint64_t, Talk*> talks_;
  uint64_t last_talk_id_ = 0;
  runtime::Timer review_;
  Tap* tap_ = nullptr;
  std::map<std::string, std::string> faults_;
  std::deque<v1::Recording> unreported_;
  std::map<std::string, SerialStream*> tunnels_;
  uint64_t last_tunnel_session_ = 0;
  Points points_{*this};
  Lines lines_{*this};
  Library library_{*this};
  LinkTests link_tests_{*this};
  // Last, as its talks use the rest while they end.
  Routes routes_{*this};
};

}  // namespace pentone::relay
