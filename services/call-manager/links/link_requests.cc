// What desks' requests for links mean, and the zones that they go to.

#include "absl/strings/ascii.h"
#include "calls/site_calls.h"
#include "links/desk_links.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"

namespace pentone::manager {
namespace {

absl::Status CheckPool(const site::Config& config) {
  if (config.site().has_links()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "the site has no pool of channels between its zones: give it `links.traffic_channels`");
}

absl::StatusOr<v1::Station> RadioStation(const site::Config& config, const std::string& id) {
  const v1::Channel* channel = config.FindChannel(id);
  if (channel == nullptr)
    return absl::NotFoundError("the site has no channel " + runtime::Quote(id));
  if (!site::IsBaseStation(*channel))
    return absl::InvalidArgumentError("channel " + id + " is no radio base station");
  return StationOf(channel->zone(), id);
}

absl::Status CheckZone(const site::Config& config, const std::string& zone) {
  if (config.HasZone(zone)) return absl::OkStatus();
  return absl::NotFoundError("the site has no zone " + runtime::Quote(zone));
}

absl::StatusOr<v1::Station> Addressee(const site::Config& config,
                                      const v1::SendLinkMessageRequest& request) {
  if (request.has_to_channel()) return RadioStation(config, request.to_channel());
  if (request.broadcast()) return v1::Station();
  if (!request.has_to_zone())
    return absl::InvalidArgumentError("give `to_channel`, `to_zone` or `broadcast`");
  PENTONE_RETURN_IF_ERROR(CheckZone(config, request.to_zone()));
  return StationOf(request.to_zone(), "");
}

// Where the desk is, as far as the site says. With no better place, it is the zone that is called.
std::string HomeOf(const site::Config& config, const v1::Desk& desk, const std::string& called) {
  if (!desk.zone().empty()) return desk.zone();
  for (const v1::Channel* channel : config.ChannelsOf(desk)) {
    if (channel->zone() != called) return channel->zone();
  }
  return called;
}

template <class Request>
absl::StatusOr<SiteCalls::Zones> CallingZone(const site::Config& config, const Request& request) {
  const absl::StatusOr<v1::Link> link = LinkFor(config, request);
  if (!link.ok()) return link.status();
  return SiteCalls::Zones{link->caller().zone()};
}

}  // namespace

absl::StatusOr<v1::Link> LinkFor(const site::Config& config, const v1::OpenLinkRequest& request) {
  PENTONE_RETURN_IF_ERROR(CheckPool(config));
  PENTONE_RETURN_IF_ERROR(
      FindWatchedChannel(config, request.from_channel(), request.desk()).status());
  const absl::StatusOr<v1::Station> from = RadioStation(config, request.from_channel());
  if (!from.ok()) return from.status();
  const absl::StatusOr<v1::Station> to = RadioStation(config, request.to_channel());
  if (!to.ok()) return to.status();
  if (from->zone() == to->zone()) {
    return absl::InvalidArgumentError("both channels are in zone " + to->zone() +
                                      ", and need no link: patch them");
  }
  v1::Link link = WantedLink(v1::Link::VOICE, *from, *to, request.priority(), request.desk());
  link.set_mode(request.mode());
  return link;
}

absl::StatusOr<v1::Link> LinkFor(const site::Config& config,
                                 const v1::SendLinkMessageRequest& request) {
  PENTONE_RETURN_IF_ERROR(CheckPool(config));
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(config, request.desk());
  if (!desk.ok()) return desk.status();
  if (absl::StripAsciiWhitespace(request.text()).empty())
    return absl::InvalidArgumentError("text: is required");
  const absl::StatusOr<v1::Station> to = Addressee(config, request);
  if (!to.ok()) return to.status();
  const std::string zone =
      request.from_zone().empty() ? HomeOf(config, **desk, to->zone()) : request.from_zone();
  PENTONE_RETURN_IF_ERROR(CheckZone(config, zone));
  if (zone == to->zone() || config.site().zones_size() < 2) {
    return absl::InvalidArgumentError("the message would stay in zone " + zone +
                                      ", and a link leads to another");
  }
  v1::Link link = WantedLink(v1::Link::MESSAGE, StationOf(zone, "desk " + request.desk()), *to,
                             request.priority(), request.desk());
  link.set_mode(request.mode());
  link.set_text(request.text());
  return link;
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::OpenLinkRequest& request) const {
  return CallingZone(config_, request);
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::SendLinkMessageRequest& request) const {
  return CallingZone(config_, request);
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::CloseLinkRequest& request) const {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(config_, request.desk());
  if (!desk.ok()) return desk.status();
  Zones open;
  Zones ended;
  for (const v1::Link* link : Links()) {
    if (link->id() == request.id() && IsShownAt(config_, *link, **desk))
      (IsOpenOrUnread(*link) ? open : ended).insert(link->zone());
  }
  if (!open.empty()) return open;
  return ended.empty() ? MakerOf(request.id(), "link") : ended;
}

SiteCalls::Zones SiteCalls::Reach(const v1::OpenLinkRequest& request) const {
  ChannelIds ends;
  *ends.Add() = request.from_channel();
  *ends.Add() = request.to_channel();
  return ZonesOf(ends);
}

std::vector<const v1::Link*> SiteCalls::Links() const {
  std::vector<const v1::Link*> links;
  for (const auto& [id, zone] : zones_) {
    for (const v1::Link& link : zone.links()) links.push_back(&link);
  }
  return links;
}

std::vector<const v1::LinkKeys*> SiteCalls::LinkKeys() const {
  std::vector<const v1::LinkKeys*> keys;
  for (const auto& [id, zone] : zones_) {
    if (zone.has_link_keys() && reachable_.contains(id)) keys.push_back(&zone.link_keys());
  }
  return keys;
}

}  // namespace pentone::manager
