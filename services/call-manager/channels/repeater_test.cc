#include "simulation/site_fixture.h"
#include "site/yaml.h"

namespace pentone::manager {
namespace {

class RepeaterTest : public SiteFixture {
 protected:
  RepeaterTest() {
    AddPoint("battery");
    AddPoint("amplifier", true);
    EXPECT_THAT(site::ReadYaml(R"(
access:
  - {code: 29KKK, first: 100, last: 199, outputs: [amplifier], transmit_ctcss: 88.5}
  - {code: 28000}
close_code: 29999
barred: [166]
closing_code: 27001
battery_point: battery
battery_code: 27002)",
                               repeater())
                    .problems,
                IsEmpty());
  }

  v1::RepeaterSettings& repeater() { return *site_.mutable_channels(0)->mutable_repeater(); }

  // A radio keys, sends the code, and unkeys.
  void Key(const std::string& code) {
    SetCarrier(true);
    Hear(code);
    SetCarrier(false);
  }

  // Whether a radio that keys is repeated.
  bool Repeats() {
    SetCarrier(true);
    const bool repeated = OnAir() == "repeater";
    SetCarrier(false);
    return repeated;
  }

  std::vector<std::string> Closings() const { return ReasonsOf(v1::Event::REPEATER_CLOSED); }
  double Ctcss() { return simulation().RelayOf("1").ArrangementOf("1").ctcss_hz(); }
};

TEST_F(RepeaterTest, ACodeOpensItUntilItIsIdleAndTheJournalHasTheUse) {
  EXPECT_FALSE(Repeats());
  Key("29123");
  Wait(4);
  EXPECT_TRUE(Repeats());
  EXPECT_EQ(OnAir(), "repeater 0 Hz");
  Wait(10);

  EXPECT_FALSE(Repeats());
  const v1::Event use = EventsOf(v1::Event::REPEATER_CLOSED).at(0);
  EXPECT_EQ(use.reason(), "IDLE");
  EXPECT_EQ(use.subscriber_name(), "Crew bus");
  EXPECT_EQ(runtime::FromProto(use.duration()), absl::Seconds(9));
  EXPECT_THAT(Sent(), ElementsAre("27001 on 1"));
  EXPECT_EQ(OnAir(), "");
}

TEST_F(RepeaterTest, TheCloseCodeWinsOverTheAccessPatternThatItAlsoFits) {
  Key("29123");
  Key("29999");

  EXPECT_THAT(Closings(), ElementsAre("CLOSE_CODE"));
  EXPECT_THAT(EventsOf(v1::Event::REPEATER_REFUSED), IsEmpty());
}

TEST_F(RepeaterTest, ItsOutputsAndCtcssLastUntilTheClosingCodeHasGone) {
  Key("29123");
  EXPECT_TRUE(IsOn("amplifier"));
  EXPECT_EQ(Ctcss(), 88.5);
  Key("29999");
  Wait(0.7);
  EXPECT_THAT(Sent(), ElementsAre("27001 on 1"));
  EXPECT_TRUE(IsOn("amplifier"));

  Wait(1);
  EXPECT_FALSE(IsOn("amplifier"));
  EXPECT_EQ(Ctcss(), 0);
}

TEST_F(RepeaterTest, BeepsComeFiveSecondsBeforeTheMaximumDuration) {
  Key("29123");
  SetCarrier(true);
  Wait(114.9);
  EXPECT_EQ(OnAir(), "repeater");
  Wait(0.2);
  EXPECT_EQ(OnAir(), "warning beeps 1500 Hz");
  Wait(1);
  EXPECT_EQ(OnAir(), "repeater");
  Wait(4);

  EXPECT_EQ(OnAir(), "");
  EXPECT_THAT(TimesOf(v1::Event::REPEATER_CLOSED), ElementsAre(120));
  EXPECT_THAT(Closings(), ElementsAre("MAX_DURATION"));
}

TEST_F(RepeaterTest, WhoOverrunsWaitsOutThePenaltyAndOthersDoNot) {
  Key("29123");
  SetCarrier(true);
  Wait(100);
  Hear("29123");
  Wait(20);
  Key("29123");
  EXPECT_FALSE(Repeats());
  Key("29125");
  EXPECT_TRUE(Repeats());
  Key("29123");
  EXPECT_TRUE(Repeats());
  Wait(30);

  Key("29123");
  EXPECT_TRUE(Repeats());
  EXPECT_THAT(ReasonsOf(v1::Event::REPEATER_REFUSED), ElementsAre("PENALTY", "PENALTY"));
}

TEST_F(RepeaterTest, ABarredRadioOrOneOutsideTheRangeClosesIt) {
  for (const char* code : {"29100", "29166", "29199", "29200", "28000", "29099"}) Key(code);

  EXPECT_THAT(Closings(), ElementsAre("BARRED", "OUT_OF_RANGE", "OUT_OF_RANGE"));
  EXPECT_FALSE(Repeats());
  EXPECT_EQ(desk().repeaters(0).penalties().size(), 3);
}

TEST_F(RepeaterTest, EachCallerHasAUseOfTheirOwnWithNoClosingCodeBetween) {
  Key("29123");
  Wait(3);
  Key("28000");
  Wait(3);

  EXPECT_THAT(Closings(), ElementsAre("NEXT_USER"));
  EXPECT_THAT(Sent(), IsEmpty());
  EXPECT_FALSE(IsOn("amplifier"));
}

TEST_F(RepeaterTest, CarrierOpensItAndACodeThenNamesTheUser) {
  repeater().set_open_on_carrier(true);
  EXPECT_TRUE(Repeats());
  Key("29123");
  Wait(5);

  EXPECT_THAT(ReasonsOf(v1::Event::REPEATER_OPENED), ElementsAre("CARRIER"));
  EXPECT_EQ(EventsOf(v1::Event::REPEATER_CLOSED).at(0).subscriber(), "123");
}

TEST_F(RepeaterTest, AStuckCarrierHasItOnceAndCannotComeBackDuringThePenalty) {
  repeater().set_open_on_carrier(true);
  SetCarrier(true);
  Wait(125);
  SetCarrier(false);
  EXPECT_FALSE(Repeats());
  SetCarrier(true);
  Wait(3600);

  EXPECT_THAT(Closings(), ElementsAre("MAX_DURATION"));
  SetCarrier(false);
  EXPECT_TRUE(Repeats());
}

TEST_F(RepeaterTest, OnlyItsOwnCtcssToneOpensIt) {
  site_.mutable_channels(0)->mutable_tones()->add_also("ctcss");
  repeater().set_open_on_ctcss(69.3);
  v1::ToneEvent tone;
  tone.set_channel("1");
  tone.set_kind(v1::ToneEvent::CTCSS_START);
  tone.add_hz(67);
  simulation().Hear(tone);
  EXPECT_FALSE(Repeats());

  tone.set_hz(0, 69.3);
  simulation().Hear(tone);
  EXPECT_TRUE(Repeats());
}

TEST_F(RepeaterTest, ARogerBeepFollowsEachTransmission) {
  repeater().set_roger_beep(true);
  Key("29123");
  EXPECT_EQ(OnAir(), "roger beep 1000 Hz");
  Wait(0.2);
  EXPECT_EQ(OnAir(), "repeater 0 Hz");
}

TEST_F(RepeaterTest, OnBatteryAToneFillsThePausesAndACodeFollowsTheUse) {
  Key("29123");
  SetInput("battery", true);
  EXPECT_EQ(OnAir(), "repeater 800 Hz");
  EXPECT_TRUE(Repeats());
  EXPECT_EQ(OnAir(), "repeater 800 Hz");
  Wait(10);

  EXPECT_THAT(Sent(), ElementsAre("27001 on 1", "27002 on 1"));
}

TEST_F(RepeaterTest, ADeskTalksInAPauseWithoutACall) {
  Key("29123");
  EXPECT_EQ(Talk().state(), v1::FloorUpdate::GRANTED);
  Release();
  EXPECT_EQ(OnAir(), "repeater 0 Hz");
}

TEST_F(RepeaterTest, AnEmergencyIsRepeatedAndThenAcknowledged) {
  Key("29123");
  SetCarrier(true);
  Hear("471235");
  Wait(1);
  EXPECT_EQ(OnAir(), "repeater");
  SetCarrier(false);
  Wait(1);

  EXPECT_THAT(Sent(), ElementsAre("491238 on 1"));
}

TEST_F(RepeaterTest, ADesksTalkKeepsItOpen) {
  Key("29123");
  Talk();
  Wait(20);
  Release();
  Wait(10);

  EXPECT_THAT(TimesOf(v1::Event::REPEATER_CLOSED), ElementsAre(25));
}

TEST_F(RepeaterTest, AnEmergencyHoldsItOpenWithoutAPenaltyOrATransmitterLeftOn) {
  Key("29123");
  Key("471235");
  Wait(600);
  EXPECT_EQ(OnAir(), "");
  EXPECT_TRUE(Repeats());
  ASSERT_TRUE(Answer("123").ok());
  ASSERT_TRUE(HangUp("123").ok());

  EXPECT_THAT(Closings(), ElementsAre("MAX_DURATION"));
  Key("29123");
  EXPECT_TRUE(Repeats());
}

TEST_F(RepeaterTest, ARestartWhileItClosesLeavesNoOutputOn) {
  Key("29123");
  Wait(5.3);
  Restart();

  EXPECT_FALSE(IsOn("amplifier"));
}

TEST_F(RepeaterTest, AUseAndAPenaltySurviveARestart) {
  Key("29166");
  Key("29123");
  SetCarrier(true);
  Wait(10);
  Restart();
  EXPECT_EQ(OnAir(), "repeater");
  EXPECT_TRUE(desk().repeaters(0).penalties().contains("166"));
  Wait(200);

  EXPECT_THAT(TimesOf(v1::Event::REPEATER_CLOSED), ElementsAre(120));
  EXPECT_FALSE(IsOn("amplifier"));
}

}  // namespace
}  // namespace pentone::manager
