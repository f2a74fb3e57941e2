// What must hold whatever the medium loses, doubles and delays, on wires and on the air.

#include <rapidcheck.h>

#include <set>

#include "links/protocol/network_fixture.h"

namespace pentone::links {
namespace {

int Any(int least, int most) { return *rc::gen::resize(100, rc::gen::inRange(least, most + 1)); }

v1::Link::Mode AnyMode() { return static_cast<v1::Link::Mode>(Any(1, 3)); }
v1::Priority AnyPriority() {
  return static_cast<v1::Priority>(Any(v1::PRIORITY_BACKGROUND, v1::PRIORITY_EMERGENCY));
}

Settings AnySettings() {
  Settings settings = Any(0, 3) == 0 ? AirSettings() : Settings{.part_bytes = 32};
  settings.traffic_channels = Any(1, 3);
  return settings;
}

void Spoil(Network& net, int most_loss_percent) {
  const int loss = Any(0, most_loss_percent);
  net.wires = {loss, Any(0, 50), Any(0, 250)};
  if (net.air) net.air->SetConditions({Any(16, 32), 1 - loss / 100.0});
}

// Random requests among three zones of two stations, with releases and outages.
class Traffic {
 public:
  Traffic() : net(AnySettings(), 3, Any(0, 1'000'000)) {
    Spoil(net, 60);
    for (int steps = Any(1, 25); steps > 0; --steps) {
      const int what = Any(0, 9);
      if (what < 7) Request(what < 4);
      if (what == 7 && !texts.empty())
        Release(std::next(texts.begin(), Any(0, Count() - 1))->first);
      if (what == 8) net[Station(Any(0, 2))].cut_off ^= true;
      net.Wait(Any(0, 1) * Any(0, 40) * absl::ToDoubleSeconds(net.settings.slot));
    }
    // Long enough for every request, with every retry.
    net.Wait(net.air ? 150 : 60);
    for (const auto& [id, text] : texts) {
      if (text.empty() && net.Fate(id) == "CONNECTED") Release(id);
    }
    net.Wait(20);
  }

  // How many of that zone's reports end this link.
  int64_t Endings(const std::string& id, const std::string& zone) {
    return std::ranges::count_if(net[zone].reports, [&](const v1::Link& link) {
      return link.id() == id && link.state() == v1::Link::ENDED;
    });
  }

  Network net;
  // By the link's id. Empty for speech.
  std::map<std::string, std::string> texts;

 private:
  int Count() const { return static_cast<int>(texts.size()); }
  static std::string Station(int zone) {
    return absl::StrCat(std::string(1, static_cast<char>('a' + zone % 3)), Any(1, 2));
  }

