#include "phone/phone_fixture.h"

namespace pentone::manager {
namespace {

class AnsweringTest : public PhoneFixture {
 protected:
  // The caller has heard the first beep.
  void StartOverdial(const std::string& more = "") {
    AddPatch("day: {mode: overdial, rings: 0, code: 121KK, " + more + "}");
    Ring();
    Wait(0.4);
  }
  void AddHunt(const std::string& more) {
    AddPatch("day: {mode: hunt, rings: 0, code: 121KK, radios: [01, 02, 03], " + more + "}");
  }
  void HangUpAndRingAgain() {
    Does(lines().HangUp("a", v1::LineState::HUNG_UP));
    Wait(2);
    events_.clear();
    Ring();
    Wait(1);
  }
};

TEST_F(AnsweringTest, StraightThroughAnswersAfterThreeRingsWithTwoBeepsASecondApart) {
  AddPatch("name: Office");
  Ring();
  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::TELEPHONE));
  Wait(10.99);
  EXPECT_EQ(LineIs(), v1::LineState::RINGING);
  Wait(0.01);
  EXPECT_EQ(LineIs(), v1::LineState::CONNECTED);
  EXPECT_THAT(Listen("a", 2), ElementsAre(kOneBeep, "0 Hz 0.8", kOneBeep));

  Speak(true);
  EXPECT_EQ(OnAir("1"), "telephone a");
  Speak(false);
  SetCarrier(true);
  EXPECT_EQ(OnAir("1"), "");
  EXPECT_EQ(OnAir("a"), "radio");
}

TEST_F(AnsweringTest, FixedCodeIsSentBetweenTwoBeeps) {
  AddPatch("day: {mode: fixed_code, rings: 0, code: 12105 12100}");
  Ring();
  EXPECT_THAT(Listen("a", 1), ElementsAre(kOneBeep));
  EXPECT_FALSE(call().on_air());
  EXPECT_THAT(Listen("a", 2), ElementsAre(kOneBeep));
  EXPECT_THAT(Sent(), ElementsAre("12105 12100 on 1"));
  EXPECT_TRUE(call().on_air());
}

TEST_F(AnsweringTest, TheCodeGoesOutInEveryFormat) {
  v1::PhonePatch& patch = AddPatch("day: {mode: overdial, rings: 0}");
  for (const auto& [pattern, sent] :
       std::map<std::string, std::string>{{"21KK", "2142"},
                                          {"121KK", "12142"},
                                          {"121KK100", "12142100"},
                                          {"121KK 12100", "12142 12100"},
                                          {"12100 121KK", "12100 12142"},
                                          {"121KKB12100", "12142B12100"}}) {
    patch.mutable_day()->set_code(pattern);
    StartAgain();
    Ring();
    Keys("42");
    Wait(3);
    EXPECT_THAT(Sent(), ElementsAre(sent + " on 1"));
  }
}

TEST_F(AnsweringTest, OverdialledDigitsFillTheMaskAndTheJournalNamesEverybody) {
  StartOverdial();
  Keys("42");
  Wait(2);
  EXPECT_THAT(Sent(), ElementsAre("12142 on 1"));
  Wait(5);
  Does(lines().HangUp("a", v1::LineState::HUNG_UP));

  const v1::Event end = EventsOf(v1::Event::PHONE_CALL_ENDED).at(0);
  EXPECT_EQ(end.number(), "0301234");
  EXPECT_EQ(end.subscriber(), "42");
  EXPECT_EQ(end.reason(), "HUNG_UP");
  EXPECT_EQ(end.duration().seconds(), 6);
}

TEST_F(AnsweringTest, StarClearsAndAnEarlyHashGivesTwoShortBeeps) {
  StartOverdial("end_with_hash: true");
  Keys("9#");
  EXPECT_THAT(Listen("a", 1), ElementsAre(kTwoShortBeeps));
  Keys("99*42");
  Wait(1);
  EXPECT_THAT(Sent(), IsEmpty());
  Keys("#");
  Wait(1);
  EXPECT_THAT(Sent(), ElementsAre("12142 on 1"));
}

