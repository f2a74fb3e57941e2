#include "relay_fixture.h"

namespace pentone::relay {
namespace {

constexpr int kCrowdedChannels = 300;

// A relay with 15,000 frames a second for the first desk.
class OverloadTest : public RelayTest {
 protected:
  OverloadTest() {
    Edit([this](v1::Site& site) {
      for (int i = 0; i < kCrowdedChannels; ++i) {
        v1::Channel& channel = *site.add_channels();
        channel.set_id(ids_.emplace_back(absl::StrCat("c", i)));
        channel.set_zone("north");
        frames_.push_back(Frame(channel.id()));
      }
    });
    Listen(first_, ids_);
  }

  // Returns the channels of the last 20 ms that the first desk got.
  std::set<std::string> Carry(absl::Duration length, bool time_to_spare) {
    std::set<std::string> heard;
    for (; length > absl::ZeroDuration(); length -= kFrameTime) {
      if (!time_to_spare) worked_ += kFrameTime;
      Receive(1, frames_);
      const v1::ExchangeAudioResponse response = first_.Read();
      heard.clear();
      for (const v1::AudioFrame& frame : response.frames()) {
        if (frame.direction() == v1::AudioFrame::RECEIVED) heard.insert(frame.channel());
      }
    }
    return heard;
  }
  std::set<std::string> Strain(absl::Duration length) { return Carry(length, false); }

  // As the call-manager does to a call of this priority.
  void Acknowledge(const std::string& channel, v1::Priority priority) {
    Wire<ControlStream> manager(relay_);
    v1::RelayCommand code = Code();
    code.mutable_play()->set_channel(channel);
    code.mutable_play()->set_priority(priority);
    Command(manager, 1, code);
    clock_.Advance(absl::Seconds(1));
  }

  std::vector<std::string> ids_;
  std::vector<v1::AudioFrame> frames_;
};

TEST_F(OverloadTest, NothingIsShedWhileThereIsTimeToSpareOrForAMomentWithout) {
  EXPECT_EQ(Carry(absl::Seconds(2), true).size(), kCrowdedChannels);
  EXPECT_EQ(Strain(absl::Milliseconds(300)).size(), kCrowdedChannels);
}

TEST_F(OverloadTest, TheLowestPriorityGoesFirstAndAnEmergencyNever) {
  Acknowledge("c1", v1::PRIORITY_HIGH);
  Acknowledge("c2", v1::PRIORITY_URGENT);
  Acknowledge("c3", v1::PRIORITY_EMERGENCY);

  std::vector<std::set<std::string>> stages;
  for (int i = 0; i < 30; ++i) {
    const std::set<std::string> heard = Strain(runtime::Strain::kPeriod);
    if (stages.empty() || heard != stages.back()) stages.push_back(heard);
  }

  ASSERT_EQ(stages.size(), 11);
  for (size_t i = 1; i < stages.size(); ++i)
    EXPECT_TRUE(std::ranges::includes(stages[i - 1], stages[i]));
  EXPECT_THAT(stages[8], ElementsAre("c1", "c2", "c3"));
  EXPECT_THAT(stages[9], ElementsAre("c2", "c3"));
  EXPECT_THAT(stages[10], ElementsAre("c3"));
}

TEST_F(OverloadTest, DecodersAndOtherRelaysLoseNothing) {
  Wire<ClientStream> other_relay(relay_, runtime::Caller{"south", v1::ROLE_SERVICE});
  Listen(other_relay, {"c0"});
  Listen(second_, {"c0"}, true);

  EXPECT_THAT(Strain(absl::Seconds(3)), IsEmpty());
  EXPECT_EQ(other_relay.Read().frames_size(), 150);
  EXPECT_EQ(second_.Read().frames_size(), 150);
}

TEST_F(OverloadTest, ATransmitterLosesNothing) {
  Strain(absl::Seconds(3));
  Ask(second_);
  worked_ += 10 * kFrameTime;
  Speak(second_, 10);

  EXPECT_EQ(gateway_->Read().frames_size(), 10);
}

TEST_F(OverloadTest, ADeskGetsTheEndOfWhatWasShedAndTheCount) {
  Strain(absl::Seconds(3));
  EndReception("c0");

  const v1::ExchangeAudioResponse response = first_.Read();
  EXPECT_THAT(Runs(response), ElementsAre("end on c0"));
  EXPECT_GT(response.dropped_frames(), 50 * kCrowdedChannels);
}

TEST_F(OverloadTest, EverythingComesBackOnceThereIsTimeToSpare) {
  Strain(absl::Seconds(3));

  EXPECT_EQ(Carry(absl::Seconds(6), true).size(), kCrowdedChannels);
}

TEST_F(OverloadTest, TheFirstFrameAfterASilenceIsNotShed) {
  Strain(absl::Seconds(3));
  clock_.Advance(absl::Seconds(10));

  EXPECT_EQ(Carry(kFrameTime, true).size(), kCrowdedChannels);
}

TEST_F(OverloadTest, ABusyRelayWithFewListenersShedsNothing) {
  Listen(first_, {"c0", "c1"});

  EXPECT_THAT(Strain(absl::Seconds(3)), ElementsAre("c0", "c1"));
}

TEST_F(OverloadTest, ASlowDeskLosesAnEmergencyLast) {
  Acknowledge("c1", v1::PRIORITY_EMERGENCY);
  Listen(second_, {"c0", "c1"});
  Receive(500, {Frame("c0"), Frame("c1")});

  const v1::ExchangeAudioResponse late = second_.Read();
  EXPECT_EQ(std::ranges::count(late.frames(), "c0", &v1::AudioFrame::channel), 100);
  EXPECT_EQ(std::ranges::count(late.frames(), "c1", &v1::AudioFrame::channel), 500);
}

TEST_F(OverloadTest, ADecoderThatIsBehindLosesOneStretchAndGetsTheRestInParts) {
  std::vector<std::string> channels;
  std::vector<v1::AudioFrame> frames;
  for (int i = 0; i < 50; ++i) {
    AddChannel(channels.emplace_back("d" + std::to_string(i)));
    frames.push_back(Frame(channels.back()));
  }
  Listen(second_, channels, true);
  Receive(101, frames);

  const v1::ExchangeAudioResponse first = second_.Read();
  const v1::ExchangeAudioResponse rest = second_.Read();
  EXPECT_EQ(first.dropped_frames(), 2501);
  EXPECT_EQ(first.frames_size(), 2000);
  EXPECT_EQ(rest.dropped_frames(), 0);
  EXPECT_EQ(rest.frames_size(), 549);
}

}  // namespace
}  // namespace pentone::relay
