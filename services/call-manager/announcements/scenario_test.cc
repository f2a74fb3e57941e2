#include "announcements/building_fixture.h"

namespace pentone::manager {
namespace {

using Changes = std::vector<std::pair<std::string, double>>;

class ScenarioTest : public BuildingFixture {
 protected:
  void AddScenario(const std::string& part) {
    Add(site_, "scenarios: [{id: 3, parts: [{targets: [all], " + part + "}]}]");
  }

  // Each message that differs from the one before, with when it began.
  Changes ChangesOn(const std::string& line) const {
    Changes changes;
    const std::vector<v1::Event> played = EventsOf(v1::Event::MESSAGE_PLAYED);
    const std::vector<double> ends = TimesOf(v1::Event::MESSAGE_PLAYED);
    for (size_t i = 0; i < played.size(); ++i) {
      EXPECT_EQ(runtime::FromProto(played[i].duration()), absl::Seconds(5));
      if (played[i].channel() == line &&
          (changes.empty() || changes.back().first != played[i].message()))
        changes.emplace_back(played[i].message(), ends[i] - 5);
    }
    return changes;
  }

  // Messages of 5 s with no pause fit the steps exactly.
  void ExpectToPlay(const std::string& part, const Changes& changes) {
    site_.clear_scenarios();
    Add(site_, "announcements: {pause: 0s}");
    AddScenario(part);
    StartAgain();
    Start("{kind: scenario, scenario: 3}");
    Advance(absl::Minutes(12));
    for (const char* line : {"a", "b", "far"}) EXPECT_EQ(ChangesOn(line), changes) << part;
    EXPECT_EQ(Plays(), changes.back().first);
    EXPECT_EQ(Played("c"), "");
  }
};

TEST_F(ScenarioTest, PlaysEachWorkedExampleOnAllLinesOfBothZones) {
  ExpectToPlay("steps: [{message: 5}]", {{"5", 0}});
  ExpectToPlay("delay: 1m, steps: [{message: 6, duration: 3m}, {message: 5}]",
               {{"6", 60}, {"5", 240}});
  ExpectToPlay("delay: 1m, steps: [{message: 6, duration: 2m}, {message: 5, duration: 3m}]",
               {{"6", 60}, {"5", 180}, {"6", 360}, {"5", 480}, {"6", 660}});
  ExpectToPlay("steps: [{message: 4, duration: 2m}, {message: 6, duration: 3m}, {message: 5}]",
               {{"4", 0}, {"6", 120}, {"5", 300}});
}

TEST_F(ScenarioTest, MessagesAreNeverCutAndStepsStayOnTheOriginalClock) {
  AddScenario("steps: [{message: 6, duration: 12s}, {message: 5, duration: 12s}]");
  Start("{kind: scenario, scenario: 3}");
  Wait(3600);
  const Changes changes = ChangesOn("a");
  ASSERT_EQ(changes.size(), 300);
  for (size_t i = 0; i < changes.size(); ++i) {
    EXPECT_GE(changes[i].second, 12.0 * static_cast<double>(i));
    EXPECT_LT(changes[i].second, 12.0 * static_cast<double>(i) + 5.5);
  }
}

TEST_F(ScenarioTest, EachLineHasItsOwnPartAndJoinedLinesThatOfTheFirst) {
  LineOf("b").set_joined("stairs");
  LineOf("c").set_joined("stairs");
  Add(site_,
      R"(scenarios: [{id: 3, parts: [{targets: [a], steps: [{message: 1}]}, {targets: [c], steps: [{message: 3}]},
                                           {targets: [all], delay: 10s, steps: [{message: 2}]}]}])");
  Start("{kind: scenario, scenario: 3}");
  EXPECT_EQ(Plays("a") + Plays("b") + Plays("c") + Plays("far"), "1");
  Wait(11.5);
  EXPECT_EQ(Plays("a") + Plays("b") + Plays("c") + Plays("far"), "1222");
  EXPECT_THAT(runtime::ToStatus(site::Warnings(site_)).ToString(),
              HasSubstr("parts[1]: no line plays it"));
}

