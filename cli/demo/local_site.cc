#include "demo/local_site.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "links/protocol/keys.h"
#include "output.h"
#include "runtime/names.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/defaults.h"

namespace pentone::cli {
namespace {

constexpr char kDemoComment[] = "Demo site";
constexpr char kConsole[] = "console-gateway";
constexpr char kLinkKeys[] = "/link.keys";
constexpr char kCaller[] = "simulated-caller";
constexpr char kCallersTrunk[] = "simulated";
// Once the simulated emergency is over.
constexpr char kFirstCallSeconds[] = "72";

std::string PathOfProgram(const std::string& program) {
  std::error_code error;
  return std::filesystem::read_symlink("/proc/self/exe", error).replace_filename(program);
}

}  // namespace

absl::Status LocalSite::Launch(Process::Command command) {
  return processes_.emplace_back(std::move(command)).Start();
}

absl::StatusOr<std::string> LocalSite::LaunchService(const std::string& program,
                                                     const std::string& zone,
                                                     std::vector<std::string> arguments) {
  const absl::StatusOr<int> port = FreePort();
  if (!port.ok()) return port.status();
  const std::string address = absl::StrCat("127.0.0.1:", *port);
  const std::string name = zone.empty() ? program : absl::StrCat(program, "-", zone);
  arguments.insert(arguments.begin(), {PathOfProgram(program), "--listen", address});
  if (!zone.empty()) {
    arguments.insert(arguments.end(), {"--zone", zone, "--state", state_ + "/" + name,
                                       "--config-store", store_address_});
  }
  PENTONE_RETURN_IF_ERROR(
      Launch({name, std::move(arguments), absl::StrCat(state_, "/", name, ".log"),
              zone.empty() ? postgres_->client_environment : std::vector<std::string>()}));
  return address;
}

absl::Status LocalSite::StartStore() {
  absl::StatusOr<PrivatePostgres> postgres = PrivatePostgres::Prepare(state_);
  if (!postgres.ok()) return postgres.status();
  postgres_ = *std::move(postgres);
  PENTONE_RETURN_IF_ERROR(Launch(postgres_->server));
  const absl::StatusOr<std::string> address =
      LaunchService("config-store", "", {"--database", "dbname=postgres"});
  if (!address.ok()) return address.status();
  store_address_ = *address;
  connection_.emplace(loop_, ConnectionOptions{.config_store = store_address_},
                      runtime::Credentials());
  return absl::OkStatus();
}

absl::StatusOr<v1::Site> LocalSite::SettleSite(const v1::Site& site, bool force,
                                               absl::Duration deadline) {
  absl::StatusOr<v1::GetSiteResponse> stored;
  PENTONE_RETURN_IF_ERROR(Retry(deadline, [&] {
    stored =
        connection_->store().Await<v1::GetSiteResponse>(v1::GetSiteRequest(), absl::Seconds(2));
    return stored.ok() || absl::IsNotFound(stored.status())
               ? absl::OkStatus()
               : runtime::Within("config-store", stored.status());
  }));
  if (stored.ok() && !force && stored->revision().comment() != kDemoComment) return stored->site();
  v1::ApplySiteRequest request;
  *request.mutable_site() = site;
  request.set_comment(kDemoComment);
  PENTONE_RETURN_IF_ERROR(connection_->store().Await<v1::Revision>(request).status());
  return site;
}

absl::Status LocalSite::StartZone(const std::string& zone) {
  const auto relay = LaunchService("audio-relay", zone, {});
  if (!relay.ok()) return relay.status();
  const auto decoder = LaunchService("selcall-decoder", zone, {"--audio-relay", *relay});
  if (!decoder.ok()) return decoder.status();
  const auto manager = LaunchService(
      "call-manager", zone,
      {"--audio-relay", *relay, "--selcall-decoder", *decoder, "--link-keys", state_ + kLinkKeys});
  if (!manager.ok()) return manager.status();
  relays_[zone] = *relay;
  managers_[zone] = *manager;
  return absl::OkStatus();
}

absl::Status LocalSite::StartServices(const v1::Site& wanted, bool force, absl::Duration limit) {
  const absl::Duration deadline = loop_.Elapsed() + limit;
  PENTONE_RETURN_IF_ERROR(StartStore());
  const absl::StatusOr<v1::Site> site = SettleSite(wanted, force, deadline);
  if (!site.ok()) return site.status();
  site_ = site::WithDefaults(*site);
  PENTONE_RETURN_IF_ERROR(runtime::ReplaceFile(state_ + kLinkKeys, links::NewKeyLine()));
  for (const v1::Zone& zone : site->zones()) PENTONE_RETURN_IF_ERROR(StartZone(zone.id()));

  const std::string& manager = managers_.at(site->zones(0).id());
  connection_.emplace(loop_, ConnectionOptions{store_address_, manager}, runtime::Credentials());
  std::vector<std::string> variables = postgres_->client_environment;
  variables.insert(variables.end(),
                   {"PENTONE_CONFIG_STORE=" + store_address_, "PENTONE_CALL_MANAGER=" + manager});
  PENTONE_RETURN_IF_ERROR(runtime::ReplaceFile(
      state_ + "/env", "export " + absl::StrJoin(variables, "\nexport ") + "\n"));
  return Retry(deadline, [&] { return CheckZones(false); });
}

absl::StatusOr<std::string> LocalSite::StartTelephones(bool rings) {
  for (const auto& [zone, relay] : relays_) {
    if (std::ranges::count(site_.trunks(), zone, &v1::Trunk::zone) == 0) continue;
    PENTONE_RETURN_IF_ERROR(
        LaunchService("phone-gateway", zone, {"--audio-relay", relay, "--secrets", state_})
            .status());
  }
  const v1::Trunk* trunk = site::FindById(site_.trunks(), kCallersTrunk);
  if (trunk == nullptr) return "";
  std::vector<std::string> command = {PathOfProgram(kCaller), trunk->server(), trunk->listen()};
  if (rings) command.emplace_back(kFirstCallSeconds);
  PENTONE_RETURN_IF_ERROR(Launch({kCaller, command, absl::StrCat(state_, "/", kCaller, ".log")}));
  return "sip:100@" + trunk->listen();
}

absl::Status LocalSite::StartRadios(absl::Duration limit) {
  for (const auto& [zone, relay] : relays_) {
    PENTONE_RETURN_IF_ERROR(
        LaunchService("radio-gateway", zone, {"--audio-relay", relay}).status());
  }
  return Retry(loop_.Elapsed() + limit, [&] { return CheckZones(true); });
}

absl::StatusOr<std::string> LocalSite::StartConsole(absl::Duration limit) {
  const std::string users = state_ + "/users";
  const std::string password = runtime::RandomId();
  PENTONE_RETURN_IF_ERROR(runtime::ReplaceFile(state_ + "/password", password));
  Process add_user({"console-gateway user",
                    {PathOfProgram(kConsole), "user", "set", "demo", "--users", users, "--role",
                     "admin", "--priority", "emergency", "--password-file", state_ + "/password"},
                    state_ + "/users.log"});
  PENTONE_RETURN_IF_ERROR(add_user.Start());
  PENTONE_RETURN_IF_ERROR(add_user.Wait());

  const absl::StatusOr<int> port = FreePort();
  if (!port.ok()) return port.status();
  const std::string web = absl::StrCat("127.0.0.1:", *port);
  const absl::StatusOr<std::string> address =
      LaunchService(kConsole, "",
                    {"--web", web, "--users", users, "--state", state_ + "/" + kConsole,
                     "--config-store", store_address_});
  if (!address.ok()) return address.status();
  // Its gRPC port opens last, and serves none of the API.
  runtime::Peer console(loop_, *address, {});
  PENTONE_RETURN_IF_ERROR(Retry(loop_.Elapsed() + limit, [&] {
    const absl::Status status =
        console.Await<v1::GetSiteResponse>(v1::GetSiteRequest(), limit).status();
    return absl::IsUnimplemented(status) ? absl::OkStatus() : runtime::Within(kConsole, status);
  }));
  return absl::StrCat("http://", web, "/#name=demo&password=", password);
}

absl::Status LocalSite::CheckZones(bool with_channels) {
  PENTONE_RETURN_IF_ERROR(connection_->Discover());
  for (const auto& [zone, address] : managers_) {
    const absl::StatusOr<runtime::Peer*> manager = connection_->ManagerOf(zone);
    if (!manager.ok()) return manager.status();
    const auto status =
        (*manager)->Await<v1::ZoneStatus>(v1::GetZoneStatusRequest(), absl::Seconds(2));
    if (!status.ok()) return runtime::Within("call-manager-" + zone, status.status());
    for (const std::string& fault : status->faults()) {
      if (with_channels || !absl::StartsWith(fault, "channel ")) {
        return absl::UnavailableError(absl::StrCat("zone ", zone, ": ", fault));
      }
    }
  }
  return absl::OkStatus();
}

absl::Status LocalSite::Retry(absl::Duration deadline,
                              const std::function<absl::Status()>& attempt) {
  while (true) {
    PENTONE_RETURN_IF_ERROR(CheckProcesses());
    absl::Status status = attempt();
    if (status.ok() || loop_.Elapsed() > deadline || loop_.interrupted()) return status;
    RunFor(loop_, absl::Milliseconds(50), [] { return false; });
  }
}

absl::Status LocalSite::CheckProcesses() {
  for (Process& process : processes_) {
    if (process.Running()) continue;
    PENTONE_RETURN_IF_ERROR(process.Wait());
    return absl::InternalError(process.name() + " ended by itself");
  }
  return absl::OkStatus();
}

void LocalSite::Revive() {
  for (Process& process : processes_) {
    if (process.Running()) continue;
    Report(absl::InternalError(process.name() + " has ended, so it is started again"));
    Report(process.Start());
  }
}

absl::Status LocalSite::Stop() {
  absl::Status status;
  // The radios go first and the database last.
  for (; !processes_.empty(); processes_.pop_back()) status.Update(processes_.back().Stop());
  return status;
}

}  // namespace pentone::cli
