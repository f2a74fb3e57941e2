#include "calls/site_calls.h"

#include <algorithm>

#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/validate.h"

namespace pentone::manager {

void SiteCalls::Update(const v1::ZoneCalls& calls) {
  zones_[calls.zone()] = calls;
  reachable_.insert(calls.zone());
  profiles_.Merge(calls);
  std::erase_if(zones_, [&](const auto& zone) { return !config_.HasZone(zone.first); });
  IndexCalls();
}

void SiteCalls::IndexCalls() {
  const auto progress = [](const v1::Call& call) {
    return std::tuple(call.has_answer_time() && call.end_reason() != v1::Call::OTHER_ZONE,
                      call.state() != v1::Call::ENDED, call.end_reason() == v1::Call::NO_ANSWER);
  };
  calls_.clear();
  for (const auto& [id, zone] : zones_) {
    for (const auto* list : {&zone.calls(), &zone.ended_calls()}) {
      for (const v1::Call& call : *list) {
        const v1::Call*& best = calls_[call.id()];
        if (best == nullptr || progress(call) > progress(*best)) best = &call;
      }
    }
  }
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Having(const std::string& call_id) const {
  Zones open;
  Zones ended;
  for (const auto& [id, zone] : zones_) {
    if (std::ranges::count(zone.calls(), call_id, &v1::Call::id) > 0) open.insert(id);
    if (std::ranges::count(zone.ended_calls(), call_id, &v1::Call::id) > 0) ended.insert(id);
  }
  if (!open.empty()) return open;
  if (!ended.empty()) return ended;
  // A client may have heard of it sooner than this zone has.
  return MakerOf(call_id, "call");
}

// Ids start with their zone's.
absl::StatusOr<SiteCalls::Zones> SiteCalls::MakerOf(const std::string& id, const char* kind) const {
  const std::string zone = id.substr(0, id.find('.'));
  if (config_.HasZone(zone)) return Zones{zone};
  return absl::NotFoundError(absl::StrCat("there is no ", kind, " ", runtime::Quote(id)));
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::ZoneOf(const std::string& id,
                                                   const std::string& desk) const {
  const absl::StatusOr<const v1::Channel*> channel = FindWatchedChannel(config_, id, desk);
  if (!channel.ok()) return channel.status();
  return Zones{(*channel)->zone()};
}

std::map<std::string, v1::PointState> SiteCalls::Points() const {
  std::map<std::string, v1::PointState> points;
  for (const auto& [id, zone] : zones_) {
    for (const v1::PointState& state : zone.points()) {
      const v1::Point* point = config_.FindPoint(state.point());
      if (point != nullptr && point->zone() == id) points[state.point()] = state;
    }
  }
  for (const v1::Point& point : config_.site().points()) {
    v1::PointState& state = points[point.id()];
    state.set_point(point.id());
    if (!reachable_.contains(point.zone()))
      state.set_fault("zone " + point.zone() + " is out of reach");
  }
  return points;
}

SiteCalls::Zones SiteCalls::ZonesOf(const ChannelIds& channels) const {
  Zones zones;
  for (const std::string& id : channels) {
    if (const v1::Channel* channel = config_.FindChannel(id)) zones.insert(channel->zone());
  }
  return zones;
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::PlaceCallRequest& request) const {
  const absl::StatusOr<ChannelIds> channels = ChannelsToCall(config_, profiles_, request);
  if (!channels.ok()) return channels.status();
  return ZonesOf(*channels);
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::SendFixedCallRequest& request) const {
  const absl::StatusOr<const v1::FixedCall*> fixed = FindFixedCall(config_, request);
  if (!fixed.ok()) return fixed.status();
  return ZonesOf((*fixed)->channels());
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(
    const v1::DeleteMissedCallRequest& request) const {
  const auto has_them = [&](const auto& item) {
    return item.subscriber().number() == request.subscriber();
  };
  Zones zones;
  for (const auto& [id, zone] : zones_) {
    if (std::ranges::any_of(zone.missed_calls(), has_them)) zones.insert(id);
  }
  if (!zones.empty()) return zones;
  return absl::NotFoundError(runtime::Quote(request.subscriber()) + " has no missed call");
}

// One zone is enough, as the others copy it. Any of the reachable ones would do.
absl::StatusOr<SiteCalls::Zones> SiteCalls::AnyZone() const {
  if (!own_zone_.empty()) return Zones{own_zone_};
  for (const std::string& zone : reachable_) {
    if (config_.HasZone(zone)) return Zones{zone};
  }
  return absl::UnavailableError("no zone is in reach");
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::CreatePatchRequest& request) const {
  if (request.channels().empty()) return absl::InvalidArgumentError("channels: is required");
  return ZoneOf(request.channels(0), request.desk());
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::DeletePatchRequest& request) const {
  return MakerOf(request.id(), "patch");
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::SetPointRequest& request) const {
  if (const v1::Point* point = config_.FindPoint(request.point())) return Zones{point->zone()};
  return absl::NotFoundError("the site has no point " + runtime::Quote(request.point()));
}

absl::StatusOr<const v1::Desk*> FindDesk(const site::Config& config, const std::string& id) {
  if (const v1::Desk* desk = config.FindDesk(id)) return desk;
  return absl::NotFoundError("the site has no desk " + runtime::Quote(id));
}

absl::StatusOr<const v1::Channel*> FindWatchedChannel(const site::Config& config,
                                                      const std::string& id,
                                                      const std::string& desk_id) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(config, desk_id);
  if (!desk.ok()) return desk.status();
  const v1::Channel* channel = config.FindChannel(id);
  if (channel == nullptr)
    return absl::NotFoundError("the site has no channel " + runtime::Quote(id));
  if (site::Watches(**desk, site::HostOf(*channel))) return channel;
  return absl::PermissionDeniedError("desk " + desk_id + " does not watch channel " + id);
}

absl::StatusOr<const v1::FixedCall*> FindFixedCall(const site::Config& config,
                                                   const v1::SendFixedCallRequest& request) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(config, request.desk());
  if (!desk.ok()) return desk.status();
  for (const v1::FixedCall& fixed : (*desk)->fixed_calls()) {
    if (fixed.name() == request.name()) return &fixed;
  }
  return absl::NotFoundError("desk " + request.desk() + " has no fixed call " +
                             runtime::Quote(request.name()));
}

absl::StatusOr<ChannelIds> ChannelsToCall(const site::Config& config, const Profiles& profiles,
                                          const v1::PlaceCallRequest& request) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(config, request.desk());
  if (!desk.ok()) return desk.status();
  PENTONE_RETURN_IF_ERROR(site::CheckNumber(request.subscriber(), config.calls()));
  for (const std::string& id : request.selected_channels())
    PENTONE_RETURN_IF_ERROR(FindWatchedChannel(config, id, request.desk()).status());
  const v1::Subscriber* known = config.FindSubscriber(request.subscriber());
  if (known != nullptr && !known->channels().empty()) return known->channels();
  ChannelIds channels;
  AddChannels(channels, request.selected_channels());
  const auto is_line = [&](const std::string& id) { return site::IsLine(*config.FindChannel(id)); };
  channels.erase(std::remove_if(channels.begin(), channels.end(), is_line), channels.end());
  if (!channels.empty()) return channels;
  const v1::Desk shown = UnderProfile(**desk, profiles.Of(request.desk()));
  for (const v1::Channel& channel : config.site().channels()) {
    if (site::Watches(shown, channel.id()) && site::CanTransmit(channel) && !site::IsLine(channel))
      *channels.Add() = channel.id();
  }
  if (channels.empty())
    return absl::FailedPreconditionError("desk " + request.desk() + " has no channel to call on");
  return channels;
}

}  // namespace pentone::manager
