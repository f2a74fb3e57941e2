#include "phone/phone_fixture.h"

namespace pentone::manager {
namespace {

class ConversationTest : public PhoneFixture {
 protected:
  // A radio calls a number, which answers at 0 s.
  void Connect(const std::string& settings = "name: Office") {
    Add(AddPatch(settings),
        "rules: [{action: end, code: 12100}, {action: direct_dial, code: 121, length: 5, place: "
        "4}]");
    Hear("12115");
    PartyAnswers();
  }
  void Chat(int seconds) {
    for (int i = 0; i < seconds && !IsHungUp(); i += 2) {
      SetCarrier(true);
      Wait(1);
      SetCarrier(false);
      Wait(1);
    }
  }
  void MakePatch() {
    v1::CreatePatchRequest request;
    Add(request, "{desk: main, channels: [1, 2, 3]}");
    ASSERT_TRUE(Send(request).ok());
  }
  std::vector<double> EndTimes() const { return TimesOf(v1::Event::PHONE_CALL_ENDED); }
};

TEST_F(ConversationTest, EndsAt300SecondsWithAWarningAt270) {
  Connect();
  Chat(270);
  EXPECT_THAT(Listen("a", 2), ElementsAre("1500 Hz 0.5"));
  Chat(60);
  EXPECT_THAT(Ends(), ElementsAre("MAX_DURATION"));
  EXPECT_THAT(EndTimes(), ElementsAre(300));
}

TEST_F(ConversationTest, EndsAfter10SecondsWithoutSpeech) {
  Connect();
  Wait(9);
  Speak(true);
  Wait(2);
  Speak(false);
  Wait(30);
  EXPECT_THAT(Ends(), ElementsAre("SILENCE"));
  EXPECT_THAT(EndTimes(), ElementsAre(21));
}

TEST_F(ConversationTest, WithVoiceSwitchingABareCarrierIsNoSpeech) {
  Connect("switching: voice");
  EXPECT_EQ(lines().Of("a").switching, v1::SWITCHING_VOICE);
  SetCarrier(true);
  Wait(3);
  lines().SetQuiet("a", true);
  Wait(30);
  EXPECT_THAT(Ends(), ElementsAre("SILENCE"));
  EXPECT_THAT(EndTimes(), ElementsAre(13));
}

TEST_F(ConversationTest, EndsAfter45SecondsOfEitherSideUnbroken) {
  for (const char* side : {"a", "1"}) {
    site_.clear_phone_patches();
    StartAgain();
    Connect();
    Wait(1);
    SetCarrier(true, side);
    Wait(60);
    EXPECT_THAT(Ends(), ElementsAre("UNBROKEN"));
    EXPECT_THAT(EndTimes(), ElementsAre(46));
  }
}

TEST_F(ConversationTest, ZeroSwitchesALimitOff) {
  Connect("limits: {max_duration: 0s, silence: 0s, telephone_turn: 0s, radio_turn: 0s}");
  Speak(true);
  Wait(100);
  Speak(false);
  Wait(3600);
  EXPECT_TRUE(call().on_air());
  EXPECT_EQ(OnAir("1"), "");
}

TEST_F(ConversationTest, EndsAtABusyToneInTheAudio) {
  Connect();
  Tone(v1::PROGRESS_TONE_BUSY);
  EXPECT_THAT(Ends(), ElementsAre("BUSY"));
  EXPECT_TRUE(IsHungUp());
}

TEST_F(ConversationTest, DuplexKeepsTheTransmitterOnButNotThroughALongSilence) {
  Connect("{switching: duplex, limits: {silence: 0s}}");
  Wait(2);
  EXPECT_EQ(OnAir("1"), "telephone 0 Hz");
  Speak(true);
  SetCarrier(true);
  Wait(60);
  EXPECT_EQ(OnAir("1"), "telephone a");
  EXPECT_EQ(OnAir("a"), "radio");
  Speak(false);
  SetCarrier(false);
  EXPECT_THAT(Listen("1", 20), ElementsAre("telephone 0 Hz 10"));
}

TEST_F(ConversationTest, PatchedChannelsCarryTheCallAndUnkeyWithASilentCaller) {
  Connect();
  MakePatch();
  Wait(1);
  Speak(true);
  for (const char* channel : {"1", "2", "3"}) EXPECT_EQ(OnAir(channel), "telephone a");
  Speak(false);
  for (const char* channel : {"1", "2", "3"}) EXPECT_EQ(OnAir(channel), "");
  SetCarrier(true, "2");
  EXPECT_EQ(OnAir("a"), "radio");
  SetCarrier(false, "2");

  Hear("12100");
  EXPECT_THAT(Ends(), ElementsAre("END_CODE"));
  EXPECT_THAT(simulation().RelayOf("2").ArrangementOf("2").routes(), testing::SizeIs(1));
}

TEST_F(ConversationTest, AnEmergencyPreemptsItAndTheCallerHearsWhy) {
  Connect();
  Wait(1);
  Speak(true);
  Hear("471255");
  EXPECT_EQ(OnAir("1"), "");
  EXPECT_FALSE(IsHungUp());
  Wait(4);
  EXPECT_THAT(Played(), ElementsAre("emergency-call on a"));
  EXPECT_EQ(EventsOf(v1::Event::PHONE_CALL_ENDED).at(0).by(), "emergency call from 125");
  EXPECT_TRUE(IsHungUp());
}

TEST_F(ConversationTest, ThePriorityLinePreemptsItTellsBothPartiesAndRingsOnSeveralChannels) {
  Add(site_, R"(phone_patches: [{id: red, lines: [b], channels: [1, 3], priority: urgent,
                  day: {mode: fixed_code, rings: 0, code: 11211, pick_up: any_code}}])");
  Connect();
  Wait(1);
  Ring("b");
  Wait(5);
  EXPECT_THAT(Ends(), ElementsAre("PREEMPTED"));
  EXPECT_THAT(Played(), testing::IsSupersetOf({"priority-call on a", "priority-call on 1"}));
  EXPECT_THAT(Sent(), ElementsAre("11211 on 1", "11211 on 3"));

