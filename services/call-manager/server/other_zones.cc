#include "server/other_zones.h"

namespace pentone::manager {

void OtherZones::Configure() {
  const site::Config& config = site_.config();
  std::erase_if(others_, [&](const auto& other) {
    if (config.HasZone(other.first)) return false;
    faults_.Set("zone " + other.first, "");
    return true;
  });
  for (const v1::Zone& zone : config.site().zones()) {
    if (zone.id() != context_.zone && others_.try_emplace(zone.id()).second) {
      faults_.Set("zone " + zone.id(), "its call-manager has yet to be reached");
    }
  }
  for (const v1::ZoneAddress& address : config.addresses()) {
    if (others_.contains(address.zone())) Connect(address.zone(), address.call_manager());
  }
  for (auto& [zone, other] : others_) {
    // Of two zones, the first by name dials.
    if (!config.site().has_links() || zone < context_.zone || other.peer == nullptr) {
      other.frames.reset();
    } else if (other.frames == nullptr) {
      other.frames = medium_.Dial(*other.peer, zone);
    }
  }
}

void OtherZones::Connect(const std::string& zone, const std::string& address) {
  Other& other = others_.at(zone);
  if (other.peer != nullptr && other.peer->address() == address) return;
  other.link.reset();
  other.frames.reset();
  other.peer = std::make_unique<runtime::Peer>(context_.loop, address, context_.credentials);
  using Link = runtime::Link<v1::WatchZoneCallsRequest, v1::ZoneCalls>;
  other.link = std::make_unique<Link>(
      *other.peer, "zone " + zone,
      Link::Callbacks{
          .hello = [zone](v1::WatchZoneCallsRequest& request) { request.set_zone(zone); },
          .message = hooks_.calls,
          .down =
              [this, zone](const absl::Status& status) {
                faults_.Set("zone " + zone, runtime::MessageOf(status));
                hooks_.lost(zone);
              },
          .up = [this, zone] { faults_.Set("zone " + zone, ""); }});
}

runtime::Peer* OtherZones::Find(const std::string& zone) {
  const auto other = others_.find(zone);
  return other == others_.end() ? nullptr : other->second.peer.get();
}

}  // namespace pentone::manager
