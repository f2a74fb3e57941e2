#include "phone/phone_fixture.h"

namespace pentone::manager {
namespace {

using Programmed = v1::ProgramBoxResponse;

class ProgrammingTest : public PhoneFixture {
 protected:
  ProgrammingTest() {
    AddPatch("day: {mode: overdial, code: 121KK, rings: 0}");
    Add(site_, "boxes: [{id: old, model: dhr, phone_patch: office, phone_programming: true}]");
  }

  void CallIn() {
    simulation().program_box = [this](const v1::ProgramBoxRequest& request) {
      asked_.push_back(request.access_code() + " " + request.keys());
      Programmed answer;
      answer.set_outcome(request.access_code() != "123456" ? Programmed::WRONG_CODE
                         : request.keys().empty()          ? Programmed::OPENED
                         : request.keys() == "*43#"        ? Programmed::READ
                                                           : Programmed::WRITTEN);
      answer.set_value("29*A");
      return answer;
    };
    Ring();
    Wait(1);
  }

  std::vector<std::string> Outcomes() const { return ReasonsOf(v1::Event::BOX_PROGRAMMED); }

  std::vector<std::string> asked_;
};

TEST_F(ProgrammingTest, KeysThatComeAllAtOnceAreTakenInOrderAndCallNoRadio) {
  CallIn();
  Keys("***123456#*75*0*1#*43#");
  Wait(20);

  EXPECT_THAT(asked_, ElementsAre("123456 ", "123456 *75*0*1#", "123456 *43#"));
  EXPECT_THAT(Outcomes(), ElementsAre("OPENED", "WRITTEN", "READ"));
  EXPECT_THAT(EventsOf(v1::Event::CODE_SENT), IsEmpty());
  EXPECT_THAT(call().channels(), IsEmpty());
  EXPECT_THAT(Played(), ElementsAre("say-2 on a", "say-9 on a", "say-star on a", "say-A on a"));
  Wait(11);
  EXPECT_THAT(Ends(), ElementsAre("SILENCE"));
}

TEST_F(ProgrammingTest, ItIsOffByDefault) {
  site_.mutable_boxes(0)->clear_phone_programming();
  CallIn();
  Keys("***123456#");
  Wait(1);

  EXPECT_THAT(asked_, IsEmpty());
  EXPECT_NE(call().state(), v1::PhoneCall::PROGRAMMING);
}

TEST_F(ProgrammingTest, AWrongCodeEndsTheCallAndNothingAfterItIsAsked) {
  CallIn();
  Keys("***111111#222222#*75*0*1#");
  Wait(3);

  EXPECT_THAT(asked_, ElementsAre("111111 "));
  EXPECT_THAT(Ends(), ElementsAre("NOT_ALLOWED"));
}

TEST_F(ProgrammingTest, AnAttemptIsJournalledEvenIfTheCallerHangsUpFirst) {
  CallIn();
  Keys("***111111#");
  Does(lines().HangUp("a", v1::LineState::HUNG_UP));
  Wait(1);

  EXPECT_THAT(Outcomes(), ElementsAre("WRONG_CODE"));
  EXPECT_EQ(EventsOf(v1::Event::BOX_PROGRAMMED)[0].number(), "0301234");
}

TEST_F(ProgrammingTest, KeysWithoutACodeDoNotKeepTheLine) {
  CallIn();
  Keys("***");
  for (int i = 0; i < 6; ++i) {
    Keys("1");
    Wait(9.9);
  }
  Wait(3);

  EXPECT_THAT(Ends(), ElementsAre("NOT_ALLOWED"));
}

TEST_F(ProgrammingTest, WithoutTheConfigStoreTheCallerIsTurnedAway) {
  Ring();
  Wait(1);
  Keys("***123456#");
  Wait(3);

  EXPECT_THAT(Outcomes(), ElementsAre("FAILED"));
  EXPECT_TRUE(IsHungUp());
}

TEST_F(ProgrammingTest, AnAlarmTakesTheLine) {
  Add(site_, R"(alarm_plans: [{id: help, channel: 1, code: 292KK, labels: [{label: Man down}],
                               numbers: [112], lines: [a]}])");
  CallIn();
  Keys("***123456#");
  Wait(1);
  Hear("29220");
  Wait(10);

  EXPECT_THAT(Ends(), ElementsAre("PREEMPTED"));
  EXPECT_THAT(Dialled(), ElementsAre("112"));
}

}  // namespace
}  // namespace pentone::manager
