#include "demo/demo.h"

#include <csignal>
#include <filesystem>
#include <iostream>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_split.h"
#include "demo/check.h"
#include "demo/local_site.h"
#include "demo/stand_in.h"
#include "demo_site.h"
#include "event_commands.h"
#include "output.h"
#include "runtime/field_limits.h"
#include "site/validate.h"

namespace pentone::cli {
namespace {

// A check ends within 30 s, the stopping of a process that hangs included.
constexpr absl::Duration kCheckLimit = absl::Seconds(22);
constexpr absl::Duration kStartLimit = absl::Seconds(40);
constexpr absl::Duration kRadioLimit = absl::Seconds(8);

absl::StatusOr<v1::Site> DemoSite(const DemoOptions& options) {
  absl::StatusOr<v1::Site> site = site::ParseSite(kDemoSiteYaml, "examples/demo.yaml");
  if (!site.ok()) return site;
  for (v1::Trunk& trunk : *site->mutable_trunks()) {
    for (std::string* address : {trunk.mutable_listen(), trunk.mutable_server()}) {
      const absl::StatusOr<int> port = FreePort();
      if (!port.ok()) return port.status();
      *address = absl::StrCat("127.0.0.1:", *port);
    }
  }
  // No radio would answer.
  if (options.check || !options.usrp.empty()) site->clear_polling();
  if (options.check) PrepareForCheck(*site);
  if (options.usrp.empty()) return site;
  for (v1::Channel& channel : *site->mutable_channels()) {
    if (channel.has_radio()) channel.mutable_radio()->mutable_simulated()->Clear();
  }
  const std::pair<std::string, std::string> addresses =
      absl::StrSplit(options.usrp, absl::MaxSplits(',', 1));
  v1::UsrpAudio& usrp = *site->mutable_channels(0)->mutable_radio()->mutable_usrp();
  usrp.set_listen(addresses.first);
  usrp.set_peer(addresses.second);
  return site;
}

absl::Status RunCheck(runtime::EventLoop& loop, LocalSite& local, const v1::Site& site) {
  const absl::Duration deadline = loop.Elapsed() + kCheckLimit;
  PENTONE_RETURN_IF_ERROR(local.StartServices(site, true, kCheckLimit));
  PENTONE_RETURN_IF_ERROR(local.StartTelephones(false).status());
  PENTONE_RETURN_IF_ERROR(local.StartRadios(deadline - loop.Elapsed()));
  Print("ready");
  const absl::Status checked = CheckDemo(local.connection(), deadline - loop.Elapsed());
  PENTONE_RETURN_IF_ERROR(local.CheckProcesses());
  PENTONE_RETURN_IF_ERROR(checked);
  PENTONE_RETURN_IF_ERROR(local.Stop());
  Print("ok  every process stopped cleanly");
  return absl::OkStatus();
}

absl::Status RunLive(runtime::EventLoop& loop, LocalSite& local, const v1::Site& site,
                     const DemoOptions& options, const std::string& state) {
  const bool simulated = options.usrp.empty();
  PENTONE_RETURN_IF_ERROR(local.StartServices(site, !simulated, kStartLimit));
  Connection& connection = local.connection();
  bool ready = false;
  const ZoneEvents events(connection, [&](const v1::Event& event) {
    if (ready) PrintLiveEvent(event, false);
  });
  RunFor(loop, kRadioLimit, [&] { return events.up(); });
  const absl::StatusOr<std::string> link = local.StartConsole(kStartLimit);
  if (!link.ok()) return link.status();
  // A simulated caller must not key a real transmitter.
  const absl::StatusOr<std::string> telephone = local.StartTelephones(simulated);
  if (!telephone.ok()) return telephone.status();
  PENTONE_RETURN_IF_ERROR(local.StartRadios(kRadioLimit));
  Print(absl::StrCat(
      "ready: config-store ", local.store_address(), ", call-manager ",
      connection.manager().address(), "\nOpen the console:     ", *link,
      telephone->empty() ? "" : "\nFrom a softphone:     " + *telephone + ", and dial 123",
      "\nIn another terminal:  . ", state, "/env && ",
      std::filesystem::read_symlink("/proc/self/exe").string(), " status\n",
      simulated ? "The radios and a caller are simulated, and so is a dispatcher who answers after "
                  "6 s. "
                : "Channel 1 is your USRP peer. ",
      "Ctrl-C stops it all.\n"));
  ready = true;
  std::optional<StandIn> stand_in;
  if (const auto desk = connection.Desk(""); simulated && desk.ok())
    stand_in.emplace(connection, *desk);
  runtime::Ticker supervisor(loop, absl::Seconds(1), [&] { local.Revive(); });
  supervisor.Start();
  // A closed pipe, as after `| head`, ends it too.
  RunFor(loop, absl::InfiniteDuration(), [] { return !std::cout; });
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckUsrpOption(const std::string& text) {
  const absl::StatusOr<v1::Site> site = DemoSite({.usrp = text});
  if (!site.ok()) return site.status();
  const std::vector<runtime::Problem> problems = site::Validate(*site);
  if (problems.empty()) return absl::OkStatus();
  const std::string& field = problems[0].field;
  return absl::InvalidArgumentError(
      absl::StrCat("expected LISTEN,PEER, as in 127.0.0.1:34001,127.0.0.1:32001; ",
                   field.substr(field.rfind('.') + 1), " ", problems[0].message));
}

absl::Status RunDemo(const DemoOptions& options) {
  const absl::StatusOr<v1::Site> site = DemoSite(options);
  if (!site.ok()) return site.status();
  runtime::EventLoop loop;
  loop.CatchStopSignals();
  std::signal(SIGPIPE, SIG_IGN);

  std::error_code error;
  std::string state = std::filesystem::absolute(options.state, error);
  if (options.state.empty()) {
    state = std::filesystem::temp_directory_path(error) / "pentone-demo-XXXXXX";
    if (mkdtemp(state.data()) == nullptr) return runtime::SystemError(state);
  }
  const absl::Cleanup remove_state = [&] {
    if (options.state.empty()) std::filesystem::remove_all(state, error);
  };
  const absl::StatusOr<runtime::Descriptor> lock = runtime::LockFolder(state);
  if (!lock.ok()) return lock.status();

  std::cerr << "starting PostgreSQL and the services\n";
  LocalSite local(loop, state);
  if (options.check) return RunCheck(loop, local, *site);
  const absl::Status status = RunLive(loop, local, *site, options, state);
  return loop.interrupted() ? absl::OkStatus() : status;
}

}  // namespace pentone::cli
