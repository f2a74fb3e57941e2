#include "site_watch.h"

#include <algorithm>

#include "runtime/proto_time.h"

namespace pentone::console {
namespace {

constexpr absl::Duration kAskEvery = absl::Seconds(1);
constexpr absl::Duration kAskLimit = absl::Seconds(2);
// Older events are history, and would push another zone's news out.
constexpr absl::Duration kNewsAge = absl::Hours(12);
// An event may carry a time this long before that of the one before it, as a recording does.
constexpr absl::Duration kLateness = absl::Minutes(10);

}  // namespace

SiteWatch::SiteWatch(const runtime::Context& context, const site::Config& config,
                     std::function<void()> changed)
    : peers_(context, config, ""),
      changed_(std::move(changed)),
      ticker_(context.loop, kAskEvery, [this] {
        AskStore();
        for (const auto& [id, zone] : zones_) AskZone(id);
      }) {
  ticker_.Start();
}

void SiteWatch::Configure() {
  std::erase_if(zones_, [&](const auto& zone) { return !peers_.config().HasZone(zone.first); });
  for (const v1::Zone& settings : peers_.config().site().zones()) {
    Zone& zone = zones_[settings.id()];
    runtime::Peer* manager = peers_.ManagerOf(settings.id()).value_or(nullptr);
    if (std::exchange(zone.manager, manager) == manager) continue;
    zone.events.reset();
    if (manager != nullptr) FollowEvents(settings.id(), zone);
  }
}

wire::Health SiteWatch::health() const {
  wire::Health health;
  health.set_store_fault(store_fault_);
  for (const auto& [id, zone] : zones_) {
    if (zone.health) *health.add_zones() = *zone.health;
  }
  return health;
}

void SiteWatch::FollowEvents(const std::string& id, Zone& zone) {
  const auto keep = [this, &zone](const v1::WatchZoneEventsResponse& response) {
    zone.cursor = response.cursor();
    for (const v1::Event& event : response.events()) {
      if (peers_.loop().Now() - runtime::FromProto(event.time()) > kNewsAge) continue;
      // No page shows these, and a large evacuation would push everything else out in seconds.
      if (event.type() == v1::Event::MESSAGE_PLAYED) continue;
      // A new leader's feed starts over, with what its predecessor has told already.
      if (zone.repeating && (runtime::FromProto(event.time()) < zone.newest - kLateness ||
                             std::ranges::count(events_, event.id(), &v1::Event::id) > 0))
        continue;
      zone.newest = std::max(zone.newest, runtime::FromProto(event.time()));
      if (events_.size() == kEventsKept) events_.pop_front();
      events_.push_back(event);
      ++events_seen_;
    }

    changed_();
  };
  zone.events = std::make_unique<EventLink>(
      *zone.manager, "events of zone " + id,
      EventLink::Callbacks{
          .hello =
              [&zone](v1::WatchZoneEventsRequest& request) { request.set_cursor(zone.cursor); },
          .message = keep,
          .down =
              [&zone](const absl::Status& status) {
                if (!absl::IsOutOfRange(status)) return;
                zone.cursor = Zone().cursor;
                zone.repeating = true;
              }});
}

void SiteWatch::AskStore() {
  if (std::exchange(asking_store_, true)) return;
  v1::ListRevisionsRequest request;
  request.set_page_size(1);
  peers_.store().Call<v1::ListRevisionsResponse>(request, kAskLimit, [this](const auto& response) {
    asking_store_ = false;
    store_fault_ = runtime::MessageOf(response.status());
    changed_();
  });
}

void SiteWatch::AskZone(const std::string& id) {
  if (std::exchange(zones_.at(id).asking, true)) return;
  const absl::StatusOr<runtime::Peer*> manager = peers_.ManagerOf(id);
  if (!manager.ok()) return OnZoneStatus(id, manager.status());
  (*manager)->Call<v1::ZoneStatus>(v1::GetZoneStatusRequest(), kAskLimit,
                                   std::bind_front(&SiteWatch::OnZoneStatus, this, id));
}

void SiteWatch::OnZoneStatus(const std::string& id, const absl::StatusOr<v1::ZoneStatus>& status) {
  const auto zone = zones_.find(id);
  if (zone == zones_.end()) return;
  zone->second.asking = false;
  wire::Health::Zone& health = zone->second.health.emplace();
  health.set_id(id);
  health.set_manager_fault(runtime::MessageOf(status.status()));
  if (status.ok()) {
    *health.mutable_faults() = status->faults();
    health.set_revision(status->revision());
    health.set_outbox_events(status->outbox_events());
  }
  changed_();
}

}  // namespace pentone::console
