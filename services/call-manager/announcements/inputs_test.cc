#include "announcements/building_fixture.h"

namespace pentone::manager {
namespace {

class InputTest : public BuildingFixture {
 protected:
  // Point `smoke`, with message 1 for line a.
  void AddInput(const std::string& more = "warning: 0s") {
    for (const char* point : {"smoke", "broken", "shorted"}) AddPoint(point);
    Add(site_, "announcements: {inputs: [{point: smoke, message: 1, targets: [a], " + more + "}]}");
  }
  void Set(const std::string& point, bool on) {
    SetInput(point, on);
    Wait(0.25);
  }
  static constexpr char kSupervised[] =
      "warning: 0s, following: true, broken_point: broken, shorted_point: shorted";
};

TEST_F(InputTest, AContactIsDebouncedFor250Milliseconds) {
  AddInput();
  SetInput("smoke", true);
  Wait(0.24);
  SetInput("smoke", false);
  Wait(5);
  SetInput("smoke", true);
  Wait(0.24);
  EXPECT_EQ(Plays(), "");
  Wait(0.01);
  EXPECT_EQ(Plays(), "1");
}

TEST_F(InputTest, ALocalInputGives30SecondsInWhichTheOperatorCanCancel) {
  AddInput("priority: 1");
  Set("smoke", true);
  Set("smoke", false);
  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::FIRE_WARNING));
  Wait(29);
  Stop("input.smoke");
  Wait(600);
  EXPECT_EQ(Played(), "");

  Set("smoke", true);
  Wait(10);
  Restart();
  Wait(19.99);
  EXPECT_EQ(Plays(), "");
  Wait(0.01);
  EXPECT_EQ(Plays(), "1");
  EXPECT_EQ(announcement().state(), v1::Announcement::PLAYING);
}

TEST_F(InputTest, AWarningRunsOutInAnotherZoneEvenIfTheContactsZoneHasGone) {
  AddInput("priority: 1");
  site_.mutable_announcements()->mutable_inputs(0)->add_targets("annex");
  Set("smoke", true);
  simulation().CutOff("north", true);
  Wait(30);
  EXPECT_EQ(Plays("far"), "1");
}

TEST_F(InputTest, LatchingPlaysUntilCancelledEvenIfTheLoopOpensOrIsDestroyed) {
  AddInput("warning: 0s, broken_point: broken");
  Set("smoke", true);
  Set("smoke", false);
  Set("broken", true);
  Wait(55);
  EXPECT_EQ(Plays(), "1");
  Stop("input.smoke");
  EXPECT_EQ(Plays(), "");
  EXPECT_THAT(desk().announcements(), IsEmpty());
}

TEST_F(InputTest, FollowingPlaysWhileClosedButABrokenLoopDoesNotStopIt) {
  AddInput(kSupervised);
  Set("smoke", true);
  Set("smoke", false);
  EXPECT_THAT(ReasonsOf(v1::Event::ANNOUNCEMENT_ENDED), ElementsAre("CONTACT_OPENED"));

  Set("smoke", true);
  SetInput("smoke", false);
  Wait(0.1);
  Set("broken", true);
  Wait(55);
  EXPECT_EQ(Plays(), "1");
  EXPECT_EQ(desk().faults().at(0).cause(), "it is broken");
}

TEST_F(InputTest, FollowingWithoutSupervisionLatches) {
  AddInput("warning: 0s, following: true");
  Set("smoke", true);
  Set("smoke", false);
  EXPECT_EQ(Plays(), "1");
  EXPECT_THAT(runtime::ToStatus(site::Warnings(site_)).ToString(), HasSubstr("it latches"));
}

TEST_F(InputTest, WithShortDetectionAShortIsAFaultAndNoAlarm) {
  AddInput(kSupervised);
  SetInput("smoke", true);
  Set("shorted", true);
  Wait(60);
  EXPECT_EQ(Played(), "");
  EXPECT_EQ(desk().faults().at(0).cause(), "it is shorted");
}

TEST_F(InputTest, CancelledWhileStillClosedItIsDeferredForAMinute) {
  AddInput("priority: 1");
  Set("smoke", true);
  Wait(40);
  Stop("input.smoke");
  EXPECT_EQ(announcement().state(), v1::Announcement::DEFERRED);
  EXPECT_EQ(runtime::FromProto(announcement().start_time()) - simulation().clock().Now(),
            absl::Minutes(1));
  Wait(59.99);
  EXPECT_EQ(Plays(), "");
  Wait(0.01);
  EXPECT_EQ(Plays(), "1");
}

TEST_F(InputTest, OpeningEndsADeferralAndAFreshClosingStartsItAtOnce) {
  AddInput("deferral: 99m");
  Set("smoke", true);
  Stop("input.smoke");
  Set("smoke", false);
  EXPECT_THAT(desk().announcements(), IsEmpty());
  Set("smoke", true);
  EXPECT_EQ(Plays(), "1");
}

TEST_F(InputTest, AContactThatClosedJustBeforeARestartIsNotLost) {
  AddInput();
  SetInput("smoke", true);
  Restart();
  EXPECT_EQ(Plays(), "1");
}

TEST_F(InputTest, WithPriorities1123TheFirstTwoAlternateAndTheOthersWait) {
  for (const auto& [input, priority] : std::map<int, int>{{1, 1}, {2, 1}, {3, 2}, {4, 3}}) {
    AddPoint(absl::StrCat(input));
    Add(site_, absl::StrCat("announcements: {inputs: [{point: ", input, ", message: ", input,
                            ", priority: ", priority, ", targets: [a], warning: 0s}]}"));
  }
  for (const char* input : {"4", "3", "1", "2"}) Set(input, true);
  Wait(21.5);
  for (const auto& stopped : {std::vector{"1", "2"}, {"3"}}) {
    for (const char* input : stopped) {
      Set(input, false);
      Stop(absl::StrCat("input.", input));
    }
    Wait(10.6);
  }
  EXPECT_EQ(Played(), "1 2 1 2 3 3 4 4");
}

TEST_F(InputTest, AnInputDrivesAnAreaAGroupOrABell) {
  for (const char* point : {"area", "group", "bell"}) AddPoint(point);
  Add(site_,
      R"(announcements: {inputs: [{point: area, message: 1, targets: [ground], warning: 0s, priority: 2},
     {point: group, message: 2, targets: [all], warning: 0s}, {point: bell, bell: 3, targets: [c]}]})");
  Set("area", true);
  EXPECT_EQ(Plays("a") + Plays("b") + Plays("far"), "11");
  Set("group", true);
  EXPECT_EQ(Plays("a") + Plays("b") + Plays("far"), "222");
  Set("bell", true);
  Wait(600);
  EXPECT_EQ(Played("c"), "bell-3");
}

}  // namespace
}  // namespace pentone::manager
