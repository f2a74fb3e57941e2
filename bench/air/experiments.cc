// Runs the link protocol on simulated air for bench/links, and prints a line for each call:
// its priority, its fate, the seconds until then, its tries, and what later cut it off.

#include <algorithm>
#include <cstdio>
#include <deque>
#include <span>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "links/air/simulated_air.h"
#include "links/protocol/node.h"
#include "runtime/proto_time.h"

namespace pentone::links {
namespace {

constexpr char kUsage[] =
    "usage: bench-air frames|calls SEED USABLE SUCCESS MODE TRIALS\n"
    "       bench-air erlang|mixed SEED USABLE SUCCESS MODE SECONDS ERLANG\n";
constexpr int kStations = 160;
constexpr double kMeanHoldSeconds = 60;
constexpr absl::Duration kWarmUp = absl::Minutes(5);

struct Experiment {
  uint64_t seed = 0;
  SimulatedAir::Conditions conditions;
  v1::Link::Mode mode = v1::Link::DUPLEX;
  int length = 0;
  double erlang = 0;
};

// Stations on one air, each a node of its own, and what becomes of their calls.
class Stations {
 public:
  struct Call {
    v1::Link link;
    absl::Duration hold;
    runtime::Timer hang_up;
  };

  Stations(const Experiment& experiment, uint64_t seed, int count)
      : air(clock, settings, experiment.conditions, seed), mode_(experiment.mode), open_(count) {
    for (int i = 0; i < count; ++i) {
      SimulatedAir::Antenna& antenna = air.AddAntenna();
      Node& node = nodes_.emplace_back(
          clock, antenna, settings, absl::StrCat(i), seed, Node::Memory(),
          Node::Hooks{.takes = [](const v1::Link&) { return true; },
                      .changed = [this, i](const v1::Link& link) { OnLink(i, link); },
                      .intruder = [](const Intrusion&) { std::abort(); }});
      node.SetKeys({"key"});
      antenna.hear = [&node](const std::string& bytes) { node.Hear(bytes); };
    }
  }

  // The caller releases it `hold` after it is connected.
  const v1::Link& Place(int from, int to, v1::Priority priority, absl::Duration hold) {
    const std::string id = absl::StrCat(calls_.size());
    v1::Link& link = calls_[id].link;
    link.set_id(id);
    link.set_kind(v1::Link::VOICE);
    link.mutable_caller()->set_zone(absl::StrCat(from));
    link.mutable_callee()->set_zone(absl::StrCat(to));
    link.set_priority(priority);
    link.set_mode(mode_);
    *link.mutable_create_time() = runtime::ToProto(clock.Now());
    calls_[id].hold = hold;
    open_[from].insert(id);
    open_[to].insert(id);
    nodes_[from].Call(link);
    return link;
  }

  // It is in no call, and none is on its way to it.
  bool IsFree(int station) const { return open_[station].empty() && nodes_[station].idle(); }

  runtime::VirtualClock clock;
  const Settings settings = AirSettings();
  SimulatedAir air;

 private:
  void OnLink(int station, const v1::Link& link) {
    if (link.incoming()) return;
    Call& call = calls_.at(link.id());
    call.link = link;
    if (link.state() == v1::Link::ENDED) {
      open_[station].erase(link.id());
      open_[std::stoi(link.callee().zone())].erase(link.id());
    } else if (link.state() == v1::Link::CONNECTED) {
      call.hang_up = clock.After(call.hold, [this, station, id = link.id()] {
        nodes_[station].End(id, v1::Link::RELEASED);
      });
    }
  }

