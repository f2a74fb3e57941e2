#include "alarms/alarm_fixture.h"

namespace pentone::manager {
namespace {

class AlarmTest : public AlarmFixture {
 protected:
  void RaiseWithNumbers(const std::string& more = "") {
    AddPlan("{lines: [a], numbers: [201, 202], " + more + "}");
    Hear("29201");
  }
};

TEST_F(AlarmTest, ACodeSelectsALabelIsAcknowledgedAndShowsAtEveryDesk) {
  Add(site_, "desks: [{id: far, channels: [2]}]");
  AddPlan();
  Hear("29203");
  Wait(5);
  EXPECT_THAT(desk().alarms(), IsEmpty());
  EXPECT_THAT(Sent(), IsEmpty());

  Hear("29201");
  Wait(600);
  EXPECT_EQ(desk("far").alarms().at(0).label(), "Man down");
  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::ALARM));
  EXPECT_THAT(Sent(), ElementsAre("29201 on 1"));
  EXPECT_THAT(Played(), ElementsAre("down on 1"));
}

TEST_F(AlarmTest, IsAcknowledgedByOneDeskAndThenClosedWithANote) {
  AddPlan();
  Hear("29201");
  EXPECT_THAT(Close().message(), HasSubstr("must be acknowledged"));
  EXPECT_TRUE(Acknowledge().ok());
  EXPECT_TRUE(OnAlarm<v1::AcknowledgeAlarmRequest>(alarm().id(), "desk: yard").ok());
  EXPECT_EQ(alarm().acknowledged_by(), "desk main");
  EXPECT_THAT(Sounds(), IsEmpty());
  EXPECT_TRUE(Close().ok());
  EXPECT_THAT(desk().alarms(), IsEmpty());
  EXPECT_EQ(EventsOf(v1::Event::ALARM_CLOSED).at(0).note(), "Found");
}

TEST_F(AlarmTest, ARepeatedCodeIsOneAlarmUntilThatIsAcknowledged) {
  AddPlan();
  for (int i = 0; i < 3; ++i) {
    Hear("29201");
    Wait(10);
  }
  EXPECT_EQ(alarm().count(), 3);
  EXPECT_EQ(Sent().size(), 3);
  EXPECT_TRUE(Acknowledge().ok());
  Hear("29201");
  EXPECT_EQ(desk().alarms_size(), 2);
  EXPECT_EQ(alarm().state(), v1::Alarm::RAISED);
}

TEST_F(AlarmTest, AnotherStationsEchoOfOurAcknowledgementIsNotEchoed) {
  AddPlan();
  Hear("29201");
  Wait(1.5);
  Hear("29201");
  Wait(10);
  EXPECT_EQ(Sent().size(), 1);
}

TEST_F(AlarmTest, CallsEachNumberRepeatsTheMessageConnectsAndEndsAtTwoHashes) {
  RaiseWithNumbers("send_code: true");
  EXPECT_EQ(alarm().state(), v1::Alarm::ESCALATING);
  Wait(47);
  EXPECT_THAT(Dialled(), ElementsAre("201", "202"));
  PartyAnswers();
  Wait(30);
  EXPECT_THAT(Played(),
              testing::AllOf(testing::SizeIs(testing::Ge(7)), testing::Each("down on a")));
  EXPECT_THAT(lines().Of("a").keys_sent, testing::StartsWith("2920129201"));
  EXPECT_FALSE(call().on_air());

  Wait(30);
  EXPECT_EQ(Played().back(), "alarm-invitation on a");
  Speak(true);
  EXPECT_EQ(OnAir("1"), "telephone a");
  Keys("#1#");
  EXPECT_EQ(alarm().state(), v1::Alarm::ESCALATING);
  Keys("#");
  Wait(600);
  EXPECT_EQ(alarm().acknowledged_by(), "telephone 202");
  EXPECT_THAT(Ends(), ElementsAre("NO_ANSWER", "ALARM_DONE"));
}

TEST_F(AlarmTest, AnAnswerWithoutTheKeysGoesOnToTheNextNumberAndStartsOver) {
  RaiseWithNumbers();
  PartyAnswers();
  Wait(170);
  EXPECT_THAT(Dialled(), ElementsAre("201", "202", "201"));
}

TEST_F(AlarmTest, WithoutRepeatItStaysOpenAfterTheLastNumber) {
  RaiseWithNumbers("repeat: false");
  Wait(3600);
  EXPECT_THAT(Dialled(), ElementsAre("201", "202"));
  EXPECT_THAT(ReasonsOf(v1::Event::ALARM_STALLED), ElementsAre("EXHAUSTED"));
  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::ALARM));
}

