#include "links/protocol/network_fixture.h"

namespace pentone::links {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::SizeIs;

constexpr v1::Priority kNormal = v1::PRIORITY_NORMAL;
constexpr v1::Priority kHigh = v1::PRIORITY_HIGH;
constexpr v1::Priority kEmergency = v1::PRIORITY_EMERGENCY;

class CallingTest : public testing::Test {
 protected:
  std::string Connect(const std::string& from, const std::string& to,
                      v1::Priority priority = kNormal) {
    std::string id = net_.Call(from, to, priority);
    net_.Wait(2);
    EXPECT_EQ(net_.Fate(id), "CONNECTED");
    EXPECT_EQ(net_.Fate(id, to), "CONNECTED");
    return id;
  }
  std::string FateOf(const std::string& id) {
    net_.Wait(20);
    return net_.Fate(id);
  }
  // Zone a hears a frame on that channel in every slot.
  void Babble(int channel) {
    babble_.emplace(net_.clock, net_.settings.slot, [this, channel] {
      v1::LinkFrame frame;
      frame.set_type(v1::LinkFrame::TRAFFIC);
      frame.set_channel(channel);
      net_["a"].node->Hear(babbler_.Close(frame));
    });
    babbler_.SetKeys({"key"});
    babble_->Start();
    net_.Wait(1);
  }

