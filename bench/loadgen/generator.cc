// The load generator of bench/load: one zone's gateways and desks.
//
// usage: bench-load-generator NAME=VALUE...
// It prints `ready`, and waits for a line. After a warm-up it prints `start`, after the measuring
// `stop`, and then what it has measured as one line of JSON.

#include <csignal>
#include <iostream>
#include <map>

#include "absl/strings/str_split.h"
#include "dispatchers.h"
#include "mumble.h"
#include "runtime/status.h"
#include "site/validate.h"

namespace pentone::load {
namespace {

using Arguments = std::map<std::string, std::string>;

constexpr absl::Duration kWarmUp = absl::Seconds(3);
constexpr absl::Duration kPatience = absl::Seconds(5);

int Number(const Arguments& arguments, const std::string& name) {
  return arguments.contains(name) ? std::stoi(arguments.at(name)) : 0;
}

Traffic::Settings TrafficSettings(const Arguments& arguments) {
  return {arguments.at("zone"), Number(arguments, "gateways"),
          absl::Seconds(Number(arguments, "call_interval"))};
}

absl::Status Prepare(Traffic& traffic, const Arguments& arguments) {
  PENTONE_RETURN_IF_ERROR(traffic.Prepare(kWarmUp + absl::Seconds(Number(arguments, "seconds"))));
  std::cout << "ready" << std::endl;
  std::cin.ignore();
  return absl::OkStatus();
}

template <class Loop>
void RunFor(
    Loop& loop, absl::Duration limit, const std::function<bool()>& done = [] { return false; }) {
  bool over = false;
  const runtime::Timer timer = loop.After(limit, [&] { over = true; });
  loop.RunUntil([&] { return over || done(); });
}

// The traffic goes on until what was measured has arrived.
template <class Loop>
void Measure(Loop& loop, Traffic& traffic, const Arguments& arguments) {
  RunFor(loop, kWarmUp);
  std::cout << "start" << std::endl;
  traffic.SetMeasuring(true);
  RunFor(loop, absl::Seconds(Number(arguments, "seconds")));
  traffic.SetMeasuring(false);
  std::cout << "stop" << std::endl;
  RunFor(loop, absl::Milliseconds(500));
  RunFor(loop, kPatience, [&] { return traffic.tally().complete(); });
  std::cout << traffic.tally().Json() << std::endl;
}

absl::Status LoadMumble(const v1::Site& site, const Arguments& arguments) {
  SocketLoop loop;
  Traffic traffic(loop, site, TrafficSettings(arguments));
  PENTONE_RETURN_IF_ERROR(Prepare(traffic, arguments));
  MumbleUsers users(loop, traffic);
  PENTONE_RETURN_IF_ERROR(users.Join(Number(arguments, "mumble")));
  traffic.Start(std::bind_front(&MumbleUsers::Send, &users));
  Measure(loop, traffic, arguments);
  return absl::OkStatus();
}

absl::Status LoadZone(const v1::Site& site, const Arguments& arguments) {
  const auto gateway =
      runtime::Credentials::Load(arguments.at("ca"), arguments.at("gateway_token"));
  if (!gateway.ok()) return gateway.status();
  const auto desk = runtime::Credentials::Load(arguments.at("ca"), arguments.at("desk_token"));
  if (!desk.ok()) return desk.status();
  runtime::EventLoop loop;
  Traffic traffic(loop, site, TrafficSettings(arguments));
  PENTONE_RETURN_IF_ERROR(Prepare(traffic, arguments));

  ZonePeers peers(loop, traffic, arguments.at("relay"), *gateway, *desk);
  std::optional<Dispatchers> dispatchers;
  if (arguments.contains("call_manager")) {
    dispatchers.emplace(loop, traffic, peers,
                        Dispatchers::Settings{arguments.at("relay"), arguments.at("call_manager"),
                                              *desk, Number(arguments, "talks")});
  }
  const auto connected = [&] { return peers.up() && (!dispatchers || dispatchers->up()); };
  RunFor(loop, 6 * kPatience, connected);
  if (!connected()) return absl::UnavailableError("not every gateway and desk could connect");
  if (Number(arguments, "idle") == 0) traffic.Start(std::bind_front(&ZonePeers::Send, &peers));
  if (dispatchers) dispatchers->StartTalking();
  Measure(loop, traffic, arguments);
  return absl::OkStatus();
}

absl::Status Run(const Arguments& arguments) {
  const absl::StatusOr<v1::Site> site = site::LoadSite(arguments.at("site"));
  if (!site.ok()) return site.status();
  return arguments.contains("mumble") ? LoadMumble(*site, arguments) : LoadZone(*site, arguments);
}

}  // namespace
}  // namespace pentone::load

int main(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  pentone::runtime::StartLogging("bench-load-generator");
  pentone::load::Arguments arguments;
  for (int i = 1; i < argc; ++i) {
    const std::pair<std::string, std::string> argument =
        absl::StrSplit(argv[i], absl::MaxSplits('=', 1));
    arguments.insert(argument);
  }
  const absl::Status status = pentone::load::Run(arguments);
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
