#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "page.pb.h"
#include "peers.h"
#include "pentone/v1/call_manager.pb.h"
#include "runtime/link.h"

namespace pentone::console {

// What all pages share of the running site: its health, and its zones' latest events. The events
// come straight from the zones, so instant replay works without the journal.
class SiteWatch {
 public:
  static constexpr size_t kEventsKept = 1000;

  SiteWatch(const runtime::Context& context, const site::Config& config,
            std::function<void()> changed);

  // Call after each change of the site.
  void Configure();

  wire::Health health() const;
  // In the order of arrival. The last is the events_seen()th.
  const std::deque<v1::Event>& events() const { return events_; }
  uint64_t events_seen() const { return events_seen_; }

 private:
  using EventLink = runtime::Link<v1::WatchZoneEventsRequest, v1::WatchZoneEventsResponse>;
  struct Zone {
    std::optional<wire::Health::Zone> health;
    bool asking = false;
    bool repeating = false;
    absl::Time newest;
    // Starts with the oldest event that the zone has kept.
    std::string cursor = "0";
    runtime::Peer* manager = nullptr;
    std::unique_ptr<EventLink> events;
  };

  void FollowEvents(const std::string& id, Zone& zone);
  void AskStore();
  void AskZone(const std::string& id);
  void OnZoneStatus(const std::string& id, const absl::StatusOr<v1::ZoneStatus>& status);

  Peers peers_;
  std::function<void()> changed_;
  std::map<std::string, Zone> zones_;
  std::string store_fault_;
  bool asking_store_ = false;
  std::deque<v1::Event> events_;
  uint64_t events_seen_ = 0;
  runtime::Ticker ticker_;
};

}  // namespace pentone::console
