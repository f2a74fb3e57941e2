#pragma once

#include <map>
#include <memory>
#include <string>

#include "pentone/v1/call_manager.pb.h"
#include "runtime/peer.h"
#include "runtime/program.h"

namespace pentone::cli {

// The flags of every command that talks to a running site.
struct ConnectionOptions {
  std::string config_store = runtime::kConfigStoreAddress;
  // If empty, one is found through the config-store.
  std::string call_manager;
  std::string tls_ca;
  std::string token_file;
  bool json = false;
};

// A command's way to the services of a running site.
class Connection {
 public:
  Connection(runtime::EventLoop& loop, ConnectionOptions options, runtime::Credentials credentials)
      : loop_(loop), options_(std::move(options)), credentials_(std::move(credentials)) {}

  runtime::EventLoop& loop() { return loop_; }
  bool json() const { return options_.json; }
  runtime::Peer& PeerAt(const std::string& address);
  runtime::Peer& store() { return PeerAt(options_.config_store); }

  // Learns the site and where its zones are: from a call-manager, or if none answers and none is
  // needed, from the config-store. What follows needs this first.
  enum class Needs { kCallManager, kSiteOnly };
  absl::Status Discover(Needs needs = Needs::kCallManager);
  bool has_manager() const { return !status_.zone().empty(); }

  const v1::Site& site() const { return status_.site(); }
  runtime::Peer& manager() { return PeerAt(options_.call_manager); }
  absl::StatusOr<runtime::Peer*> ManagerOf(const std::string& zone);
  absl::StatusOr<runtime::Peer*> RelayOf(const std::string& zone);
  absl::StatusOr<runtime::Peer*> RelayOfChannel(const std::string& channel);
  // `desk`, or the site's first if that is empty.
  absl::StatusOr<std::string> Desk(const std::string& desk) const;

  // That desk's state now. It does Discover() itself.
  absl::StatusOr<v1::DeskState> DeskNow(const std::string& desk);

  // Follows a desk until `settled` accepts its state, and returns that.
  absl::StatusOr<v1::DeskState> AwaitDesk(const std::string& desk,
                                          const std::function<bool(const v1::DeskState&)>& settled,
                                          absl::Duration limit = absl::Seconds(10));

 private:
  absl::Status TryManager(const std::string& address);
  absl::StatusOr<v1::ZoneAddress> AddressOf(const std::string& zone) const;

  runtime::EventLoop& loop_;
  ConnectionOptions options_;
  const runtime::Credentials credentials_;
  std::map<std::string, runtime::Peer> peers_;
  v1::ZoneStatus status_;
};

// Runs a command with a connection, and returns its exit status.
int WithConnection(const ConnectionOptions& options,
                   const std::function<absl::Status(Connection&)>& command);

// Runs the loop until `done` says so. False if `limit` passes or the user interrupts first.
bool RunFor(runtime::EventLoop& loop, absl::Duration limit, const std::function<bool()>& done);

// Whether a broken stream is worth opening again.
bool IsTransient(const absl::Status& status);

}  // namespace pentone::cli