TEST_F(ScenarioTest, ARehearsalRunsFasterAndGivesWayToARealFire) {
  AddScenario("delay: 1m, steps: [{message: 6, duration: 3m}, {message: 5}]");
  Add(site_, "announcements: {pause: 0s}");
  for (const int speed : {2, 3, 4}) {
    StartAgain();
    Start(absl::StrCat("{kind: scenario, scenario: 3, rehearsal: ", speed, "}"));
    Wait(200);
    EXPECT_EQ(ChangesOn("a"), (Changes{{"6", 60 / speed}, {"5", 240 / speed}}));
  }
  Start("{kind: fire, message: 1, targets: [a]}");
  EXPECT_EQ(Plays("a") + Plays("b"), "15");
}

TEST_F(ScenarioTest, AfterTheMicrophoneItResumesWhereItsClockSays) {
  AddScenario("steps: [{message: 6, duration: 1m}, {message: 5}]");
  Start("{kind: scenario, scenario: 3}");
  Wait(30);
  EXPECT_EQ(Talk("main", v1::PRIORITY_NORMAL, "a").state(), v1::FloorUpdate::GRANTED);
  EXPECT_EQ(Plays("a") + ", " + Plays("b"), "desk main, 6");
  Wait(40);
  Release("main", "a");
  EXPECT_EQ(Plays(), "5");
}

TEST_F(ScenarioTest, AZoneThatIsCutOffAndRestartedResumesInTheRightPlace) {
  AddScenario("steps: [{message: 6, duration: 1m}, {message: 5}]");
  Start("{kind: scenario, scenario: 3}");
  simulation().CutOff("south", true);
  Wait(30);
  Restart("south");
  EXPECT_EQ(Plays("far"), "6");
  Wait(40);
  Restart("south");
  EXPECT_EQ(Plays("far"), "5");

  Stop("scenario.3");
  EXPECT_EQ(Plays("a") + Plays("far"), "5");
  simulation().CutOff("south", false);
  Advance();
  EXPECT_EQ(Plays("a") + Plays("far"), "");
  EXPECT_THAT(desk().announcements(), IsEmpty());
}

TEST_F(ScenarioTest, StartingItAgainKeepsItsClockAndAnotherTakesItsPlace) {
  AddScenario("steps: [{message: 6, duration: 1m}, {message: 5}]");
  AddPoint("smoke");
  Add(site_, R"({scenarios: [{id: 4, parts: [{targets: [a], steps: [{message: 1}]}]}],
                 announcements: {inputs: [{point: smoke, scenario: 3, warning: 0s}]}})");
  Start("{kind: scenario, scenario: 3}");
  Wait(70);
  Start("{kind: scenario, scenario: 3}");
  SetInput("smoke", true);
  Wait(8);
  EXPECT_EQ(Plays(), "5");
  Start("{kind: scenario, scenario: 4}");
  EXPECT_EQ(Plays("a") + Plays("b"), "15");
  Stop("scenario.4");
  EXPECT_EQ(Plays(), "5");
}

TEST_F(ScenarioTest, ValidationWarnsOfAMessageLongerThanItsStepOrTheNext) {
  AddScenario("steps: [{message: 4, duration: 1m}, {message: 6, duration: 20s}, {message: 5}]");
  const auto warnings = [&](const site::MessageLengths& lengths) {
    return runtime::ToStatus(site::Warnings(site_, lengths)).ToString();
  };
  EXPECT_THAT(warnings({{"4", absl::Seconds(20)}, {"5", absl::Seconds(99)}}),
              testing::Not(HasSubstr("steps")));
  EXPECT_THAT(warnings({{"4", absl::Seconds(21)}}),
              HasSubstr("steps[0]: message 4 lasts about 21s, which is longer than the next step"));
  EXPECT_THAT(warnings({{"6", absl::Seconds(21)}}), HasSubstr("longer than its step"));
}

}  // namespace
}  // namespace pentone::manager
