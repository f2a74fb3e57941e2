#include "phone/phone_fixture.h"

namespace pentone::manager {
namespace {

class DeskPhoneTest : public PhoneFixture {
 protected:
  template <class Request>
  absl::Status OnCall(const std::string& yaml = "desk: main") {
    Request request;
    Add(request, yaml);
    request.set_id(call().id());
    return Send(request);
  }
  absl::Status Dial(const std::string& yaml) {
    v1::PlacePhoneCallRequest request;
    Add(request, yaml);
    return Send(request);
  }
  v1::FloorUpdate TalkOnLine(const std::string& desk) {
    return Talk(desk, v1::PRIORITY_NORMAL, "a");
  }
};

TEST_F(DeskPhoneTest, OneDeskAnswersAndAloneTalksOnTheLine) {
  Ring();
  EXPECT_EQ(TalkOnLine("main").reason(), v1::FloorUpdate::NO_CALL);
  EXPECT_TRUE(OnCall<v1::AnswerPhoneCallRequest>().ok());
  EXPECT_THAT(OnCall<v1::AnswerPhoneCallRequest>("desk: yard").message(),
              HasSubstr("desk main has"));
  EXPECT_EQ(TalkOnLine("yard").reason(), v1::FloorUpdate::CALL_TAKEN);
  Wait(600);
  EXPECT_EQ(TalkOnLine("main").state(), v1::FloorUpdate::GRANTED);

  EXPECT_TRUE(OnCall<v1::EndPhoneCallRequest>().ok());
  EXPECT_EQ(FloorOf("main", "a").reason(), v1::FloorUpdate::CALL_ENDED);
  EXPECT_TRUE(IsHungUp());
}

TEST_F(DeskPhoneTest, AnsweringDuringTheRingsKeepsTheCallOffTheAir) {
  AddPatch("day: {mode: fixed_code, code: 12101}");
  Ring();
  Wait(5);
  EXPECT_TRUE(OnCall<v1::AnswerPhoneCallRequest>().ok());
  Wait(20);
  EXPECT_THAT(Sent(), IsEmpty());
  EXPECT_EQ(call().desk(), "main");
}

TEST_F(DeskPhoneTest, DialsAnyNumberOnAFreeLineThatItWatches) {
  EXPECT_THAT(Dial("{desk: main, number: call me}").message(), HasSubstr("no telephone number"));
  EXPECT_TRUE(Dial("{desk: yard, number: +49 30 1234}").ok());
  EXPECT_EQ(lines().Of("a").state.number(), "+49301234");
  EXPECT_EQ(Dial("{desk: yard, number: 200}"), absl::FailedPreconditionError("line a is in use"));
  EXPECT_TRUE(Dial("{desk: main, number: 200}").ok());
  PartyAnswers("b");
  EXPECT_EQ(EventsOf(v1::Event::PHONE_CALL_CONNECTED).at(0).desk(), "main");
}

TEST_F(DeskPhoneTest, PutsACallerThroughAndTakesThemBack) {
  Ring();
  EXPECT_TRUE(OnCall<v1::ConnectPhoneCallRequest>("{desk: main, channel: 3}").ok());
  Speak(true);
  EXPECT_EQ(OnAir("3"), "telephone a");
  EXPECT_TRUE(OnCall<v1::AnswerPhoneCallRequest>("desk: yard").ok());
  EXPECT_EQ(OnAir("3"), "");
  Wait(400);
  EXPECT_EQ(call().state(), v1::PhoneCall::CONNECTED);
}

TEST_F(DeskPhoneTest, ACallerInAnotherZoneGivesWayToAnEmergencyThere) {
  Ring();
  EXPECT_TRUE(OnCall<v1::ConnectPhoneCallRequest>("{desk: main, channel: 2}").ok());
  Speak(true);
  EXPECT_EQ(OnAir("2"), "telephone a");
  Hear("471245", "2");
  Wait(4);
  EXPECT_EQ(OnAir("2"), "");
  EXPECT_THAT(Played(), ElementsAre("emergency-call on a"));
}

TEST_F(DeskPhoneTest, SaysWhatHoldsTheChannelAndKeepsTheCaller) {
  StartSession();
  Ring();
  EXPECT_THAT(OnCall<v1::ConnectPhoneCallRequest>("{desk: main, channel: 1}").message(),
              HasSubstr("call from 123"));
  EXPECT_EQ(call().state(), v1::PhoneCall::RINGING);
}

TEST_F(DeskPhoneTest, RadioCallsNeverGoOutOnALine) {
  EXPECT_TRUE(Call("777").ok());
  Wait(1);
  EXPECT_THAT(Sent(), testing::UnorderedElementsAre("487778 on 1", "487778 on 2", "487778 on 3"));
}

}  // namespace
}  // namespace pentone::manager
