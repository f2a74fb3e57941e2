#include "announcements/building_fixture.h"

namespace pentone::manager {
namespace {

class OutputsTest : public BuildingFixture {
 protected:
  void AddWire(const std::string& id) {
    Add(AddPoint(id, true),
        absl::StrCat("gpio: {chip: /dev/gpiochip0, line: ", site_.points_size(), "}"));
  }
  // The wire in each of the next four half seconds.
  std::string Lights(const std::string& point) {
    std::string lit;
    for (int i = 0; i < 4; ++i) {
      lit += simulation().RelayOf("a").WireOf(point) ? '#' : '.';
      Wait(0.5);
    }
    return lit;
  }
  void Silence() { EXPECT_TRUE(Send(v1::SilenceFaultsRequest()).ok()); }
};

TEST_F(OutputsTest, WhileAFireMessagePlaysTheRelayIsOnAndTheSignsLight) {
  for (const char* point : {"relay", "steady", "blinking", "inverted"}) AddWire(point);
  Add(LineOf("a"), "{fire_point: relay, sign_point: steady}");
  Add(LineOf("b"), "{fire_point: relay, sign_point: blinking, sign: blinking}");
  Add(LineOf("c"), "{sign_point: inverted, sign: inverted}");
  const auto all = [&] {
    return absl::StrJoin(
        {Lights("relay"), Lights("steady"), Lights("blinking"), Lights("inverted")}, " ");
  };
  Start("{kind: civil_defence, message: 1, targets: [a, b, c]}");
  EXPECT_EQ(all(), ".... .... .... ####");
  Start("{kind: fire, message: 1, targets: [a, b, c]}");
  EXPECT_EQ(all(), "#### #### #.#. #.#.");
  Wait(0.5);
  Stop("fire.a+b+c");
  EXPECT_EQ(all(), ".... .... .... ####");
  EXPECT_EQ(EventsOf(v1::Event::POINT_CHANGED).size(), 7);
}

class FaultListTest : public OutputsTest {
 protected:
  FaultListTest() {
    AddPoint("mains");
    AddPoint("door");
    AddPoint("healthy", true);
    Add(site_, R"(announcements: {healthy_points: [healthy],
        fault_inputs: [{point: mains, kind: mains_lost}, {point: door, kind: door_open}]})");
  }
};

TEST_F(FaultListTest, AFaultSoundsUntilSilencedStaysUntilClearedAndTheNextSoundsAgain) {
  SetInput("mains", true);
  EXPECT_EQ(desk().faults().at(0).cause(), "mains lost");
  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::FAULT));
  Silence();
  Restart();
  Wait(60);
  EXPECT_THAT(Sounds(), IsEmpty());
  EXPECT_EQ(desk().faults_size(), 1);

  SetLink(false, "far");
  Wait(2);
  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::FAULT));
  Silence();
  SetInput("mains", false);
  SetLink(true, "far");
  EXPECT_THAT(desk().faults(), IsEmpty());
}

TEST_F(FaultListTest, OneThatClearsBeforeAnybodySawItStaysListed) {
  SetInput("door", true);
  SetInput("door", false);
  Restart();
  Wait(600);
  EXPECT_TRUE(desk().faults().at(0).has_clear_time());
  Silence();
  EXPECT_THAT(desk().faults(), IsEmpty());
}

TEST_F(FaultListTest, OneOutputSumsUpAllFaults) {
  Advance();
  EXPECT_FALSE(IsOn("healthy"));
  Wait(3);
  EXPECT_TRUE(IsOn("healthy"));
  SetInput("door", true);
  SetLink(false, "b");
  Wait(2);
  SetInput("door", false);
  EXPECT_FALSE(IsOn("healthy"));
  SetLink(true, "b");
  EXPECT_TRUE(IsOn("healthy"));
}

}  // namespace
}  // namespace pentone::manager
