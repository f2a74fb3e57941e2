#include "connection.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "output.h"
#include "runtime/field_limits.h"
#include "runtime/link.h"
#include "site/defaults.h"

namespace pentone::cli {

runtime::Peer& Connection::PeerAt(const std::string& address) {
  return peers_.try_emplace(address, loop_, address, credentials_).first->second;
}

absl::Status Connection::Discover(Needs needs) {
  absl::Status manager = absl::UnavailableError("no call-manager has started yet");
  const bool named = !options_.call_manager.empty();
  if (named) manager = TryManager(options_.call_manager);
  if (named && !absl::IsUnavailable(manager) && !absl::IsDeadlineExceeded(manager)) return manager;
  // The default config-store may be another site's than the call-manager that was named.
  const bool default_store = options_.config_store == runtime::kConfigStoreAddress;
  if (named && default_store) return manager;

  v1::GetSiteRequest request;
  request.set_allow_stale(true);
  const auto site = store().Await<v1::GetSiteResponse>(request);
  if (absl::IsUnavailable(site.status())) {
    if (!named && default_store && TryManager(runtime::kCallManagerAddress).ok())
      return absl::OkStatus();
    return absl::UnavailableError(
        runtime::MessageOf(site.status()) +
        "\nCheck --config-store, or go straight to a zone with --call-manager.");
  }
  if (!site.ok()) return site.status();
  for (const v1::ZoneAddress& address : site->addresses()) {
    manager = TryManager(address.call_manager());
    if (manager.ok()) return manager;
  }
  status_.Clear();
  *status_.mutable_site() = site::WithDefaults(site->site());
  *status_.mutable_addresses() = site->addresses();
  return needs == Needs::kCallManager ? manager : absl::OkStatus();
}

absl::Status Connection::TryManager(const std::string& address) {
  auto status = PeerAt(address).Await<v1::ZoneStatus>(v1::GetZoneStatusRequest(), absl::Seconds(3));
  if (!status.ok()) return runtime::Within("call-manager", status.status());
  status_ = *std::move(status);
  options_.call_manager = address;
  return absl::OkStatus();
}

absl::StatusOr<v1::ZoneAddress> Connection::AddressOf(const std::string& zone) const {
  const auto found = std::ranges::find(status_.addresses(), zone, &v1::ZoneAddress::zone);
  if (found != status_.addresses().end()) return *found;
  return absl::UnavailableError("the call-manager of zone " + zone + " has never started");
}

absl::StatusOr<runtime::Peer*> Connection::ManagerOf(const std::string& zone) {
  // The address that was named may be only one of the zone's.
  if (zone == status_.zone() && AddressOf(zone)->call_manager() == status_.leader())
    return &manager();

  const absl::StatusOr<v1::ZoneAddress> address = AddressOf(zone);
  if (!address.ok()) return address.status();
  return &PeerAt(address->call_manager());
}

absl::StatusOr<runtime::Peer*> Connection::RelayOf(const std::string& zone) {
  const absl::StatusOr<v1::ZoneAddress> address = AddressOf(zone);
  if (!address.ok()) return address.status();
  return &PeerAt(address->audio_relay());
}

absl::StatusOr<runtime::Peer*> Connection::RelayOfChannel(const std::string& channel) {
  const auto found = std::ranges::find(site().channels(), channel, &v1::Channel::id);
  if (found != site().channels().end()) return RelayOf(found->zone());
  return absl::NotFoundError("the site has no channel " + runtime::Quote(channel) +
                             "; `pentone status` lists them");
}

absl::StatusOr<std::string> Connection::Desk(const std::string& desk) const {
  if (!desk.empty()) return desk;
  if (!site().desks().empty()) return site().desks(0).id();
  return absl::FailedPreconditionError("the site has no desks: add one under `desks`");
}

absl::StatusOr<v1::DeskState> Connection::DeskNow(const std::string& desk) {
  PENTONE_RETURN_IF_ERROR(Discover());
  const absl::StatusOr<std::string> id = Desk(desk);
  if (!id.ok()) return id.status();
  return AwaitDesk(*id, [](const v1::DeskState&) { return true; });
}

absl::StatusOr<v1::DeskState> Connection::AwaitDesk(
    const std::string& desk, const std::function<bool(const v1::DeskState&)>& settled,
    absl::Duration limit) {
  std::optional<absl::StatusOr<v1::DeskState>> result;
  const runtime::Link<v1::WatchDeskRequest, v1::DeskState> link(
      manager(), "call-manager",
      {.hello = [&](v1::WatchDeskRequest& request) { request.set_desk(desk); },
       .message =
           [&](const v1::DeskState& state) {
             if (settled(state)) result = state;
           },
       .down = [&](const absl::Status& status) { result = status; }});
  if (RunFor(loop_, limit, [&] { return result.has_value(); })) return *result;
  return absl::DeadlineExceededError("gave up waiting");
}

int WithConnection(const ConnectionOptions& options,
                   const std::function<absl::Status(Connection&)>& command) {
  const auto credentials = runtime::Credentials::Load(options.tls_ca, options.token_file);
  if (!credentials.ok()) return Report(credentials.status());
  runtime::EventLoop loop;
  Connection connection(loop, options, *credentials);
  const absl::Status status = command(connection);
  const char* hint = "";
  if (absl::IsUnauthenticated(status) && options.token_file.empty()) hint = "\nGive --token-file.";
  if (absl::StrContains(status.message(), "Socket closed") && options.tls_ca.empty())
    hint = "\nIf the site uses TLS, give --tls-ca.";
  return Report({status.code(), absl::StrCat(status.message(), hint)});
}

bool RunFor(runtime::EventLoop& loop, absl::Duration limit, const std::function<bool()>& done) {
  const runtime::Timer deadline = loop.After(limit, [] {});
  bool finished = false;
  loop.RunUntil([&] { return (finished = done()) || loop.interrupted() || !deadline.pending(); });
  return finished;
}

bool IsTransient(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsCancelled(status) || absl::IsInternal(status) ||
         absl::IsUnknown(status) || absl::IsResourceExhausted(status);
}

}  // namespace pentone::cli