  Network net_{{.traffic_channels = 2}, 3};
  Seal babbler_{net_.clock, "z", 1, {}, nullptr};
  std::optional<runtime::Ticker> babble_;
};

TEST_F(CallingTest, ALinkIsUpAtBothEndsUntilEitherReleasesIt) {
  for (const char* releaser : {"a", "b"}) {
    const std::string id = Connect("a1", "b1");
    EXPECT_EQ(net_.Link(id).pool_channel(), net_.Link(id, "b").pool_channel());
    net_[releaser].node->End(id, v1::Link::RELEASED);
    net_.Wait(0.5);
    EXPECT_EQ(net_.Fate(id), "RELEASED");
    EXPECT_EQ(net_.Fate(id, "b"), "RELEASED");
    EXPECT_TRUE(net_["a"].node->idle() && net_["b"].node->idle());
  }
  EXPECT_THAT(net_["c"].reports, IsEmpty());
  EXPECT_THAT(net_.Carried(v1::LinkFrame::RELEASED), testing::Not(IsEmpty()));
}

TEST_F(CallingTest, WithEveryChannelInUseTheNetworkIsBusyAtAnyPriority) {
  EXPECT_NE(net_.Link(Connect("a1", "b1")).pool_channel(),
            net_.Link(Connect("a2", "c1")).pool_channel());

  EXPECT_EQ(FateOf(net_.Call("b2", "c2")), "NETWORK_BUSY");
  EXPECT_EQ(FateOf(net_.Call("b2", "c2", kEmergency)), "NETWORK_BUSY");
  EXPECT_EQ(FateOf(net_.Call("b2", "c2", kHigh, "text")), "NETWORK_BUSY");
}

TEST_F(CallingTest, OfTwoLinksThatPickOneChannelAtOnceOneMovesAndNeitherEnds) {
  int moves = 0;
  for (int seed = 1; seed <= 20; ++seed) {
    Network net({.traffic_channels = 2}, 4, seed);
    net.wires.longest_delay_ms = 250;
    const std::string first = net.Call("a1", "b1");
    const std::string second = net.Call("c1", "d1");
    net.Wait(10);

    EXPECT_EQ(net.Link(first, "b").pool_channel() + net.Link(second, "d").pool_channel(), 3);
    for (const char* callee : {"b", "d"}) {
      EXPECT_EQ(net[callee].reports.back().state(), v1::Link::CONNECTED);
      EXPECT_EQ(std::ranges::count(net[callee].reports, v1::Link::ENDED, &v1::Link::state), 0);
      moves += net[callee].reports.size() > 1 ? 1 : 0;
    }
  }
  EXPECT_GT(moves, 0);
}

TEST_F(CallingTest, AStationInALinkIgnoresEqualPriorityAfterTheSetNumberOfTries) {
  const std::string first = Connect("a1", "b1");

  EXPECT_EQ(FateOf(net_.Call("c1", "b1")), "BUSY_OR_OFF");
  EXPECT_THAT(net_.Carried(v1::LinkFrame::SET_UP), SizeIs(1 + 1 + net_.settings.retries));
  EXPECT_EQ(net_.Fate(first), "CONNECTED");
}

TEST_F(CallingTest, AHigherPriorityForcesAReleaseAndTakesTheFreedChannel) {
  const std::string loser = Connect("a1", "b1");
  const std::string other = Connect("a2", "c2");

  const std::string winner = Connect("c1", "b1", kHigh);

  EXPECT_EQ(net_.Fate(loser), "FORCED_RELEASE");
  EXPECT_EQ(net_.Fate(loser, "b"), "FORCED_RELEASE");
  EXPECT_EQ(net_.Link(winner).pool_channel(), net_.Link(loser).pool_channel());
  EXPECT_EQ(net_.Fate(other), "CONNECTED");
}

TEST_F(CallingTest, ACallersOwnStationGivesWayOnlyToAHigherPriority) {
  const std::string first = Connect("a1", "b1");
  Connect("a2", "b2");

  EXPECT_EQ(FateOf(net_.Call("a1", "c1")), "STATION_BUSY");
  Connect("a1", "c1", kHigh);
  EXPECT_EQ(net_.Fate(first, "b"), "FORCED_RELEASE");
}

TEST_F(CallingTest, NoAnswerIsNamedByItsLikelyCause) {
  net_["b"].cut_off = true;
  EXPECT_EQ(FateOf(net_.Call("a1", "b1")), "BUSY_OR_OFF");

  net_["a"].cut_off = true;
  net_.Wait(30);
  EXPECT_EQ(FateOf(net_.Call("a1", "b1")), "OUT_OF_SYNC");

  net_["a"].node->SetKeys({});
  EXPECT_EQ(FateOf(net_.Call("a1", "b1")), "EQUIPMENT_FAULT");
}

TEST_F(CallingTest, AQuietNetworkStaysInSync) {
  net_.Wait(3600);
  net_["c"].cut_off = true;
  EXPECT_EQ(FateOf(net_.Call("a1", "c1")), "BUSY_OR_OFF");
  EXPECT_EQ(FateOf(net_.Call("b1", "c1")), "BUSY_OR_OFF");
}

TEST_F(CallingTest, SilenceIsAChannelFailureAtBothEndsAndFreesTheChannel) {
  const std::string id = Connect("a1", "b1");
  Connect("a2", "c2");

  net_["b"].cut_off = true;
  net_.Wait(2.5);
  EXPECT_EQ(net_.Fate(id), "CONNECTED");
  net_.Wait(2);
  EXPECT_EQ(net_.Fate(id), "CHANNEL_FAILURE");
  EXPECT_EQ(net_.Fate(id, "b"), "CHANNEL_FAILURE");
  Connect("c1", "a1");
}

TEST_F(CallingTest, AMessageIsAcknowledgedUnlessItIsSimplex) {
  const std::string text(1700, 'x');
  EXPECT_EQ(FateOf(net_.Call("a1", "b1", kNormal, text, v1::Link::DUPLEX)), "DELIVERED");
  EXPECT_EQ(FateOf(net_.Call("a1", "b1", kNormal, text, v1::Link::HALF_DUPLEX)), "DELIVERED");
  const size_t before = net_.Carried(v1::LinkFrame::TRAFFIC).size();
  EXPECT_EQ(FateOf(net_.Call("a1", "b1", kNormal, text, v1::Link::SIMPLEX)), "SENT");

  const auto frames = net_.Carried(v1::LinkFrame::TRAFFIC);
  const auto is_first_part = [](const auto& each) {
    return !each.first.data().empty() && each.first.part() == 0;
  };
  EXPECT_EQ(std::count_if(frames.begin() + static_cast<int>(before), frames.end(), is_first_part),
            net_.settings.copies);
  ASSERT_THAT(net_["b"].Messages(), SizeIs(3));
  for (const v1::Link& message : net_["b"].Messages()) EXPECT_EQ(message.text(), text);
}

TEST_F(CallingTest, AnEmergencyMessageNeedsNoChannelAndDisturbsNoLink) {
  const std::string link = Connect("a1", "b1", kEmergency);
  Connect("a2", "c2");

  const std::string id = net_.Call("a1", "b1", kEmergency, "fire");
  net_.Wait(0.5);

  EXPECT_EQ(net_.Fate(id), "DELIVERED");
  EXPECT_EQ(net_.Link(id).pool_channel(), 0);
  EXPECT_EQ(net_.Fate(link), "CONNECTED");
}

TEST_F(CallingTest, AnEmergencyMessageTakesChannel1WhileChannel0IsBusy) {
  Babble(0);
  const std::string id = net_.Call("a1", "b1", kEmergency, "fire");

  EXPECT_EQ(FateOf(id), "DELIVERED");
  EXPECT_EQ(net_.Link(id).pool_channel(), 1);
}

TEST_F(CallingTest, WithBothBusyAnEmergencyMessageSaysThatItWaitsAndThenGoesRegardless) {
  Connect("a1", "b1");
  Connect("a2", "c2");
  Babble(0);

  const std::string id = net_.Call("a3", "b3", kEmergency, "fire");
  net_.Wait(5);
  EXPECT_EQ(net_.Fate(id), "WAITING");
  EXPECT_EQ(FateOf(id), "DELIVERED");
}

TEST_F(CallingTest, ACallWaitsForChannel0AndThenGivesUp) {
  Babble(0);
  EXPECT_EQ(FateOf(net_.Call("a1", "b1")), "NETWORK_BUSY");
  EXPECT_THAT(net_.Carried(v1::LinkFrame::SET_UP), IsEmpty());
}

TEST_F(CallingTest, ABroadcastReachesEveryOtherZoneOnceOnChannel0) {
  EXPECT_EQ(FateOf(net_.Call("a1", "", kNormal, "all stop")), "SENT");

  EXPECT_THAT(net_["a"].Messages(), IsEmpty());
  for (const char* zone : {"b", "c"}) {
    ASSERT_THAT(net_[zone].Messages(), SizeIs(1));
    EXPECT_EQ(net_[zone].Messages()[0].text(), "all stop");
    EXPECT_EQ(net_[zone].Messages()[0].pool_channel(), 0);
  }
}

TEST_F(CallingTest, AForgedSetUpIsReportedAndIgnored) {
  net_["a"].node->SetKeys({"another key"});

  EXPECT_EQ(FateOf(net_.Call("a1", "b1")), "BUSY_OR_OFF");
  EXPECT_THAT(net_["b"].reports, IsEmpty());
  EXPECT_THAT(net_["b"].intruders, testing::Contains("FORGED"));
}

TEST_F(CallingTest, NoBitOfASetUpCanBeChanged) {
  net_["b"].cut_off = true;
  FateOf(net_.Call("a1", "b1"));
  const std::string set_up = net_.Carried(v1::LinkFrame::SET_UP).at(0).second;

  for (size_t bit = 0; bit < set_up.size() * 8; ++bit) {
    std::string changed = set_up;
    changed[bit / 8] = static_cast<char>(changed[bit / 8] ^ 1 << bit % 8);
    net_["b"].node->Hear(changed);
  }

  EXPECT_TRUE(net_["b"].node->idle());
  EXPECT_EQ(net_["b"].intruders, std::vector<std::string>(set_up.size() * 8, "FORGED"));
}

TEST_F(CallingTest, AReplayedSetUpIsReportedAndIgnoredAlsoAfterARestart) {
  net_["a"].node->End(Connect("a1", "b1", kHigh), v1::Link::RELEASED);
  const std::string set_up = net_.Carried(v1::LinkFrame::SET_UP).at(0).second;
  const std::string victim = Connect("c1", "b1");

  net_["b"].node->Hear(set_up);
  EXPECT_EQ(FateOf(victim), "CONNECTED");
  net_["b"].Start();
  net_["b"].node->Hear(set_up);

  EXPECT_TRUE(net_["b"].node->idle());
  EXPECT_THAT(net_["b"].intruders, ElementsAre("REPLAYED", "REPLAYED"));
}

TEST_F(CallingTest, ASetUpThatWasKeptBackIsStaleAfterTheClocksMayDiffer) {
  net_["b"].cut_off = true;
  FateOf(net_.Call("a1", "b1"));
  net_.Wait(300);

  net_["b"].node->Hear(net_.Carried(v1::LinkFrame::SET_UP).at(0).second);

  EXPECT_TRUE(net_["b"].node->idle());
  EXPECT_THAT(net_["b"].intruders, ElementsAre("STALE"));
}

TEST_F(CallingTest, KeysChangeInThreeStepsUnderALinkThatStaysUp) {
  const std::string id = Connect("a1", "b1");

  for (const Keys& keys : {Keys{"key", "new"}, Keys{"new", "key"}, Keys{"new"}}) {
    for (auto& [name, zone] : net_.zones()) {
      zone.node->SetKeys(keys);
      net_.Wait(5);
    }
  }

  EXPECT_EQ(net_.Fate(id), "CONNECTED");
  for (auto& [name, zone] : net_.zones()) EXPECT_THAT(zone.intruders, IsEmpty());
}

TEST(OccupancyTest, AChannelIsBusyAboveFifteenPercent) {
  const Settings settings{.dwell = 20};
  Occupancy occupancy(settings);
  v1::LinkFrame frame;
  frame.set_channel(1);
  for (const int slot : {1, 5, 9}) occupancy.Note(frame, slot);
  EXPECT_FALSE(occupancy.Busy(1, 20));

  occupancy.Note(frame, 13);
  EXPECT_TRUE(occupancy.Busy(1, 20));
  EXPECT_FALSE(occupancy.Busy(1, 22));
}

TEST(KeysTest, AKeyFileHasCommentsAndItsErrorsQuoteNoKey) {
  const std::string line = NewKeyLine();
  EXPECT_THAT(ParseKeys("\xEF\xBB\xBF# old\r\n\r\n  " + line + NewKeyLine(), "f").value(),
              SizeIs(2));

  const absl::Status status = ParseKeys("# new\n" + line.substr(1), "link.keys").status();
  EXPECT_EQ(status.message(),
            "link.keys:2: a key is 64 hex digits in ASCII, as `pentone link key` prints");
  EXPECT_FALSE(ParseKeys("# none", "f").ok());
}

}  // namespace
}  // namespace pentone::links
