#include "alarms/alarm_fixture.h"

namespace pentone::manager {
namespace {

class RuleTest : public AlarmFixture {
 protected:
  void AddColdStore() {
    AddPlan();
    Add(site_, R"(
points: [{id: mains, zone: north, gpio: {chip: /dev/gpiochip0, line: 1}}]
messages: [{id: 12, text: The cold store has no power....}]
rules:
  - {id: lost, label: Cold store, channel: 1, opens: mains, cancel_codes: [12399],
     actions: [{send: 12345}, {play: 12}, {wait: 30s}, {alarm: help}]}
  - {id: back, channel: 1, closes: mains, actions: [{send: 12345678901234567890}]}
)");
  }
  void AddOutputs(const std::string& yaml) {
    for (int i = 0; i < 8; ++i) AddPoint(absl::StrCat(i), true);
    Add(*site_.add_remote_control(), "{channel: 1, reset_code: 29999, " + yaml + "}");
  }
  // The outputs that are on.
  std::string On() {
    std::string on;
    for (const char* point : {"0", "1", "2", "3", "4", "5", "6", "7"})
      on += IsOn(point) ? point : "";
    return on;
  }
  std::string After(const std::string& code) {
    Wait(5);
    Hear(code);
    return On();
  }
  size_t Starts() const { return EventsOf(v1::Event::RULE_STARTED).size(); }
};

TEST_F(RuleTest, AShortPatternMatchesAsAPrefixAndAStarAnyDigit) {
  Add(site_, R"(rules: [{id: a, channel: 1, code: 290, actions: [{send: 11111}]},
                        {id: b, channel: 1, code: 29*00, actions: [{send: 22222}]}])");
  for (const char* code : {"29023", "29B00", "39000"}) {
    Hear(code);
    Wait(2);
  }
  Hear("29023", "3");
  Wait(2);
  EXPECT_THAT(Sent(), ElementsAre("11111 on 1", "22222 on 1"));
}

TEST_F(RuleTest, TheColdStoreStartsAnAlarmAfter30SecondsWithoutAcknowledgement) {
  AddColdStore();
  SetInput("mains", false);
  Wait(5);
  EXPECT_THAT(Sent(), ElementsAre("12345 on 1"));
  EXPECT_THAT(Played(), ElementsAre("12 on 1"));
  Restart();
  Wait(60);
  EXPECT_THAT(AlarmTimes(),
              ElementsAre(testing::DoubleNear(TimesOf(v1::Event::MESSAGE_PLAYED)[0] + 30, 0.001)));
  EXPECT_EQ(alarm().label(), "Cold store");
  EXPECT_EQ(alarm().message(), "12");
}

TEST_F(RuleTest, AnAcknowledgementCallsTheAlarmOffEvenBeforeTheWait) {
  AddColdStore();
  for (const double when : {1.0, 20.0}) {
    StartAgain();
    SetInput("mains", false);
    Wait(when);
    Hear("12399");
    Wait(600);
    EXPECT_THAT(Played(), ElementsAre("12 on 1"));
    EXPECT_THAT(ReasonsOf(v1::Event::RULE_CANCELLED), ElementsAre("CANCEL_CODE"));
    EXPECT_THAT(AlarmTimes(), IsEmpty());
  }
}

TEST_F(RuleTest, RecoveryCallsTheAlarmOffAndHasItsOwnCodeOf20Tones) {
  AddColdStore();
  SetInput("mains", false);
  Wait(20);
  SetInput("mains", true);
  Wait(600);
  EXPECT_THAT(Sent(), ElementsAre("12345 on 1", "12345678901234567890 on 1"));
  EXPECT_THAT(AlarmTimes(), IsEmpty());
}

TEST_F(RuleTest, AnOpenInputIsReportedAgainAtStartUpAndOnTheResetCode) {
  AddColdStore();
  AddOutputs("silent: true");
  Hear("29999");
  Restart();
  EXPECT_EQ(Starts(), 0);
  SetInput("mains", false);
  Wait(60);
  Restart();
  Wait(60);
  Hear("29999");
  Wait(60);
  EXPECT_THAT(Sent(), ElementsAre("12345 on 1", "12345 on 1", "12345 on 1"));
}

TEST_F(RuleTest, AFollowUpWaitsUntilTheChannelHasBeenIdleFor4Seconds) {
  AddPlan();
  Add(site_,
      "rules: [{id: a, channel: 1, code: 290, actions: [{wait_for_idle: 4s}, {hear: 29201}]}]");
  Hear("29000");
  Wait(3);
  SetCarrier(true);
  Wait(10);
  SetCarrier(false);
  Wait(60);
  EXPECT_THAT(AlarmTimes(), ElementsAre(17));
}

TEST_F(RuleTest, AStuckCarrierHoldsAFollowUpBackForTwoMinutesAtMost) {
  AddPlan();
  Add(site_,
      "rules: [{id: a, channel: 1, code: 290, actions: [{wait_for_idle: 4s}, {alarm: help}]}]");
  SetCarrier(true);
  Hear("29000");
  Wait(600);
  EXPECT_THAT(AlarmTimes(), ElementsAre(124));
}

TEST_F(RuleTest, RunsByTheApiAndOnceADayAcrossDaylightSaving) {
  AddPoint("0", true);
  Add(site_,
      R"({time_zone: Europe/Berlin, rules: [{id: a, channel: 1, at: '02:30', actions: [{switch_on: 0}]}]})");
  // The clocks skip 02:30 on the first of these days, and show it twice on the second.
  for (const auto& [day, hours] : {std::pair(absl::CivilDay(2026, 3, 29), std::vector{1.0, 24.5}),
                                   {absl::CivilDay(2026, 10, 25), {0.5, 25.5}}}) {
    start_ = absl::FromCivil(day, absl::UTCTimeZone());
    StartAgain();
    Advance(absl::Hours(26));
    EXPECT_THAT(TimesOf(v1::Event::RULE_STARTED), ElementsAre(3600 * hours[0], 3600 * hours[1]));
  }
  v1::RunRuleRequest request;
  request.set_rule("a");
  EXPECT_TRUE(Send(request).ok());
  EXPECT_EQ(Starts(), 3);
  EXPECT_TRUE(IsOn("0"));
}

TEST_F(RuleTest, ALoopIsRefusedOrElseCutOff) {
  Add(site_, R"(rules: [{id: a, channel: 1, code: 111, actions: [{wait: 1s}, {hear: 22222}]},
                        {id: b, channel: 1, code: 222, actions: [{hear: 11111}]}])");
  EXPECT_THAT(runtime::ToStatus(site::Validate(site_)).message(), HasSubstr("go round for ever"));

