#include "links/protocol/network_fixture.h"

namespace pentone::links {
namespace {

class AirTest : public testing::Test {
 protected:
  AirTest() {
    net_.air.value().monitor = [this](const Packet& packet, int frequency) {
      v1::LinkFrame frame;
      frame.ParseFromString(packet.bytes.substr(kMacBytes));
      frequencies_[frame.type()].push_back(frequency);
      last_sender_ = frame.mark().zone();
    };
  }

  void SetConditions(SimulatedAir::Conditions conditions) {
    net_.air.value().SetConditions(conditions);
  }
  // Of the link's frames in the next 10 s.
  double ShareOnSpares() {
    frequencies_.clear();
    net_.Wait(10);
    const std::vector<int>& used = frequencies_[v1::LinkFrame::TRAFFIC];
    const auto spare = [](int frequency) { return frequency >= 32; };
    return static_cast<double>(std::ranges::count_if(used, spare)) /
           static_cast<double>(used.size());
  }

  Network net_{AirSettings(), 3};
  std::map<v1::LinkFrame::Type, std::vector<int>> frequencies_;
  std::string last_sender_;
};

TEST_F(AirTest, AControlFrameGoesOutOnAll32FrequenciesInHalfDuplex) {
  const std::string id = net_.Call("a1", "b1", v1::PRIORITY_NORMAL, "", v1::Link::HALF_DUPLEX);
  net_.Wait(5);

  const std::vector<int>& used = frequencies_[v1::LinkFrame::SET_UP];
  EXPECT_EQ(used.size(), 32);
  EXPECT_EQ(std::set(used.begin(), used.end()).size(), 32);
  EXPECT_EQ(net_.Fate(id, "b"), "CONNECTED");
}

TEST_F(AirTest, InDuplexTheAnswerStopsTheRepetition) {
  const std::string id = net_.Call("a1", "b1");
  net_.Wait(1);

  EXPECT_LE(frequencies_[v1::LinkFrame::SET_UP].size(), 3);
  EXPECT_EQ(net_.Fate(id, "b"), "CONNECTED");
}

TEST_F(AirTest, PoorFrequenciesAreSwappedForSparesAndTheNextLinkStartsFromTheBaseSet) {
  SetConditions({.usable = 16, .success = 0.7});
  const std::string first = net_.Call("a1", "b1");
  net_.Wait(30);
  EXPECT_GT(ShareOnSpares(), 0.3);
  EXPECT_EQ(net_.Fate(first), "CONNECTED");

  net_["a"].node->End(first, v1::Link::RELEASED);
  net_.Wait(15);
  SetConditions({});
  net_.Call("a1", "b1");
  EXPECT_EQ(ShareOnSpares(), 0);
}

TEST_F(AirTest, ANodesBeaconNeverGoesOutOverItsOwnCall) {
  while (frequencies_[v1::LinkFrame::BEACON].empty()) net_.Wait(0.05);
  const std::string from = last_sender_;
  net_.Call(from + "1", from == "a" ? "b1" : "a1", v1::PRIORITY_EMERGENCY, "Fire");
  net_.Wait(5);

  EXPECT_FALSE(frequencies_[v1::LinkFrame::UNANNOUNCED].empty());
  EXPECT_EQ(net_.air.value().collisions(), 0);
}

TEST(CrowdedAirTest, TheBeaconsOf160IdleNodesLeaveChannel0Clear) {
  runtime::VirtualClock clock;
  const Settings settings = AirSettings();
  SimulatedAir air(clock, settings, {}, 1);
  std::list<Node> nodes;
  for (int i = 0; i < 160; ++i) {
    SimulatedAir::Antenna& antenna = air.AddAntenna();
    Node& node = nodes.emplace_back(clock, antenna, settings, std::to_string(i), 1, Node::Memory(),
                                    Node::Hooks());
    node.SetKeys({"key"});
    antenna.hear = [&node](const std::string& bytes) { node.Hear(bytes); };
  }
  int frames = 0;
  air.monitor = [&](const Packet&, int) { ++frames; };
  clock.Advance(absl::Minutes(30));

  const int64_t slots = absl::Minutes(30) / settings.slot;
  EXPECT_GT(frames, slots / 100);
  EXPECT_LT(frames, slots / 20);
}

TEST(SparesTest, ALostNoticeIsMadeUpForByTheNextFrame) {
  Spares receiver(4);
  Spares sender(4);
  for (int round = 0; round < 3; ++round) {
    receiver.Expect(2);
    receiver.Expect(3);
    receiver.Heard("");
  }
  EXPECT_EQ(receiver.Expect(2), 1);
  EXPECT_EQ(sender.ToSendOn(2), 0);

  receiver.Expect(3);
  sender.Heard(receiver.List());
  EXPECT_EQ(sender.ToSendOn(2), 1);
  EXPECT_EQ(sender.ToSendOn(3), 0);
}

TEST_F(AirTest, ADeadTransmitterIsAnEquipmentFault) {
  net_["a"].antenna->broken = true;
  const std::string id = net_.Call("a1", "b1");
  net_.Wait(60);

  EXPECT_EQ(net_.Fate(id), "EQUIPMENT_FAULT");
  EXPECT_EQ(net_.Link(id).detail(), "the transmitter gives no power");
}

TEST_F(AirTest, CallsThatCollideAreTriedAgainAndBothGetThrough) {
  const std::string first = net_.Call("a1", "c1");
  const std::string second = net_.Call("b1", "c2");
  net_.Wait(30);

  EXPECT_GT(net_.air.value().collisions(), 0);
  EXPECT_EQ(net_.Fate(first), "CONNECTED");
  EXPECT_EQ(net_.Fate(second), "CONNECTED");
  EXPECT_NE(net_.Link(first).pool_channel(), net_.Link(second).pool_channel());
}

}  // namespace
}  // namespace pentone::links
