#include "simulation/site_fixture.h"

namespace pentone::manager {
namespace {

class ReceiversTest : public SiteFixture {
 protected:
  void AddReceiver() {
    v1::Channel& hill = *site_.add_channels();
    hill.set_id("hill");
    hill.set_zone("north");
    hill.set_receiver_for("1");
  }

  void SetMode(v1::ReceiverMode mode) {
    v1::SetReceiverRequest request;
    request.set_channel("1");
    request.set_desk("yard");
    request.set_mode(mode);
    ASSERT_EQ(Send(request), absl::OkStatus());
  }
};

TEST_F(ReceiversTest, MutingAStuckReceiverLetsCallsOutAndStillRingsAnEmergency) {
  SetCarrier(true);
  SetMode(v1::RECEIVER_MODE_MUTED);
  Restart();
  Hear("471255");
  Wait(1);

  EXPECT_THAT(Sent(), ElementsAre("491258 on 1"));
  EXPECT_EQ(desk().receivers(0).desk(), "yard");
}

TEST_F(ReceiversTest, AMuteGivesWayForAsLongAsAnEmergencyThatItHeardIsOpen) {
  SetCarrier(true);
  SetMode(v1::RECEIVER_MODE_MUTED);
  const auto mode = [&] { return simulation().RelayOf("1").ArrangementOf("1").receiver_mode(); };
  Hear("471255");
  Wait(1);
  EXPECT_EQ(mode(), v1::RECEIVER_MODE_UNSPECIFIED);
  Hear("471235");
  Wait(1);
  EXPECT_THAT(Sent(), ElementsAre("491258 on 1", "491238 on 1"));

  ASSERT_TRUE(Answer("125").ok());
  ASSERT_TRUE(Answer("123").ok());
  Wait(60);
  ASSERT_TRUE(HangUp("125").ok());
  EXPECT_EQ(mode(), v1::RECEIVER_MODE_MUTED);
}

TEST_F(ReceiversTest, ButNotForOneThatAnotherReceiverHeard) {
  AddReceiver();
  SetMode(v1::RECEIVER_MODE_MUTED);
  Hear("471255", "hill");
  Wait(1);

  EXPECT_EQ(simulation().RelayOf("1").ArrangementOf("1").receiver_mode(), v1::RECEIVER_MODE_MUTED);
}

TEST_F(ReceiversTest, ADisabledReceiverIsAFaultUntilItIsBack) {
  SetMode(v1::RECEIVER_MODE_DISABLED);
  Wait(3);
  SetMode(v1::RECEIVER_MODE_UNSPECIFIED);

  EXPECT_THAT(EventsOf(v1::Event::FAULT).at(0).detail(), HasSubstr("emergencies are not heard"));
  EXPECT_EQ(EventsOf(v1::Event::FAULT_CLEARED).size(), 1);
  EXPECT_THAT(ReasonsOf(v1::Event::RECEIVER_CHANGED), ElementsAre("DISABLED", "ON"));
  EXPECT_THAT(desk().receivers(), IsEmpty());
}

TEST_F(ReceiversTest, AFurtherReceiversCallIsItsChannelsAndCountsOnce) {
  AddReceiver();
  SetCarrier(true, "hill");
  Hear("471233", "hill");
  Wait(0.5);
  Hear("471233", "1");
  Wait(1);
  EXPECT_THAT(Sent(), IsEmpty());
  SetCarrier(false, "hill");
  Wait(1);

  EXPECT_THAT(Sent(), ElementsAre("491238 on 1"));
  EXPECT_THAT(desk("yard").calls(), ElementsAre(From("123")));
  EXPECT_THAT(EventsOf(v1::Event::CALL_REPEATED), IsEmpty());
  EXPECT_EQ(EventsOf(v1::Event::CODE_HEARD).at(0).receiver(), "hill");
}

TEST_F(ReceiversTest, TwoReceiversThatReadDifferentCallsRaiseBoth) {
  AddReceiver();
  Hear("471255", "hill");
  Hear("471235", "1");

  EXPECT_EQ(desk().calls_size(), 2);
}

TEST_F(ReceiversTest, BurstsFromDifferentReceiversAreNeverJoinedIntoOneAddress) {
  AddReceiver();
  site_.mutable_calls()->set_individual("1234 KKK");
  Hear("1234", "hill");
  Hear("118", "1");
  EXPECT_THAT(desk().calls(), IsEmpty());

  Hear("118", "hill");
  EXPECT_THAT(desk().calls(), ElementsAre(From("118")));
}

TEST_F(ReceiversTest, ACallIsAnsweredWhereThereIsATransmitterHoweverClearTheOtherCopy) {
  AddThirdChannel();
  site_.mutable_channels(2)->set_receive_only(true);
  Hear("471233", "3", 30);
  Hear("471233", "1", 5);
  Wait(60);

  EXPECT_THAT(Sent(), ElementsAre("491238 on 1"));
  EXPECT_THAT(EventsOf(v1::Event::CODE_NOT_SENT), IsEmpty());
}

TEST_F(ReceiversTest, AGroupCallOpensOneSessionWhereItWasClearest) {
  AddThirdChannel();
  Hear("470003", "1", 5);
  Hear("470003", "3", 15);
  EXPECT_EQ(desk().calls(0).channel(), "3");
  Hear("470003", "2", 25);

  ASSERT_EQ(desk().calls_size(), 1);
  EXPECT_EQ(desk().calls(0).channel(), "2");
  EXPECT_EQ(desk("yard").calls_size(), 1);
  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::GROUP));
}

}  // namespace
}  // namespace pentone::manager