TEST_F(AnsweringTest, ANumberWithTooManyDigitsCallsNobody) {
  StartOverdial("end_with_hash: true");
  Keys("4211#");
  EXPECT_THAT(Listen("a", 2), ElementsAre(kTwoShortBeeps));
  EXPECT_THAT(Sent(), IsEmpty());
}

TEST_F(AnsweringTest, HashSendsTheCallAgainFor15Seconds) {
  StartOverdial();
  Keys("42");
  Wait(9);
  Keys("#");
  Wait(1);
  EXPECT_THAT(Sent(), ElementsAre("12142 on 1", "12142 on 1"));
  Speak(true);
  Wait(15);
  Keys("#");
  Wait(2);
  EXPECT_EQ(Sent().size(), 2);
  EXPECT_TRUE(call().on_air());
}

TEST_F(AnsweringTest, StarDuringTheCallStartsAnother) {
  StartOverdial();
  Keys("42");
  Wait(3);
  Keys("*");
  EXPECT_FALSE(call().on_air());
  Keys("43");
  Wait(3);
  EXPECT_THAT(Sent(), ElementsAre("12142 on 1", "12143 on 1"));
  EXPECT_EQ(call().radio(), "43");
  EXPECT_TRUE(call().on_air());
}

TEST_F(AnsweringTest, FiveSecondsWithoutADigitHangUp) {
  StartOverdial();
  Wait(4);
  Keys("4");
  Wait(4.99);
  EXPECT_FALSE(IsHungUp());
  Wait(0.01);
  EXPECT_TRUE(IsHungUp());
  EXPECT_THAT(Ends(), ElementsAre("NOT_DIALLED"));
  EXPECT_THAT(Sent(), IsEmpty());
}

TEST_F(AnsweringTest, FiveSecondsAfterTheGreetingCallTheDefaultRadio) {
  StartOverdial("default_radio: 07, greeting: hello");
  Wait(5.7);
  EXPECT_THAT(Played(), ElementsAre("hello on a"));
  EXPECT_THAT(Sent(), IsEmpty());
  Wait(1);
  EXPECT_THAT(Sent(), ElementsAre("12107 on 1"));
}

TEST_F(AnsweringTest, ACallerWhoKeepsClearingCannotHoldTheChannelForEver) {
  StartOverdial();
  for (int i = 0; i < 100 && !IsHungUp(); ++i) {
    Keys("*");
    Wait(4);
  }
  EXPECT_THAT(Ends(), ElementsAre("MAX_DURATION"));
}

TEST_F(AnsweringTest, WaitsForTheAcknowledgementAndThenForThatRadioToPickUp) {
  StartOverdial("acknowledgement: 121KK, pick_up_code: 122KK");
  Keys("42");
  Wait(1);
  Hear("12142");
  EXPECT_THAT(Listen("a", 6.5), ElementsAre("425 Hz 1", "425 Hz 1"));
  Hear("12243");
  Wait(23);
  EXPECT_FALSE(call().on_air());
  Hear("12242");
  Wait(0.4);
  EXPECT_TRUE(call().on_air());
}

TEST_F(AnsweringTest, GivesUp30SecondsAfterTheAcknowledgement) {
  StartOverdial("acknowledgement: 121KK, pick_up_code: 122KK");
  Keys("42");
  Wait(1);
  Hear("12142");
  Wait(30);
  EXPECT_THAT(Listen("a", 3), ElementsAre(kBusyTone));
  EXPECT_THAT(Ends(), ElementsAre("NO_ANSWER"));
}

TEST_F(AnsweringTest, AGroupNeedNotAcknowledge) {
  StartOverdial("acknowledgement: 121KK, groups: ['?0']");
  Keys("40");
  Wait(1);
  EXPECT_TRUE(call().on_air());
}

TEST_F(AnsweringTest, OffersARetryWhenTheRadioDoesNotAcknowledge) {
  StartOverdial("acknowledgement: 121KK, retry: true, no_answer_message: sorry");
  Keys("42");
  Wait(8);
  EXPECT_THAT(Played(), ElementsAre("sorry on a"));
  Keys("#");
  Wait(1);
  EXPECT_THAT(Sent(), ElementsAre("12142 on 1", "12142 on 1"));
  Wait(12);
  EXPECT_THAT(Ends(), ElementsAre("NO_ANSWER"));
}