  Hear("99999", "3");
  Wait(1);
  Speak(true, "b");
  EXPECT_EQ(OnAir("3"), "telephone b");
  EXPECT_EQ(OnAir("1"), "");
}

TEST_F(ConversationTest, OutputsFollowTransmittingAndTheCall) {
  AddPoint("lamp", true);
  AddPoint("busy", true);
  Connect("{transmitting_point: lamp, in_call_point: busy}");
  Wait(1);
  EXPECT_TRUE(IsOn("busy"));
  EXPECT_FALSE(IsOn("lamp"));
  Speak(true);
  EXPECT_TRUE(IsOn("lamp"));
  Hear("12100");
  EXPECT_FALSE(IsOn("lamp"));
  EXPECT_FALSE(IsOn("busy"));
}

TEST_F(ConversationTest, GoesOnAfterARestartWithItsTimeRunning) {
  Connect();
  Chat(100);
  Restart();
  Speak(true);
  EXPECT_EQ(OnAir("1"), "telephone a");
  Speak(false);
  Chat(300);
  EXPECT_THAT(EndTimes(), ElementsAre(300));
}

TEST_F(ConversationTest, ACallBeingSetUpEndsWithARestart) {
  AddPatch("day: {mode: overdial, rings: 0, code: 121KK}");
  Ring();
  Restart();
  EXPECT_THAT(Ends(), ElementsAre("RESTARTED"));
  EXPECT_TRUE(IsHungUp());
}

TEST_F(ConversationTest, EndsWhenTheChannelLosesItsLink) {
  Connect();
  SetLink(false);
  EXPECT_THAT(Ends(), ElementsAre("NO_LINK"));
  EXPECT_TRUE(IsHungUp());
}

}  // namespace
}  // namespace pentone::manager
