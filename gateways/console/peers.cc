#include "peers.h"

#include "runtime/field_limits.h"

namespace pentone::console {

Peers::Peers(const runtime::Context& context, const site::Config& config, const std::string& user)
    : context_(context), config_(config), credentials_(context.credentials) {
  credentials_.user = user;
}

absl::StatusOr<runtime::Peer*> Peers::ManagerOf(const std::string& zone) {
  const auto address = AddressOf(zone);
  if (!address.ok()) return address.status();
  return &At((*address)->call_manager());
}

absl::StatusOr<runtime::Peer*> Peers::RelayOf(const std::string& zone) {
  const auto address = AddressOf(zone);
  if (!address.ok()) return address.status();
  return &At((*address)->audio_relay());
}

absl::StatusOr<const v1::ZoneAddress*> Peers::AddressOf(const std::string& zone) const {
  if (!config_.HasZone(zone))
    return absl::NotFoundError("there is no zone " + runtime::Quote(zone));
  for (const v1::ZoneAddress& address : config_.addresses()) {
    if (address.zone() == zone) return &address;
  }
  return absl::UnavailableError("zone " + zone + " has never started");
}

runtime::Peer& Peers::At(const std::string& address) {
  return by_address_.try_emplace(address, context_.loop, address, credentials_).first->second;
}

}  // namespace pentone::console