TEST_F(AnsweringTest, AHuntAnswersOnlyWhenARadioPicksUp) {
  AddHunt("pick_up_code: 122KK");
  Ring();
  Wait(12);
  EXPECT_THAT(Sent(), ElementsAre("12101 on 1", "12102 on 1"));
  EXPECT_EQ(LineIs(), v1::LineState::RINGING);
  Hear("12202");
  Wait(1);
  EXPECT_EQ(LineIs(), v1::LineState::CONNECTED);
  EXPECT_EQ(call().radio(), "02");
  EXPECT_TRUE(call().on_air());
}

TEST_F(AnsweringTest, AHuntThatNobodyTakesIsNeverAnswered) {
  AddHunt("pick_up: any_code");
  Ring();
  Wait(31);
  EXPECT_EQ(LineIs(), v1::LineState::RINGING);
  Wait(1);
  EXPECT_EQ(Sent().size(), 3);
  EXPECT_THAT(Ends(), ElementsAre("NO_ANSWER"));
}

TEST_F(AnsweringTest, AHuntStartsFromTheTopTheLastOrTheNext) {
  AddHunt("pick_up: any_code");
  for (const auto& [start, first] :
       std::map<v1::Answering::Start, std::string>{{v1::Answering::TOP, "12101"},
                                                   {v1::Answering::LAST, "12102"},
                                                   {v1::Answering::NEXT, "12103"}}) {
    site_.mutable_phone_patches(0)->mutable_day()->set_start(start);
    StartAgain();
    Ring();
    Wait(12);
    Hear("99999");
    Wait(1);
    Restart();
    HangUpAndRingAgain();
    EXPECT_THAT(Sent(), ElementsAre(first + " on 1"));
  }
}

TEST_F(AnsweringTest, ACarrierPicksUpButAnEchoOfOurCodeDoesNot) {
  AddHunt("pick_up: carrier, greeting: hello");
  Ring();
  EXPECT_EQ(LineIs(), v1::LineState::CONNECTED);
  Wait(1.6);
  SetCarrier(true);
  Wait(0.4);
  SetCarrier(false);
  Wait(3);
  EXPECT_THAT(Played(), ElementsAre("hello on a"));
  EXPECT_FALSE(call().on_air());
  SetCarrier(true);
  Wait(1);
  EXPECT_TRUE(call().on_air());
}

TEST_F(AnsweringTest, ACodeSwitchesBetweenHuntAndOverdial) {
  AddHunt("pick_up: any_code");
  Add(*site_.mutable_phone_patches(0), "rules: [{action: swap_hunt, code: 12188}]");
  Hear("12188");
  Wait(1);
  Ring();
  Keys("42");
  Wait(1);
  EXPECT_THAT(ReasonsOf(v1::Event::PHONE_MODE_CHANGED), ElementsAre("OVERDIAL"));
  EXPECT_THAT(Sent(), ElementsAre("12142 on 1"));
}

TEST_F(AnsweringTest, NightHasItsOwnModeAndIsSwitchedByAPointOrTheApi) {
  AddPoint("clock");
  AddPatch(
      R"({night_point: clock, day: {mode: desk}, night: {mode: fixed_code, rings: 0, code: 12199}})");
  SetInput("clock", true);
  Restart();
  Ring();
  Wait(2);
  EXPECT_THAT(Sent(), ElementsAre("12199 on 1"));

  v1::SetNightRequest day;
  day.set_phone_patch("office");
  EXPECT_TRUE(Send(day).ok());
  HangUpAndRingAgain();
  Wait(43);
  EXPECT_EQ(LineIs(), v1::LineState::RINGING);
  Wait(1);
  EXPECT_THAT(Ends(), ElementsAre("NO_ANSWER"));
}

TEST_F(AnsweringTest, ACallerGetsBusyWhileADeskHasTheChannel) {
  AddPatch("day: {rings: 0}");
  StartSession();
  Ring();
  EXPECT_THAT(Ends(), ElementsAre("CHANNEL_BUSY"));
  EXPECT_EQ(lines().Of("a").refusal, v1::LineState::BUSY);
  EXPECT_THAT(desk().calls(), ElementsAre(IsCall("123", v1::Call::ACTIVE)));
}

}  // namespace
}  // namespace pentone::manager