TEST_F(AlarmTest, CallsThatTheNetworkRefusesDoNotUseUpTheNumbers) {
  RaiseWithNumbers("repeat: false");
  for (int i = 0; i < 4; ++i) {
    Does(lines().HangUp("a", v1::LineState::FAILED));
    EXPECT_THAT(alarm().trouble(), HasSubstr("failed"));
    Wait(11);
  }
  EXPECT_EQ(Dialled().size(), 5);
}

TEST_F(AlarmTest, ADispatcherEndsTheCycle) {
  RaiseWithNumbers();
  EXPECT_TRUE(Acknowledge().ok());
  Wait(600);
  EXPECT_THAT(Ends(), ElementsAre("ALARM_DONE"));
  EXPECT_TRUE(IsHungUp());
}

TEST_F(AlarmTest, ADispatcherDoesNotCutOffSomebodyWhoIsTalkingToTheWorker) {
  RaiseWithNumbers();
  PartyAnswers();
  Wait(45);
  EXPECT_TRUE(Acknowledge().ok());
  EXPECT_TRUE(call().on_air());
  Wait(600);
  EXPECT_THAT(Ends(), ElementsAre("ALARM_DONE"));
}

TEST_F(AlarmTest, AlarmsThatArriveTogetherTakeTurnsOnOneLine) {
  RaiseWithNumbers();
  Wait(1);
  Hear("29202");
  Wait(150);
  std::vector<std::string> served;
  for (const v1::Event& event : EventsOf(v1::Event::PHONE_CALL_PLACED))
    served.push_back(event.number() + (event.alarm() == alarm().id() ? " attack" : " down"));
  EXPECT_THAT(served, ElementsAre("201 down", "201 attack", "202 down", "202 attack"));
}

TEST_F(AlarmTest, WithTheLineDownTheDesksAreToldAndItKeepsTrying) {
  AddPlan("{lines: [a], numbers: [201]}");
  SetLink(false, "a");
  Hear("29201");
  Wait(600);
  EXPECT_EQ(alarm().trouble(), "nobody can be called: channel a has no link");
  EXPECT_THAT(ReasonsOf(v1::Event::ALARM_STALLED), ElementsAre("NO_LINE"));
  SetLink(true, "a");
  EXPECT_THAT(Dialled(), ElementsAre("201"));
  EXPECT_EQ(alarm().trouble(), "");
}

TEST_F(AlarmTest, TakesTheLineFromAnOrdinaryCall) {
  AddPatch("day: {rings: 0}");
  AddPlan("{lines: [a], numbers: [201]}");
  Ring();
  Wait(3);
  Hear("29201");
  Wait(5);
  EXPECT_THAT(Played(), ElementsAre("emergency-call on a"));
  EXPECT_THAT(Dialled(), ElementsAre("201"));
}

TEST_F(AlarmTest, ARestartAtAnyMomentResumesTheCycleAtTheSameNumber) {
  AddPlan("{lines: [a], numbers: [201, 202]}");
  for (const double moment : {0.0, 0.3, 10.0, 45.5, 46.5, 50.0, 80.0, 100.0}) {
    StartAgain();
    Hear("29201");
    Wait(std::min(moment, 47.0));
    if (moment > 47) PartyAnswers();
    Wait(std::max(moment - 47, 0.0));
    Restart();
    Wait(2);
    EXPECT_THAT(Sent(), ElementsAre("29201 on 1")) << moment;
    EXPECT_EQ(LineIs(), v1::LineState::DIALLING) << moment;
    EXPECT_EQ(lines().Of("a").state.number(), moment < 45 ? "201" : "202") << moment;
    EXPECT_EQ(desk().alarms_size(), 1);
  }
}

TEST_F(AlarmTest, AWorkerRecordsAMemoThatIsReplayedAndPlayedToWhoeverIsCalled) {
  AddPlan("{lines: [a], numbers: [201], record_code: 29310, replay_code: 29311}");
  Hear("29311");
  EXPECT_THAT(Listen("1", 1), ElementsAre(kTwoShortBeeps));
  Hear("29310");
  EXPECT_THAT(Listen("1", 2), ElementsAre(kOneBeep));
  SetCarrier(true);
  Wait(5);
  SetCarrier(false);
  Wait(1);
  Restart();
  Hear("29311");
  EXPECT_THAT(Listen("1", 6), ElementsAre("voice memo 5"));

  Hear("29201");
  PartyAnswers();
  EXPECT_THAT(Listen("a", 8.5), testing::Contains("voice memo 5"));
}

}  // namespace
}  // namespace pentone::manager