  const v1::Link::Mode mode_;
  std::map<std::string, Call> calls_;
  std::vector<std::set<std::string>> open_;
  std::deque<Node> nodes_;
};

bool IsSettled(const v1::Link& link) { return link.has_connect_time() || link.has_end_time(); }

bool IsSetUp(const std::string& bytes) {
  v1::LinkFrame frame;
  return frame.ParseFromString(bytes.substr(kMacBytes)) && frame.type() == v1::LinkFrame::SET_UP;
}

void PrintCall(const v1::Link& link, int tries) {
  const bool connected = link.has_connect_time();
  const absl::Duration time =
      runtime::FromProto(connected ? link.connect_time() : link.end_time()) -
      runtime::FromProto(link.create_time());
  const bool cut = connected && link.has_end_time() && link.outcome() != v1::Link::RELEASED;
  std::printf("%d %s %.3f %d %s\n", link.priority(),
              connected ? "CONNECTED" : v1::Link::Outcome_Name(link.outcome()).c_str(),
              absl::ToDoubleSeconds(time), tries,
              cut ? v1::Link::Outcome_Name(link.outcome()).c_str() : "-");
}

// One control frame, one way: the listener is a bare antenna, which never answers. Prints how many
// arrived.
void Frames(const Experiment& experiment) {
  std::mt19937_64 seeds(experiment.seed);
  int arrived = 0;
  for (int trial = 0; trial < experiment.length; ++trial) {
    Stations net(experiment, seeds(), 1);
    int sent = 0;
    bool heard = false;
    net.air.monitor = [&](const Packet& packet, int) { sent += IsSetUp(packet.bytes) ? 1 : 0; };
    net.air.AddAntenna().hear = [&](const std::string& bytes) { heard = heard || IsSetUp(bytes); };
    net.Place(0, 0, v1::PRIORITY_NORMAL, absl::ZeroDuration());
    while (!heard && sent < net.settings.repeats) net.clock.Advance(net.settings.slot);
    net.clock.Advance(net.settings.slot);
    arrived += heard ? 1 : 0;
  }
  std::printf("%d\n", arrived);
}

// The whole handshake between two stations, with the usable frequencies drawn anew for each call.
void Calls(const Experiment& experiment) {
  std::mt19937_64 seeds(experiment.seed);
  for (int trial = 0; trial < experiment.length; ++trial) {
    Stations net(experiment, seeds(), 2);
    // At any moment of the slot and of the beacons' round.
    net.clock.Advance(absl::Minutes(2) + absl::Milliseconds(seeds() % 120'000));
    int sent = 0;
    net.air.monitor = [&](const Packet& packet, int) { sent += IsSetUp(packet.bytes) ? 1 : 0; };
    const v1::Link& link = net.Place(0, 1, v1::PRIORITY_NORMAL, absl::Hours(1));
    while (!IsSettled(link)) net.clock.Advance(net.settings.slot);
    PrintCall(link, (sent + net.settings.repeats - 1) / net.settings.repeats);
  }
}

// Poisson calls with exponential lengths, from free stations. Erlang's model has one priority and
// no busy stations; `mixed` has all five alike, and calls any station.
void Load(const Experiment& experiment, bool mixed) {
  Stations net(experiment, experiment.seed, kStations);
  std::mt19937_64 random(experiment.seed + 1);
  const auto seconds = [&](double mean) {
    return absl::Seconds(std::exponential_distribution(1 / mean)(random));
  };
  const auto pick = [&](int other, bool free) {
    while (true) {
      const int station = static_cast<int>(random() % kStations);
      if (station != other && (!free || net.IsFree(station))) return station;
    }
  };
  std::vector<const v1::Link*> counted;
  const absl::Duration end = kWarmUp + absl::Seconds(experiment.length);
  const auto unsettled = [](const v1::Link* link) { return !IsSettled(*link); };
  while (net.clock.Elapsed() < end || std::ranges::any_of(counted, unsettled)) {
    net.clock.Advance(seconds(kMeanHoldSeconds / experiment.erlang));
    const int from = pick(-1, true);
    const int to = pick(from, !mixed);
    const auto priority = mixed ? static_cast<v1::Priority>(v1::PRIORITY_BACKGROUND + random() % 5)
                                : v1::PRIORITY_NORMAL;
    const v1::Link& link = net.Place(from, to, priority, seconds(kMeanHoldSeconds));
    if (net.clock.Elapsed() >= kWarmUp && net.clock.Elapsed() < end) counted.push_back(&link);
  }
  for (const v1::Link* link : counted) PrintCall(*link, 0);
}

int Run(std::span<char*> words) {
  Experiment experiment;
  const std::string name = words.size() > 6 ? words[1] : "";
  const bool load = name == "erlang" || name == "mixed";
  if ((!load && name != "frames" && name != "calls") || words.size() != (load ? 8 : 7) ||
      !absl::SimpleAtoi(words[2], &experiment.seed) ||
      !absl::SimpleAtoi(words[3], &experiment.conditions.usable) ||
      !absl::SimpleAtod(words[4], &experiment.conditions.success) ||
      !v1::Link::Mode_Parse(words[5], &experiment.mode) ||
      !absl::SimpleAtoi(words[6], &experiment.length) ||
      (load && !absl::SimpleAtod(words[7], &experiment.erlang))) {
    std::fputs(kUsage, stderr);
    return 2;
  }
  if (load) {
    Load(experiment, name == "mixed");
  } else {
    name == "frames" ? Frames(experiment) : Calls(experiment);
  }
  return 0;
}

}  // namespace
}  // namespace pentone::links

int main(int argc, char** argv) { return pentone::links::Run({argv, static_cast<size_t>(argc)}); }
