#include "phone/phone_fixture.h"

namespace pentone::manager {
namespace {

class DiallingTest : public PhoneFixture {
 protected:
  static constexpr char kBegin[] = "{action: begin, code: 12199}";
  static constexpr char kDirect[] =
      "{action: direct_dial, code: 121, length: 5, place: 4, first: 1, last: 2, prefix: 5}";

  v1::PhonePatch& AddRules(const std::string& rules) { return AddPatch("rules: [" + rules + "]"); }
  void DialByKeys(const std::string& keys) {
    Hear("12199");
    Wait(1);
    RadioKeys(keys);
    Wait(3);
    lines().HangUp("a", v1::LineState::BUSY).IgnoreError();
    Wait(3);
  }
};

TEST_F(DiallingTest, PlacesAndFixedDigitsGiveASpeedDial) {
  AddRules("{action: speed_dial, code: 987, length: 6, entry: 100, tens_place: 4, units_place: 5}");
  Add(site_, "speed_dials: [{entry: 165, number: (0 66 61) 12-34, name: Depot}]");
  Hear("987554");
  EXPECT_THAT(Refusals(), ElementsAre("EMPTY_ENTRY"));
  EXPECT_THAT(Listen("1", 2), IsEmpty());
  Hear("98765");
  Hear("987654");
  EXPECT_THAT(Dialled(), ElementsAre("066611234"));
  EXPECT_EQ(call().name(), "Depot");
}

TEST_F(DiallingTest, ThreePlacesGiveASpeedDial) {
  AddRules(
      "{action: speed_dial, code: 12345, length: 8, hundreds_place: 6, tens_place: 7, units_place: "
      "8}");
  Add(site_, "speed_dials: [{entry: 42, number: 200}, {entry: 0, number: 300}]");
  Hear("12345042");
  EXPECT_THAT(Dialled(), ElementsAre("200"));
}

TEST_F(DiallingTest, APauseSendsTheRestAsKeysOnceAnswered) {
  AddRules("{action: speed_dial, code: 12101}");
  Add(site_, "speed_dials: [{entry: 0, number: 030 1234 PP 56#}]");
  Hear("12101");
  EXPECT_EQ(lines().Of("a").state.number(), "0301234");
  EXPECT_EQ(lines().Of("a").keys_sent, "");
  PartyAnswers();
  Wait(1);
  EXPECT_EQ(lines().Of("a").keys_sent, "PP56#");
  EXPECT_EQ(call().state(), v1::PhoneCall::CONNECTED);
}

TEST_F(DiallingTest, DirectDialTakesAPrefixAndTheCodeFromAPlaceOn) {
  AddRules("{action: direct_dial, code: 987, length: 6, place: 4, first: 2, last: 7, prefix: 2}");
  Hear("987854");
  Hear("98765A");
  Hear("987654");
  EXPECT_THAT(Refusals(), ElementsAre("OUT_OF_RANGE", "OUT_OF_RANGE"));
  EXPECT_THAT(Dialled(), ElementsAre("2654"));
}

TEST_F(DiallingTest, NightIsSwitchedOnOffOverOrByValue) {
  AddRules(
      R"({action: night_by_value, code: 9876, length: 5, place: 5}, {action: night_on, code: 11101},
              {action: night_off, code: 11102}, {action: night_toggle, code: 11103})");
  for (const auto& [code, night] : std::vector<std::pair<std::string, bool>>{{"98761", true},
                                                                             {"98762", true},
                                                                             {"98760", false},
                                                                             {"11101", true},
                                                                             {"11102", false},
                                                                             {"11103", true},
                                                                             {"11103", false}}) {
    Hear(code);
    EXPECT_EQ(desk().phone_patches(0).night(), night) << code;
  }
}

TEST_F(DiallingTest, TheFirstRuleThatMatchesDecides) {
  AddRules(absl::StrCat(kBegin, ",", kDirect));
  Hear("12135");
  EXPECT_THAT(desk().phone_calls(), IsEmpty());
  Hear("12199");
  EXPECT_EQ(call().state(), v1::PhoneCall::ENTERING);
  Wait(20);
  Hear("12115");
  EXPECT_THAT(Dialled(), ElementsAre("515"));
  EXPECT_THAT(site::Warnings(site_), IsEmpty());
}

TEST_F(DiallingTest, InTheOtherOrderTheBeginCodeDoesNothingAndValidationWarns) {
  AddRules(absl::StrCat(kDirect, ",", kBegin));
  Hear("12199");
  EXPECT_THAT(desk().phone_calls(), IsEmpty());
  EXPECT_THAT(runtime::ToStatus(site::Warnings(site_)).message(),
              HasSubstr("rules[1]: it never acts"));
}

TEST_F(DiallingTest, BeginIsConfirmedAfterItsDelayAndKeysThenDial) {
  Add(AddRules(kBegin), "dialling: {confirm_delay: 1s}");
  Hear("12199");
  EXPECT_THAT(Listen("1", 1), IsEmpty());
  EXPECT_THAT(Listen("1", 13.9), ElementsAre(kOneBeep));
  RadioKeys("99*2");
  Wait(4.7);
  RadioKeys("00#");
  EXPECT_THAT(Dialled(), ElementsAre("200"));
}

TEST_F(DiallingTest, TheFirstKeyHas15SecondsAndEachOther5) {
  AddRules(kBegin);
  Hear("12199");
  Wait(16);
  Hear("12199");
  RadioKeys("2");
  Wait(6);
  RadioKeys("00#");
  EXPECT_THAT(TimesOf(v1::Event::PHONE_CALL_ENDED), ElementsAre(15, 21));
  EXPECT_THAT(Dialled(), IsEmpty());
}

TEST_F(DiallingTest, ADtmfBeginCodeTakesAFastBlockAndDoublesAsTheEndCode) {
  AddRules("{action: begin, dtmf: true, code: '*', also_ends: true}");
  RadioKeys("*200#");
  Wait(2);
  EXPECT_THAT(Dialled(), ElementsAre("200"));
  PartyAnswers();
  RadioKeys("*");
  Wait(2);
  EXPECT_THAT(Ends(), ElementsAre("END_CODE"));
  EXPECT_TRUE(IsHungUp());
}

TEST_F(DiallingTest, AStarThatClearsIsNoEndCode) {
  AddRules("{action: begin, dtmf: true, code: '*', also_ends: true}");
  for (const char* keys : {"*", "9", "*", "200#"}) {
    RadioKeys(keys);
    Wait(2);
  }
  EXPECT_THAT(Dialled(), ElementsAre("200"));
  EXPECT_THAT(Ends(), IsEmpty());
}

TEST_F(DiallingTest, AFurtherReceiverDoesNotDoubleTheDigits) {
  Add(site_, "channels: [{id: hill, zone: north, receiver_for: 1, tones: {also: [dtmf]}}]");
  AddRules(kBegin);
  Hear("12199");
  Hear("12199", "hill");
  for (const char* key : {"2", "0", "#"}) {
    RadioKeys(key);
    RadioKeys(key, "hill");
  }
  EXPECT_THAT(Dialled(), ElementsAre("20"));
}

TEST_F(DiallingTest, OnlyExtensionsStoredNumbersAndTheAllowListAreDialled) {
  Add(AddRules(kBegin), "dialling: {allowed: [0800..., '03?12?']}");
  Add(site_, "speed_dials: [{entry: 1, number: 0171 555}]");
  for (const char* keys :
       {"2654#", "0171555#", "08001234#", "030123#", "0301234#", "0900123#", "1A#"})
    DialByKeys(keys);
  EXPECT_THAT(Dialled(), ElementsAre("2654", "0171555", "08001234", "030123"));
  EXPECT_THAT(Refusals(), ElementsAre("NOT_ALLOWED", "NOT_ALLOWED", "NOT_ALLOWED"));
  EXPECT_EQ(EventsOf(v1::Event::PHONE_CALL_REFUSED).at(1).number(), "0900123");
}

TEST_F(DiallingTest, TheRateOfCallsIsLimited) {
  AddRules(kBegin);
  for (int i = 0; i < 11; ++i) DialByKeys("200#");
  EXPECT_EQ(Dialled().size(), 10);
  EXPECT_THAT(Refusals(), ElementsAre("RATE_LIMIT"));
  Wait(300);
  DialByKeys("200#");
  EXPECT_EQ(Dialled().size(), 11);
}

TEST_F(DiallingTest, TheRadioHearsABusyToneForABusyNumberOrALineThatIsDown) {
  AddRules(kDirect);
  Hear("12115");
  Wait(2);
  Does(lines().HangUp("a", v1::LineState::BUSY));
  EXPECT_THAT(Listen("1", 3), ElementsAre(kBusyTone));
  SetLink(false, "a");
  Hear("12115");
  EXPECT_THAT(Listen("1", 3), ElementsAre(kBusyTone));
  EXPECT_THAT(Ends(), ElementsAre("BUSY"));
  EXPECT_THAT(Refusals(), ElementsAre("NO_LINE"));
}

TEST_F(DiallingTest, ANumberRingsFor45Seconds) {
  AddRules(kDirect);
  Hear("12115");
  Wait(60);
  EXPECT_THAT(Ends(), ElementsAre("NO_ANSWER"));
  EXPECT_THAT(TimesOf(v1::Event::PHONE_CALL_ENDED), ElementsAre(45));
  EXPECT_TRUE(IsHungUp());
}

TEST_F(DiallingTest, ThePartyIsToldThatTheyAreOnTheAirAndGetsCodesAsKeys) {
  Add(AddRules(absl::StrCat(kDirect, ", {action: pass_on, code: 55, length: 5, place: 3}")),
      "on_air_message: hello");
  Hear("12115");
  PartyAnswers();
  Wait(2);
  Hear("55123");
  EXPECT_THAT(Played(), ElementsAre("hello on a"));
  EXPECT_EQ(lines().Of("a").keys_sent, "123");
}

class PlainLineTest : public DiallingTest {
 protected:
  void SetUp() override {
    Add(*site_.mutable_trunks(0), "{line_number: 9, outside_digit: 0, wait_for_dial_tone: true}");
    Add(site_, "speed_dials: [{entry: 0, number: 030 1234}]");
    AddRules("{action: speed_dial, code: 12101}");
    Hear("12101");
    ASSERT_EQ(lines().Of("a").state.number(), "9");
    PartyAnswers();
  }
};

TEST_F(PlainLineTest, WaitsForDialToneAlsoAfterTheOutsideDigitAndForTheRingingToStop) {
  Wait(3);
  EXPECT_EQ(lines().Of("a").keys_sent, "");
  Tone(v1::PROGRESS_TONE_DIAL);
  Tone(v1::PROGRESS_TONE_UNSPECIFIED);
  Wait(3);
  EXPECT_EQ(lines().Of("a").keys_sent, "0");
  Tone(v1::PROGRESS_TONE_DIAL);
  EXPECT_EQ(lines().Of("a").keys_sent, "00301234");
  Wait(3);
  Tone(v1::PROGRESS_TONE_RINGING);
  Wait(20);
  EXPECT_EQ(call().state(), v1::PhoneCall::DIALLING);
  Tone(v1::PROGRESS_TONE_UNSPECIFIED);
  EXPECT_EQ(call().state(), v1::PhoneCall::CONNECTED);
}

TEST_F(PlainLineTest, GivesUpAfter18SecondsWithoutDialTone) {
  Wait(30);
  EXPECT_THAT(Ends(), ElementsAre("NO_DIAL_TONE"));
  EXPECT_THAT(TimesOf(v1::Event::PHONE_CALL_ENDED), ElementsAre(18));
}

}  // namespace
}  // namespace pentone::manager