  void Request(bool message) {
    std::string text;
    for (int words = message ? Any(1, 20) : 0; words > 0; --words)
      absl::StrAppend(&text, "é", Any(0, 99'999), " ");
    const int zone = Any(0, 2);
    const std::string from = Station(zone);
    const std::string to = message && Any(0, 7) == 0 ? "" : Station(zone + Any(1, 2));
    const v1::Priority priority = AnyPriority();
    texts[net.Call(from, to, priority, text, AnyMode())] = text;
  }

  void Release(const std::string& id) {
    const v1::Link link = net.Link(id);
    const bool callee = Any(0, 1) == 0 && !link.callee().zone().empty() &&
                        net.Fate(id, link.callee().zone()) == "CONNECTED";
    net[callee ? link.callee().zone() : id].node->End(id, v1::Link::RELEASED);
  }
};

void CheckOneOutcomeEach(Traffic& traffic) {
  for (const auto& [id, text] : traffic.texts) RC_ASSERT(traffic.Endings(id, id) == 1);
  for (auto& [name, zone] : traffic.net.zones()) {
    for (const auto& [id, last] : zone.Links()) {
      RC_ASSERT(traffic.Endings(id, name) == 1);
      RC_ASSERT(last.outcome() != v1::Link::OUTCOME_UNSPECIFIED);
    }
    RC_ASSERT(zone.intruders.empty());
  }
}

void CheckMessages(Traffic& traffic) {
  for (const auto& [id, text] : traffic.texts) {
    const v1::Link sent = traffic.net.Link(id);
    for (auto& [name, zone] : traffic.net.zones()) {
      std::vector<std::string> arrived;
      for (const v1::Link& message : zone.Messages()) {
        if (message.id() == id) arrived.push_back(message.text());
      }
      const bool addressed = sent.callee().zone() == name || sent.callee().zone().empty();
      const bool must = addressed && sent.outcome() == v1::Link::DELIVERED;
      RC_ASSERT(arrived == std::vector{text} || (arrived.empty() && !must));
      RC_ASSERT(addressed || arrived.empty());
    }
  }
}

void CheckOneLinkAtATime(const Network::Zone& zone) {
  std::map<std::string, std::string> speaking;
  for (const v1::Link& link : zone.reports) {
    if (link.kind() != v1::Link::VOICE) continue;
    std::string& current = speaking[(link.incoming() ? link.callee() : link.caller()).name()];
    if (link.state() == v1::Link::CONNECTED) {
      RC_ASSERT(std::exchange(current, link.id()).empty());
    } else if (current == link.id()) {
      current.clear();
    }
  }
}

void CheckEveryChannelIsFree(Network& net) {
  net.wires = {};
  if (net.air) net.air->SetConditions({});
  for (auto& [name, zone] : net.zones()) {
    RC_ASSERT(zone.node->idle());
    zone.cut_off = false;
  }
  std::set<int> channels;
  for (int i = 1; i <= net.settings.traffic_channels; ++i) {
    const std::string id = net.Call(absl::StrCat("a", i), absl::StrCat("b", i));
    net.Wait(net.air ? 20 : 4);
    if (net.Fate(id) != "CONNECTED") RC_ASSERT(net.Fate(id) == "CONNECTED");
    RC_ASSERT(channels.insert(net.Link(id).pool_channel()).second);
  }
}

TEST(LinkPropertiesTest, EachRequestHasOneOutcomeMessagesArriveOnceAndWholeAndNoChannelIsHeld) {
  std::set<v1::Link::Outcome> outcomes;
  EXPECT_TRUE(rc::check([&] {
    Traffic traffic;
    CheckOneOutcomeEach(traffic);
    CheckMessages(traffic);
    for (const auto& [name, zone] : traffic.net.zones()) CheckOneLinkAtATime(zone);
    for (const auto& [id, text] : traffic.texts) outcomes.insert(traffic.net.Link(id).outcome());
    CheckEveryChannelIsFree(traffic.net);
  }));
  // Otherwise the traffic was too mild to show anything.
  EXPECT_THAT(outcomes, testing::IsSupersetOf({v1::Link::RELEASED, v1::Link::DELIVERED,
                                               v1::Link::SENT, v1::Link::NETWORK_BUSY,
                                               v1::Link::BUSY_OR_OFF, v1::Link::CHANNEL_FAILURE,
                                               v1::Link::FORCED_RELEASE, v1::Link::STATION_BUSY}));
}

TEST(LinkPropertiesTest, TwoStationsThatCallEachOtherAtOnceGetOneLink) {
  EXPECT_TRUE(rc::check([] {
    Settings settings = AnySettings();
    // So that loss alone does not end a call.
    settings.retries = 20;
    Network net(settings, 2, Any(0, 1'000'000));
    Spoil(net, 30);
    const auto mode = static_cast<v1::Link::Mode>(Any(v1::Link::HALF_DUPLEX, v1::Link::DUPLEX));
    const bool a_first = Any(0, 1) == 0;
    const std::string first =
        net.Call(a_first ? "a1" : "b1", a_first ? "b1" : "a1", v1::PRIORITY_NORMAL, "", mode);
    net.Wait(Any(0, 1) * Any(0, 300) / 1000.0);
    const std::string second =
        net.Call(a_first ? "b1" : "a1", a_first ? "a1" : "b1", v1::PRIORITY_NORMAL, "", mode);
    net.Wait(net.air ? 90 : 20);

    const bool first_won = net.Fate(first) == "CONNECTED";
    const std::string& winner = first_won ? first : second;
    const std::string& loser = first_won ? second : first;
    RC_ASSERT(net.Fate(winner, "a") == "CONNECTED");
    RC_ASSERT(net.Fate(winner, "b") == "CONNECTED");
    RC_ASSERT(net.Fate(loser) == "MERGED");
    RC_ASSERT(net.Link(loser).detail() == winner);
  }));
}

TEST(LinkPropertiesTest, TheChannelPlanNeverCollides) {
  EXPECT_TRUE(rc::check([] {
    const int frequencies = 2 * Any(1, 32);
    const ChannelPlan plan(frequencies, absl::StrCat("key", Any(0, 1'000'000)));
    const int64_t start = Any(0, 1'000'000'000);
    std::map<int, std::set<int>> visited;
    for (int64_t slot = start; slot < start + frequencies; ++slot) {
      std::set<int> used;
      for (int channel = 0; channel < plan.channels(); ++channel) {
        visited[channel].insert(plan.Frequency(channel, false, slot));
        for (const bool back : {false, true}) {
          for (int spare = 0; spare <= ChannelPlan::kSpares; ++spare)
            RC_ASSERT(used.insert(plan.Spare(plan.Frequency(channel, back, slot), spare)).second);
        }
      }
    }
    for (const auto& [channel, all] : visited) RC_ASSERT(std::ssize(all) == frequencies);
  }));
}

}  // namespace
}  // namespace pentone::links
