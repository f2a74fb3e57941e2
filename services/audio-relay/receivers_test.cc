#include "relay_fixture.h"

namespace pentone::relay {
namespace {

// Channel 1 has the further receiver `hill`. The first desk listens to both.
class ReceiverTest : public RelayTest {
 protected:
  ReceiverTest() {
    AddChannel("hill", "1");
    Listen(first_, {"1", "hill"});
  }

  void SetMode(const std::string& channel, v1::ReceiverMode mode) {
    v1::RelayCommand::Arrange arrangement;
    arrangement.set_channel(channel);
    arrangement.set_receiver_mode(mode);
    relay_.Arrange(arrangement);
  }
  const v1::ChannelStatus& status() { return relay_.Find("1")->status(); }
};

TEST_F(ReceiverTest, ADeskHearsAllOfTheClearestCopyAndNoOther) {
  Receive(30, {Frame("1", 8), Frame("hill", 20)});
  EXPECT_EQ(status().best_receiver(), "hill");
  EndReception("1");
  EndReception("hill");

  EXPECT_THAT(Runs(first_.Read()), ElementsAre("30 from hill on 1", "end on 1"));
  EXPECT_FALSE(status().carrier());
}

TEST_F(ReceiverTest, ADecoderHearsEachReceiver) {
  Listen(second_, {"1", "hill"}, true);
  Receive(1, {Frame("1", 8), Frame("hill", 20)});

  EXPECT_THAT(Runs(second_.Read()), ElementsAre("1 from 1 on 1", "1 from hill on hill"));
}

TEST_F(ReceiverTest, ItChangesOverOnlyToAClearlyBetterOne) {
  Receive(50, {Frame("1", 12), Frame("hill", 10)});
  Receive(200, {Frame("1", 12), Frame("hill", 14)});
  EXPECT_EQ(status().best_receiver(), "1");

  Receive(25, {Frame("1", 2), Frame("hill", 14)});
  EXPECT_EQ(status().best_receiver(), "hill");
}

TEST_F(ReceiverTest, OneThatHasBeenOpenForAMinuteGivesWayHoweverClearItIs) {
  Receive(61 * 50, {Frame("hill", 40)});
  Receive(10, {Frame("1", 5), Frame("hill", 40)});

  EXPECT_EQ(status().best_receiver(), "1");
}

TEST_F(ReceiverTest, WhenTheBestLosesTheRadioAnotherCarriesOn) {
  Receive(10, {Frame("1", 20), Frame("hill", 8)});
  EndReception("1");
  Receive(10, {Frame("hill", 8)});

  EXPECT_THAT(Runs(first_.Read()), ElementsAre("10 from 1 on 1", "10 from hill on 1"));
}

TEST_F(ReceiverTest, ABlipShorterThanTheComparisonIsStillHeard) {
  Receive(2, {Frame("hill")});
  EndReception("hill");

  EXPECT_THAT(Runs(first_.Read()), ElementsAre("2 from hill on 1", "end on 1"));
}

TEST_F(ReceiverTest, ASimplexChannelDoesNotHearItselfThroughAnotherReceiver) {
  Edit([](v1::Site& site) { site.mutable_channels(0)->set_simplex(true); });
  Ask(second_);
  Speak(second_, 1);
  first_.Read();
  Receive(10, {Frame("hill")});

  EXPECT_THAT(Runs(first_.Read()), IsEmpty());
  EXPECT_FALSE(status().carrier());
}

TEST_F(ReceiverTest, AMutedReceiverReachesOnlyTheDecoder) {
  Listen(second_, {"hill"}, true);
  Receive(10, {Frame("hill")});
  SetMode("hill", v1::RECEIVER_MODE_MUTED);
  second_.Read();
  Receive(10, {Frame("hill")});

  EXPECT_THAT(Runs(first_.Read()), ElementsAre("10 from hill on 1", "end on 1"));
  EXPECT_THAT(Runs(second_.Read()), ElementsAre("10 from hill on hill"));
  EXPECT_EQ(status().state(), v1::ChannelStatus::IDLE);
}

TEST_F(ReceiverTest, ADisabledReceiverReachesNobodyAndItsChannelStillTransmits) {
  Listen(second_, {"1"}, true);
  SetMode("1", v1::RECEIVER_MODE_DISABLED);
  Receive(10, {Frame("1")});

  EXPECT_THAT(Runs(second_.Read()), IsEmpty());
  EXPECT_EQ(Ask(first_).state(), v1::FloorUpdate::GRANTED);
}

TEST_F(ReceiverTest, AReceiverThatLeavesTheSiteLeavesNoCarrierBehind) {
  Receive(10, {Frame("hill")});
  Edit([](v1::Site& site) { site.mutable_channels()->RemoveLast(); });

  EXPECT_THAT(Runs(first_.Read()), ElementsAre("10 from hill on 1", "end on 1"));
  EXPECT_FALSE(status().carrier());
}

TEST_F(ReceiverTest, NobodyTalksOnAReceiver) {
  v1::ExchangeAudioRequest request;
  request.add_talk()->set_channel("hill");
  request.mutable_talk(0)->set_desk("main");
  first_.end.OnMessage(request);

  EXPECT_EQ(Told(first_).message(), "channel hill has no transmitter: talk on channel 1");
}

}  // namespace
}  // namespace pentone::relay
