#include "relay_fixture.h"

namespace pentone::relay {
namespace {

TEST_F(RelayTest, WithNoCallManagerItIsFirstComeFirstServedAndSaysSo) {
  const v1::FloorUpdate granted = Ask(first_);
  EXPECT_EQ(granted.state(), v1::FloorUpdate::GRANTED);
  EXPECT_TRUE(granted.unmanaged());
  EXPECT_EQ(Ask(second_).state(), v1::FloorUpdate::QUEUED);

  first_.end.OnInputEnded();
  EXPECT_EQ(Told(second_).state(), v1::FloorUpdate::GRANTED);
}

TEST_F(RelayTest, OnlyTheHoldersPacketsGoOutUntouchedAndNotBackToIt) {
  Ask(first_);
  Ask(second_);
  Speak(second_, 1);
  Speak(first_, 1);

  const v1::AttachGatewayResponse out = gateway_->Read();
  ASSERT_EQ(out.frames_size(), 1);
  EXPECT_EQ(out.frames(0).opus(), Frame().opus());
  EXPECT_EQ(first_.Read().frames_size(), 0);
  const v1::ExchangeAudioResponse heard = second_.Read();
  EXPECT_EQ(heard.frames_size(), 1);
  EXPECT_EQ(heard.rejections(0).message(), "audio was sent without the floor");
}

TEST_F(RelayTest, AStalledTalkerLosesTheFloor) {
  Ask(first_);
  Speak(first_, 10);
  clock_.Advance(absl::Seconds(1));

  EXPECT_EQ(Told(first_).reason(), v1::FloorUpdate::STALLED);
  EXPECT_EQ(LastEnd(), v1::AudioFrame::CUT);
}

TEST_F(RelayTest, ATalkerWhoRanAheadStallsJustAsSoon) {
  Ask(first_);
  Speak(first_, 90, absl::ZeroDuration());
  clock_.Advance(absl::Seconds(1));

  EXPECT_EQ(Told(first_).reason(), v1::FloorUpdate::STALLED);
}

TEST_F(RelayTest, ATalkersLostFramesStayGapsForTheGatewayToConceal) {
  Ask(first_);
  v1::ExchangeAudioRequest request;
  for (const int number : {500, 501, 504, 7}) {
    *request.add_frames() = Frame();
    request.mutable_frames()->rbegin()->set_sample(number * 960UL);
  }
  first_.end.OnMessage(request);

  std::vector<uint64_t> numbers;
  const v1::AttachGatewayResponse out = gateway_->Read();
  for (const v1::AudioFrame& frame : out.frames()) numbers.push_back(frame.sample() / 960);
  EXPECT_THAT(numbers, ElementsAre(0, 1, 4, 5));
}

TEST_F(RelayTest, AnEndlessToneStopsAtTheTransmitTimeOut) {
  Edit(
      [](v1::Site& site) { site.mutable_channels(0)->mutable_transmit_timeout()->set_seconds(2); });
  Wire<ControlStream> manager(relay_);
  v1::RelayCommand tone = Code();
  tone.mutable_play()->mutable_beeps()->set_hz(800);
  tone.mutable_play()->mutable_beeps()->set_level(0.1);
  Command(manager, 1, tone);
  clock_.Advance(absl::Seconds(1));
  Command(manager, 1);
  clock_.Advance(absl::Milliseconds(1400));

  const v1::AttachGatewayResponse out = gateway_->Read();
  ASSERT_EQ(out.frames_size(), 101);
  EXPECT_EQ(out.frames(100).end(), v1::AudioFrame::FINISHED);
}

TEST_F(RelayTest, AGrantExpires) {
  Ask(first_);
  Speak(first_, 179 * 50);
  EXPECT_EQ(Told(first_).state(), v1::FloorUpdate::STATE_UNSPECIFIED);
  Speak(first_, 51);

  EXPECT_EQ(Told(first_).reason(), v1::FloorUpdate::TIMED_OUT);
}

TEST_F(RelayTest, AudioFarAheadOfRealTimeIsCutOff) {
  Ask(first_);
  Speak(first_, 101, absl::ZeroDuration());

  EXPECT_EQ(Told(first_).reason(), v1::FloorUpdate::TOO_FAST);
}

TEST_F(RelayTest, AListenerMayNotTalk) {
  Wire<ClientStream> listener(relay_, runtime::Caller{"guest", v1::ROLE_LISTENER});

  EXPECT_EQ(Ask(listener).reason(), v1::FloorUpdate::NOT_ALLOWED);
}

TEST_F(RelayTest, LosingTheGatewayEndsEveryTalk) {
  Ask(first_);
  Ask(second_);
  gateway_.reset();

  EXPECT_EQ(Told(first_).reason(), v1::FloorUpdate::NO_LINK);
  EXPECT_EQ(Told(second_).reason(), v1::FloorUpdate::NO_LINK);
  EXPECT_EQ(relay_.Find("1")->status().state(), v1::ChannelStatus::NO_LINK);
}

TEST_F(RelayTest, AChannelThatLeavesTheSiteIsUnkeyed) {
  Wire<ControlStream> manager(relay_);
  Command(manager, 1, Code());
  clock_.Advance(absl::Milliseconds(100));
  Edit([](v1::Site& site) { site.mutable_channels(0)->set_zone("south"); });
  clock_.Advance(absl::Seconds(1));

  EXPECT_EQ(LastEnd(), v1::AudioFrame::CUT);
  EXPECT_EQ(relay_.UnknownChannel("1").message(),
            "zone north has no channel \"1\": it is in zone south");
}

TEST_F(RelayTest, AnOlderLeaderCannotKeyAnything) {
  Wire<ControlStream> old_leader(relay_);
  Wire<ControlStream> new_leader(relay_);
  Command(old_leader, 1);
  Command(new_leader, 2);
  EXPECT_TRUE(absl::IsAborted(old_leader.status));

  Wire<ControlStream> woken(relay_);
  Command(woken, 1, Code());
  clock_.Advance(absl::Seconds(1));
  EXPECT_TRUE(absl::IsAborted(woken.status));
  EXPECT_EQ(gateway_->Read().frames_size(), 0);
}

TEST_F(RelayTest, ASilentCallManagerIsDroppedAndItsWaitersAreServed) {
  Wire<ControlStream> manager(relay_);
  Command(manager, 1);
  EXPECT_EQ(Ask(first_).state(), v1::FloorUpdate::STATE_UNSPECIFIED);
  clock_.Advance(absl::Milliseconds(1500));

  EXPECT_TRUE(absl::IsDeadlineExceeded(manager.status));
  EXPECT_EQ(Told(first_).state(), v1::FloorUpdate::GRANTED);
}

TEST_F(RelayTest, ASlowListenerLosesItsOldestAudioAndIsToldHowMuch) {
  Ask(first_);
  Ask(second_);
  v1::AttachGatewayRequest request;
  *request.add_frames() = Frame();
  int heard_by_first = 0;
  for (int i = 0; i < 1000; ++i) {
    gateway_->end.OnMessage(request);
    heard_by_first += first_.Read().frames_size();
  }

  const v1::ExchangeAudioResponse late = second_.Read();
  EXPECT_EQ(heard_by_first, 1000);
  EXPECT_EQ(late.dropped_frames(), 450);
  EXPECT_EQ(late.frames(0).sequence(), 450);
}

}  // namespace
}  // namespace pentone::relay