  site_.clear_rules();
  Add(site_,
      "rules: [{id: a, channel: 1, code: 1KK, actions: [{wait: 1s}, {hear: KK111}, {hear: "
      "KK111}]}]");
  Hear("111");
  Wait(3600);
  EXPECT_LE(Starts(), 100);
  EXPECT_THAT(ReasonsOf(v1::Event::RULE_CANCELLED), testing::Contains("LOOP"));
}

TEST_F(RuleTest, OffIsTestedOnlyIfOnDidNotMatchAndTheCodeIsEchoed) {
  AddOutputs("outputs: [{point: 0, on: 29*00, off: 29}, {point: 1, on: 291*0, off: 29}]");
  Add(site_, "rules: [{id: a, channel: 1, code: 29110, actions: [{switch_on: 7}]}]");
  EXPECT_EQ(After("29000"), "0");
  EXPECT_EQ(After("29110"), "17");
  EXPECT_EQ(After("29100"), "017");
  EXPECT_EQ(After("39100"), "017");
  EXPECT_EQ(After("29999"), "7");
  EXPECT_THAT(Sent(), ElementsAre("29000 on 1", "29110 on 1", "29100 on 1"));
}

TEST_F(RuleTest, AnOutputWithoutAnOffPatternPulsesForASecondAndNoRestartLeavesItOn) {
  AddOutputs("outputs: [{point: 0, on: 29500}]");
  Hear("29500");
  Wait(0.99);
  EXPECT_EQ(On(), "0");
  Wait(0.01);
  EXPECT_EQ(On(), "");
  EXPECT_EQ(After("29500"), "0");
  Restart();
  EXPECT_EQ(On(), "");
}

TEST_F(RuleTest, AnEightToneCodeSetsEightOutputs) {
  AddOutputs("banks: [{code: 12345KKK, points: [0, 1, 2, 3, 4, 5, 6, 7]}]");
  EXPECT_EQ(After("12345255"), "01234567");
  EXPECT_EQ(After("12345036"), "25");
  EXPECT_EQ(After("12345256"), "25");
  EXPECT_EQ(After("29999"), "");
  EXPECT_THAT(Sent(), ElementsAre("12345255 on 1", "12345036 on 1"));
  EXPECT_EQ(EventsOf(v1::Event::CONTROL_REFUSED).at(0).detail(), "256 is above 255");
}

TEST_F(RuleTest, InATelephoneCallKeysEndedByHashDoTheSame) {
  AddOutputs("outputs: [{point: 0, on: 29*00, off: 29}]");
  AddPatch("day: {mode: overdial, rings: 0, code: 121KK}");
  Ring();
  Keys("42");
  Wait(2);
  Keys("29000");
  EXPECT_EQ(On(), "");
  Keys("#");
  EXPECT_EQ(On(), "0");
  EXPECT_THAT(Listen("a", 1), ElementsAre(kOneBeep));
  EXPECT_THAT(Sent(), ElementsAre("12142 on 1"));
}

}  // namespace
}  // namespace pentone::manager
