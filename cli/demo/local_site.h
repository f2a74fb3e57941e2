#pragma once

#include <list>
#include <optional>
#include <string>

#include "connection.h"
#include "demo/postgres.h"

namespace pentone::cli {

// A whole site as processes on this machine. Destroying it stops them.
class LocalSite {
 public:
  // `state` is an existing folder for everything that the processes write.
  LocalSite(runtime::EventLoop& loop, std::string state) : loop_(loop), state_(std::move(state)) {}
  ~LocalSite() { Stop().IgnoreError(); }

  // Starts all but the gateways, and returns when that is working. Unless `force` is set, a site
  // that a user has applied in an earlier run is kept in place of `site`.
  absl::Status StartServices(const v1::Site& site, bool force, absl::Duration limit);
  // Starts the phone gateways, and the simulated caller if the site has its trunk. Unless it
  // `rings`, that only answers. Returns a SIP address of that trunk, or nothing.
  absl::StatusOr<std::string> StartTelephones(bool rings);
  // Starts the radio gateways, and returns when no zone has a fault.
  absl::Status StartRadios(absl::Duration limit);
  // Starts the console, with an admin and a new password. Returns the link that signs them in.
  absl::StatusOr<std::string> StartConsole(absl::Duration limit);

  // An error if any process has ended.
  absl::Status CheckProcesses();
  // Starts again any that has ended, and says so.
  void Revive();
  // An error if any did not stop cleanly.
  absl::Status Stop();

  // After StartServices().
  Connection& connection() { return *connection_; }
  const std::string& store_address() const { return store_address_; }

 private:
  absl::Status Launch(Process::Command command);
  // Returns the address that it listens on.
  absl::StatusOr<std::string> LaunchService(const std::string& program, const std::string& zone,
                                            std::vector<std::string> arguments);
  absl::Status StartStore();
  absl::StatusOr<v1::Site> SettleSite(const v1::Site& site, bool force, absl::Duration deadline);
  absl::Status StartZone(const std::string& zone);
  // Tries until `attempt` succeeds, a process ends, the user interrupts or Elapsed() is `deadline`.
  absl::Status Retry(absl::Duration deadline, const std::function<absl::Status()>& attempt);
  absl::Status CheckZones(bool with_channels);

  runtime::EventLoop& loop_;
  const std::string state_;
  std::optional<PrivatePostgres> postgres_;
  std::list<Process> processes_;
  std::string store_address_;
  v1::Site site_;
  // By zone.
  std::map<std::string, std::string> relays_;
  std::map<std::string, std::string> managers_;
  std::optional<Connection> connection_;
};

}  // namespace pentone::cli
