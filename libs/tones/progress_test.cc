#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "tones/progress_detector.h"
#include "tones/spectrum.h"

namespace pentone::tones {
namespace {

class ProgressTest : public testing::Test {
 protected:
  // With noise 25 dB below one tone.
  Progress Play(const std::vector<double>& tones, double milliseconds) {
    for (int i = 0; i < 8 * milliseconds; ++i, ++position_) {
      float sample = noise_(random_);
      for (const double hz : tones) sample += 0.1 * std::sin(Radians(hz) * position_);
      block_.push_back(sample);
      if (block_.size() == 160) detector_.Push(std::exchange(block_, {}));
    }
    return detector_.tone();
  }

  Progress Period(double on, double off, const std::vector<double>& tones = {425}) {
    Play(tones, on);
    return Play({}, off);
  }

  ProgressDetector detector_;
  std::vector<float> block_;
  int64_t position_ = 0;
  std::mt19937 random_{1};
  std::normal_distribution<float> noise_{0, 0.004};
};

TEST_F(ProgressTest, EveryBusyCadenceIsFoundAfterTwoPeriodsWithinItsTolerance) {
  for (const auto& tones : std::vector<std::vector<double>>{{425}, {480, 620}}) {
    for (const auto& [on, off] : {std::pair(400, 400), {500, 500}, {240, 240}, {160, 480}}) {
      for (const double scale : {0.88, 1.0, 1.12}) {
        SCOPED_TRACE(testing::Message() << tones[0] << " Hz, " << on << " ms, " << scale);
        EXPECT_EQ(Play({}, 1503), Progress::kNone);
        EXPECT_EQ(Period(on * scale, off * scale, tones), Progress::kNone);
        EXPECT_EQ(Play(tones, on * scale), Progress::kNone);
        Play({}, off * scale);
        EXPECT_EQ(Play(tones, on * scale), Progress::kBusy);
        EXPECT_EQ(Play({}, off * scale), Progress::kBusy);
      }
    }
  }
}

TEST_F(ProgressTest, OtherRhythmsAndPitchesAreNotBusy) {
  for (int i = 0; i < 4; ++i) EXPECT_EQ(Period(310, 310), Progress::kNone);
  for (int i = 0; i < 4; ++i) EXPECT_EQ(Period(500, 500, {1000}), Progress::kNone);
  for (int i = 0; i < 4; ++i) EXPECT_EQ(Period(500, 500, {400. + 50 * i}), Progress::kNone);
}

TEST_F(ProgressTest, ASteadyToneIsDialToneWhileItLasts) {
  EXPECT_EQ(Play({350, 440}, 1000), Progress::kNone);
  EXPECT_EQ(Play({350, 440}, 300), Progress::kDial);
  EXPECT_EQ(Play({}, 100), Progress::kNone);
}

TEST_F(ProgressTest, RingingLastsFromTheFirstRingUntilOneFails) {
  EXPECT_EQ(Play({440, 480}, 1000), Progress::kNone);
  EXPECT_EQ(Play({}, 100), Progress::kRinging);
  Play({}, 3900);
  for (int i = 0; i < 50; ++i) ASSERT_EQ(Play({440, 480}, 20), Progress::kRinging) << i;
  for (int i = 0; i < 250; ++i) ASSERT_EQ(Play({}, 20), Progress::kRinging) << i;
  EXPECT_EQ(Play({}, 800), Progress::kNone);
}

TEST_F(ProgressTest, SpeechEndsRinging) {
  EXPECT_EQ(Period(1000, 1000), Progress::kRinging);
  EXPECT_EQ(Play({200, 400, 800, 1200}, 300), Progress::kNone);
}

TEST_F(ProgressTest, AnotherTableReplacesTheDefault) {
  detector_ =
      ProgressDetector({{Progress::kBusy, absl::Milliseconds(750), absl::Milliseconds(750)}});
  for (int i = 0; i < 3; ++i) EXPECT_EQ(Period(500, 500), Progress::kNone);
  Period(750, 750);
  EXPECT_EQ(Period(750, 750), Progress::kBusy);
}

}  // namespace
}  // namespace pentone::tones
