#include "simulation/site_fixture.h"

namespace pentone::manager {
namespace {

class PatchTest : public SiteFixture {
 protected:
  PatchTest() { AddThirdChannel(); }

  absl::Status Patch(const std::vector<std::string>& channels, const std::string& desk = "main",
                     v1::Priority priority = v1::PRIORITY_NORMAL) {
    v1::CreatePatchRequest request;
    request.mutable_channels()->Add(channels.begin(), channels.end());
    request.set_desk(desk);
    request.set_priority(priority);
    return Send(request);
  }

  absl::Status Unpatch(const std::string& by) {
    v1::DeletePatchRequest request;
    request.set_id(desk().patches(0).id());
    request.set_desk(by);
    return Send(request);
  }
};

TEST_F(PatchTest, WhatOneReceivesTheOthersTransmitInAnyZoneUntilItIsEnded) {
  ASSERT_TRUE(Patch({"1", "2", "3"}).ok());
  SetCarrier(true, "2");
  EXPECT_THAT((std::vector{OnAir("1"), OnAir("2"), OnAir("3")}), ElementsAre("patch", "", "patch"));

  ASSERT_TRUE(Unpatch("yard").ok());
  EXPECT_THAT((std::vector{OnAir("1"), OnAir("3")}), ElementsAre("", ""));
  EXPECT_THAT(desk().patches(), IsEmpty());
  EXPECT_EQ(EventsOf(v1::Event::PATCH_ENDED).at(0).detail(), "1+2+3");
  EXPECT_THAT(EventsOf(v1::Event::TALK_STARTED), IsEmpty());
}

TEST_F(PatchTest, RefusalsNameTheirCause) {
  EXPECT_EQ(Patch({"1", "1"}).message(), "channels: a patch needs at least two different ones");
  EXPECT_EQ(Patch({"1", "9"}).message(), "the site has no channel \"9\"");
  EXPECT_EQ(Patch({"1", "2"}, "yard").message(), "desk yard does not watch channel 2");
  EXPECT_TRUE(absl::IsInvalidArgument(Patch({"1", "2"}, "main", v1::PRIORITY_EMERGENCY)));
  ASSERT_TRUE(Patch({"2", "3"}).ok());
  EXPECT_EQ(Patch({"1", "3"}).message(),
            "channel 3 is in the patch 2+3 of desk main: end that first");
  EXPECT_TRUE(absl::IsPermissionDenied(Unpatch("yard")));
}

TEST_F(PatchTest, AnEmergencyKeepsItOffItsChannelAndIsStillPassedOn) {
  ASSERT_TRUE(Patch({"1", "2"}, "main", v1::PRIORITY_URGENT).ok());
  SetCarrier(true, "2");
  Hear("471255");
  Wait(1);
  EXPECT_THAT(Sent(), ElementsAre("491258 on 1"));
  EXPECT_EQ(OnAir("1"), "");
  EXPECT_EQ(EventsOf(v1::Event::TALK_ENDED).at(0).by(), "emergency call from 125");

  SetCarrier(false, "2");
  SetCarrier(true, "1");
  EXPECT_EQ(OnAir("2"), "patch");
}

TEST_F(PatchTest, ADeskNeedsNoCallWaitsItsTurnOrBreaksInWithAHigherPriority) {
  ASSERT_TRUE(Patch({"1", "2"}).ok());
  SetCarrier(true, "2");
  EXPECT_EQ(Talk().message(), "waiting for patch");
  EXPECT_EQ(Talk("main", v1::PRIORITY_HIGH).state(), v1::FloorUpdate::GRANTED);

  Release();
  EXPECT_EQ(OnAir("1"), "patch");
}

TEST_F(PatchTest, TalkingInACallAnswersNoOtherOnThePatch) {
  ASSERT_TRUE(Patch({"1", "2"}).ok());
  StartSession();
  Hear("471243", "2");
  Wait(1);

  EXPECT_EQ(Talk("main", v1::PRIORITY_NORMAL, "2").state(), v1::FloorUpdate::GRANTED);
  EXPECT_THAT(Sounds(), ElementsAre(v1::Sound::RING));
}

TEST_F(PatchTest, ItSurvivesARestartOfEitherZone) {
  ASSERT_TRUE(Patch({"1", "2"}).ok());
  Restart("north");
  Restart("south");
  SetCarrier(true, "1");

  EXPECT_EQ(OnAir("2"), "patch");
}

TEST_F(PatchTest, ATestToneNeedsAFreeChannelAndGivesWayToAnything) {
  v1::SendTestToneRequest tone;
  tone.set_channel("1");
  tone.set_desk("main");
  ASSERT_TRUE(Send(tone).ok());
  Wait(4);
  EXPECT_EQ(OnAir(), "test tone 1000 Hz");
  StartSession();

  EXPECT_THAT(TimesOf(v1::Event::CODE_SENT), ElementsAre(testing::Lt(5)));
  EXPECT_EQ(Send(tone).message(), "channel 1 is in use: individual call from 123");
}

}  // namespace
}  // namespace pentone::manager
