#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "announcements/building_fixture.h"

namespace pentone::manager {
namespace {

class LinesTest : public BuildingFixture {
 protected:
  LinesTest() {
    Add(site_, R"(
scenarios: [{id: 1, parts: [{targets: [all], steps: [{message: 1}]}]}]
announcements:
  test_warning: 0s
  sources: [{channel: mic, kind: local_microphone, targets: [a]}, {channel: tuner, kind: music, targets: [all]}]
)");
  }

  // Highest first: what it sounds like, its lines, and how it is switched.
  struct Source {
    std::string sound;
    std::set<std::string> lines;
    std::function<void(bool)> set;
  };
  std::vector<Source> Sources() {
    const auto announced = [this](const char* id, const char* yaml) {
      return [=, this](bool on) { on ? Start(yaml) : Stop(id); };
    };
    const std::set<std::string> all = {"a", "b", "far"};
    return {
        {"local microphone", {"a"}, [this](bool on) { SetCarrier(on, "mic"); }},
        {"desk main",
         {"a"},
         [this](bool on) {
           on ? static_cast<void>(Talk("main", v1::PRIORITY_NORMAL, "a")) : Release("main", "a");
         }},
        {"1", all, announced("scenario.1", "{kind: scenario, scenario: 1}")},
        {"2", {"a", "b"}, announced("fire.ground", "{kind: fire, message: 2, targets: [ground]}")},
        {"3", {"a", "far"}, announced("fire.a+far", "{kind: fire, message: 3, targets: [far, a]}")},
        {"4", all,
         announced("civil_defence.all", "{kind: civil_defence, message: 4, targets: [all]}")},
        {"5", all, announced("bell.all", "{kind: bell, message: 5, targets: [all]}")},
        {"music", all, [this](bool on) { SetCarrier(on, "tuner"); }},
        {"6", all, announced("test.all", "{kind: test, message: 6, targets: [all]}")}};
  }
};

TEST_F(LinesTest, EachSourceInterruptsThoseBelowAndTheyResume) {
  const std::vector<Source> sources = Sources();
  for (auto source = sources.rbegin(); source != sources.rend(); ++source) {
    source->set(true);
    EXPECT_EQ(Plays(), source->sound);
  }
  Talk("main", v1::PRIORITY_EMERGENCY, "a");
  for (const Source& source : sources) {
    EXPECT_EQ(Plays(), source.sound);
    source.set(false);
  }
  EXPECT_EQ(Plays(), "");
}

RC_GTEST_FIXTURE_PROP(LinesTest, EachLineAlwaysPlaysItsHighestSource, ()) {
  Add(site_, "announcements: {pause: 0s}");
  const std::vector<Source> sources = Sources();
  const auto below = [](int limit) { return *rc::gen::resize(100, rc::gen::inRange(0, limit)); };
  // Since which event each is on.
  std::map<size_t, size_t> on;
  for (int step = 0; step < 40; ++step) {
    const size_t chosen = below(std::ssize(sources) + 1);
    if (chosen == sources.size()) {
      // After a restart a line may play a bell again.
      if (!on.contains(6) && !on.contains(8)) Restart(below(2) == 0 ? "north" : "south");
    } else {
      const bool starts = on.erase(chosen) == 0;
      if (starts) on[chosen] = events_.size();
      sources[chosen].set(starts);
    }
    Advance(absl::Milliseconds(below(4000)));
    // A desk that is preempted must press its key again.
    if (FloorOf("main", "a").state() == v1::FloorUpdate::ENDED) on.erase(1);
    for (const std::string line : {"a", "b", "c", "far"}) {
      const auto wants_line = [&](const std::pair<size_t, size_t>& entry) {
        const std::string& sound = sources[entry.first].sound;
        const auto played = [&](const v1::Event& event) {
          return event.type() == v1::Event::MESSAGE_PLAYED && event.channel() == line &&
                 event.message() == sound;
        };
        const bool once = sound == "5" || sound == "6";
        return sources[entry.first].lines.contains(line) &&
               !(once && std::any_of(events_.begin() + static_cast<int>(entry.second),
                                     events_.end(), played));
      };
      const auto highest = std::ranges::find_if(on, wants_line);
      RC_ASSERT(Plays(line) == (highest == on.end() ? "" : sources[highest->first].sound));
      RC_ASSERT(simulation().RelayOf(line).Transmitters(line) <= 1);
    }
  }
  RC_ASSERT(!testing::Test::HasFailure());
}

TEST_F(LinesTest, MusicHasNoTimeOutButAMicrophoneThatSticksGivesWayToAFireMessage) {
  SetCarrier(true, "tuner");
  SetCarrier(true, "mic");
  Start("{kind: fire, message: 1, targets: [a]}");
  Wait(181);
  EXPECT_EQ(Plays("a") + ", " + Plays("b"), "1, music");
}

TEST_F(LinesTest, JoinedLinesActAsOne) {
  LineOf("a").set_joined("hall");
  LineOf("c").set_joined("hall");
  Start("{kind: fire, message: 1, targets: [c]}");
  EXPECT_EQ(Plays("a") + Plays("b") + Plays("c"), "11");
  SetCarrier(true, "mic");
  EXPECT_EQ(Plays("c"), "local microphone");
}

TEST_F(LinesTest, LinesThatShareAnAmplifierTakeTurnsBetweenMessages) {
  for (const char* line : {"a", "b", "c"}) LineOf(line).set_amplifier("one");
  SetCarrier(true, "tuner");
  Start("{kind: fire, message: 1, targets: [a, c]}");
  EXPECT_EQ(Plays("b"), "");
  Wait(1);
  Start("{kind: fire, message: 2, targets: [b]}");
  std::vector<std::string> turns;
  for (int i = 0; i < 4; ++i) {
    turns.push_back(Plays("a") + "," + Plays("b") + "," + Plays("c"));
    Wait(5.5);
  }
  EXPECT_THAT(turns, ElementsAre("1,,1", ",2,", "1,,1", ",2,"));

  SetCarrier(true, "mic");
  Wait(20);
  EXPECT_EQ(Plays("a") + Plays("b") + Plays("c"), "local microphone");
}

TEST_F(LinesTest, ASirenCanBePutBetweenMessages) {
  Add(site_, "announcements: {siren: true}");
  Start("{kind: fire, message: 1, targets: [a]}");
  Start("{kind: fire, message: 2, targets: [a, b]}");
  Wait(23);
  EXPECT_EQ(Played(), "1 siren 2 siren 1");
}

TEST_F(LinesTest, AMissingFireMessageFallsBackToTheFirstAndThenToTheSiren) {
  simulation().RelayOf("a").LoseMessage("5");
  Start("{kind: fire, message: 5, targets: [a]}");
  Start("{kind: civil_defence, message: 5, targets: [b]}");
  EXPECT_EQ(Plays("a") + ", " + Plays("b"), "1, siren");
  simulation().RelayOf("a").LoseMessage("1");
  Wait(6);
  EXPECT_EQ(Plays(), "siren");
}

TEST_F(LinesTest, ALineThatComesBackPlaysAgain) {
  Start("{kind: fire, message: 5, targets: [ground]}");
  SetLink(false, "a");
  Wait(12);
  SetLink(true, "a");
  EXPECT_EQ(Plays("a") + Plays("b"), "55");
}

TEST_F(LinesTest, ATestGives15SecondsOfWarningAndPlaysOnceOnTheChosenLines) {
  site_.mutable_announcements()->clear_test_warning();
  Start("{kind: test, targets: [b, annex]}");
  Wait(14.99);
  EXPECT_EQ(Plays("b"), "");
  Wait(60);
  EXPECT_EQ(Played("a") + Played("b") + Played("far"), "testtest");
  EXPECT_THAT(ReasonsOf(v1::Event::ANNOUNCEMENT_ENDED), ElementsAre("PLAYED"));
}

TEST_F(LinesTest, ABellThatIsHeldUpForTenMinutesIsDropped) {
  Start("{kind: fire, message: 1, targets: [a]}");
  Start("{kind: bell, targets: [a]}");
  Wait(601);
  Stop("fire.a");
  EXPECT_EQ(Plays(), "");
  EXPECT_THAT(ReasonsOf(v1::Event::ANNOUNCEMENT_ENDED), ElementsAre("EXPIRED", "STOPPED"));
}

TEST_F(LinesTest, ARadioChannelIsLeftFreeBetweenMessagesAndDuringAnEmergency) {
  Start("{kind: fire, message: 1, targets: [radio]}");
  Wait(30);
  EXPECT_EQ(Played("radio"), "1 1");
  Hear("471235", "radio");
  Wait(300);
  EXPECT_EQ(Played("radio"), "1 1");
}

TEST_F(LinesTest, AWrongRequestNamesItsCause) {
  for (const auto& [yaml, cause] : std::map<std::string, std::string>{
           {"{kind: scenario, scenario: 9}", "no scenario \"9\""},
           {"{kind: fire, targets: [a]}", "message: is required"},
           {"{kind: fire, message: 9, targets: [a]}", "no message \"9\""},
           {"{kind: bell}", "targets: is required"},
           {"{kind: bell, targets: [roof]}", "has the id \"roof\""},
           {"{kind: bell, targets: [mic]}", "no loudspeaker line"}}) {
    EXPECT_THAT(TryToStart(yaml).ToString(), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace pentone::manager
