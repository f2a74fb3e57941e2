#include "loudspeaker/line_fixture.h"

namespace pentone::radio {
namespace {

class LoudspeakerLineTest : public LineFixture {
 protected:
  LoudspeakerLineTest() { Make(kPcm); }

  int FramesOfTone() const {
    int count = 0;
    for (size_t at = 0; at + 960 <= wiring_.played.size(); at += 960)
      count += LevelAt(6000, std::span(wiring_.played).subspan(at, 960), 48000) > 0.25 ? 1 : 0;
    return count;
  }

  const std::vector<std::string> tone_ = Encoded(WideTone(6000));
};

TEST_F(LoudspeakerLineTest, WidebandAudioStartsAfterTheMarginAtTheOutputsRateAndGain) {
  Make(std::string(kPcm) + ", gain: -6");
  Send(tone_, 2, absl::Milliseconds(19));
  EXPECT_THAT(wiring_.played, testing::IsEmpty());
  // The resampler holds its first frame back.
  Send(tone_, 1, absl::Milliseconds(22));
  EXPECT_THAT(wiring_.played, testing::Not(testing::IsEmpty()));

  Send(tone_, 40);
  EXPECT_NEAR(LevelAt(6000, std::span(wiring_.played).last(9600), 48000), 0.25, 0.02);
}

TEST_F(LoudspeakerLineTest, AFinishedMessageIsPlayedToItsEnd) {
  Send(tone_, tone_.size(), absl::ZeroDuration());
  End(v1::AudioFrame::FINISHED);
  clock_.Advance(absl::Seconds(5));

  EXPECT_EQ(FramesOfTone(), 50);
  EXPECT_LT(wiring_.played.size(), 56 * 960);
}

TEST_F(LoudspeakerLineTest, ACutDropsWhatIsQueued) {
  Send(tone_, 50, absl::ZeroDuration());
  clock_.Advance(absl::Milliseconds(230));
  End(v1::AudioFrame::CUT);
  clock_.Advance(absl::Seconds(5));

  EXPECT_EQ(FramesOfTone(), 10);
}

TEST_F(LoudspeakerLineTest, ItFallsSilentWithoutTheRelay) {
  Send(tone_, 50, absl::Milliseconds(5));
  line_->Silence();
  const size_t played = wiring_.played.size();
  clock_.Advance(absl::Seconds(5));

  EXPECT_EQ(wiring_.played.size(), played);
  EXPECT_LT(FramesOfTone(), 13);
}

TEST_F(LoudspeakerLineTest, HalfAnHourOfMusicFollowsTheSendersClock) {
  constexpr int kFrames = 90'000;
  // Packets that hold no audio decode at little cost.
  const std::vector<std::string> silence = {"\xB8"};
  for (const double ppm : {-200, 200}) {
    Make("pcm: {listen: 127.0.0.1:1, peer: 127.0.0.1:2, rate: 16000}");
    wiring_.played.clear();
    int64_t played = 0;
    for (int i = 0; i < kFrames / 500; ++i) {
      Send(silence, 500, kFrameTime * (1 + ppm / 1e6));
      played += std::exchange(wiring_.played, {}).size() / 320;
    }
    // Left alone, the queue would have gained or lost 18 frames.
    EXPECT_THAT(kFrames - played, testing::AllOf(testing::Ge(0), testing::Le(3))) << ppm;
  }
}

TEST_F(LoudspeakerLineTest, TheLineIsSelectedBeforeItsAudioAndReleasedAfterIt) {
  Make(std::string(kPcm) + ", select_point: p");
  Send(tone_, 1);
  EXPECT_EQ(selected_, 1);
  EXPECT_EQ(FramesOfTone(), 0);

  Send(tone_, 50);
  End(v1::AudioFrame::FINISHED);
  clock_.Advance(absl::Milliseconds(100));
  EXPECT_EQ(selected_, 1);
  EXPECT_EQ(FramesOfTone(), 50);
  clock_.Advance(absl::Milliseconds(100));
  EXPECT_EQ(selected_, 0);

  Send(tone_, 5);
  line_.reset();
  EXPECT_EQ(selected_, 0);
}

TEST_F(LoudspeakerLineTest, AnOutputThatCannotBeOpenedIsAFaultUntilItCan) {
  const auto open = std::exchange(gateway_.open, [](const auto&, auto&) {
    return absl::UnavailableError("the port is taken");
  });
  Make(kPcm);
  Send(tone_, 5);
  EXPECT_FALSE(line_->Report().working());
  EXPECT_EQ(fault(), "the port is taken");

  gateway_.open = open;
  clock_.Advance(absl::Seconds(1));
  EXPECT_TRUE(line_->Report().working());
  EXPECT_EQ(fault(), "");
}

}  // namespace
}  // namespace pentone::radio
