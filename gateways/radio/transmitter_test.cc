#include "transmitter.h"

#include <gmock/gmock.h>

#include <random>

#include "modulator.h"
#include "sound/card_feed.h"
#include "test_sounds.h"

namespace pentone::radio {
namespace {

using absl::Milliseconds;

// Virtual time, in which the program can also be held up.
class HaltingClock final : public runtime::Clock {
 public:
  absl::Time Now() const override { return absl::UnixEpoch() + elapsed_; }
  absl::Duration Elapsed() const override { return elapsed_; }

  void Advance(absl::Duration by) {
    const absl::Duration target = elapsed_ + by;
    while (NextDue() <= target) {
      elapsed_ = std::max(elapsed_, NextDue());
      FireNext();
    }
    elapsed_ = target;
  }

  // As on the event loop, the timers that are overdue fire before anything is read.
  void HoldUp(absl::Duration time) {
    elapsed_ += time;
    Advance(absl::ZeroDuration());
  }

 private:
  absl::Duration elapsed_;
};

class TransmitterTest : public testing::Test {
 protected:
  TransmitterTest() { Make({Milliseconds(100), Milliseconds(60), absl::Seconds(5)}); }

  void Make(const Transmitter::Settings& settings) {
    const auto play = [this](std::span<const float> frame, double ctcss_hz) {
      air_ += std::ranges::max(frame) > 0 ? '#' : '.';
      tones_.push_back(ctcss_hz);
    };
    transmitter_ = std::make_unique<Transmitter>(
        clock_, settings, audio::FrameDecoder::Create(kRate).value(),
        Transmitter::Output{[this](bool keyed) { air_ += keyed ? '[' : ']'; }, play,
                            [this](const std::string& reason) { forced_off_ = reason; },
                            [this] { return ready_; }, [this] { return lag_; }});
  }

  void Send(int frames, absl::Duration apart = kFrameTime) {
    for (int i = 0; i < frames; ++i) {
      transmitter_->Take(frame_);
      Lose(1, apart);
    }
  }

  void Lose(int frames, absl::Duration apart = kFrameTime) {
    frame_.set_sample(frame_.sample() + frames * runtime::kSampleClockPerFrame);
    clock_.Advance(frames * apart);
  }

  // A frame each `period`, up to `jitter` late and in order. Returns the delay, in frames.
  int SendWithJitter(int frames, absl::Duration period, absl::Duration jitter) {
    const absl::Duration start = clock_.Elapsed();
    for (int i = 0; i < frames; ++i) {
      const absl::Duration at = start + i * period + jitter * (i == 0 ? 0 : random_() % 101) / 100;
      clock_.Advance(std::max(at - clock_.Elapsed(), absl::ZeroDuration()));
      Send(1, absl::ZeroDuration());
    }
    clock_.Advance(std::max(start + frames * period - clock_.Elapsed(), absl::ZeroDuration()));
    const absl::Duration late = clock_.Elapsed() - (start + frames * period);
    return frame_.sample() / runtime::kSampleClockPerFrame - std::ranges::count(air_, '#') +
           late / kFrameTime;
  }

  void End(v1::AudioFrame::End end) {
    v1::AudioFrame frame;
    frame.set_end(end);
    transmitter_->Take(frame);
  }

  const std::string& Finish() {
    End(v1::AudioFrame::FINISHED);
    clock_.Advance(absl::Seconds(10));
    return air_;
  }

  HaltingClock clock_;
  v1::AudioFrame frame_ = [] {
    v1::AudioFrame frame;
    frame.set_opus(*audio::FrameEncoder::Create(kRate)->Encode(Whistle(kFrameSamples)));
    return frame;
  }();
  std::minstd_rand random_;
  // `[` and `]` for keying, `#` for a frame of sound and `.` for one of silence.
  std::string air_;
  std::vector<double> tones_;
  std::string forced_off_;
  bool ready_ = true;
  absl::Duration lag_;
  std::unique_ptr<Transmitter> transmitter_;
};

TEST_F(TransmitterTest, AHoldUpOfTheGatewayPutsNoGapIntoACode) {
  Send(10);
  clock_.HoldUp(Milliseconds(300));
  Send(15, absl::ZeroDuration());
  Send(5);

  EXPECT_THAT(Finish(), testing::HasSubstr("." + std::string(30, '#') + "."));
}

TEST_F(TransmitterTest, SpeechIsDelayedByTheLeadTimeAndNeverClipped) {
  Send(8);

  EXPECT_EQ(Finish(), "[.....########...]");
}

TEST_F(TransmitterTest, TheLeadWaitsForASlowRigAndTheTailForASlowCard) {
  ready_ = false;
  lag_ = Milliseconds(40);
  Send(3);
  ready_ = true;

  EXPECT_EQ(Finish(), "[.........###.....]");
}

TEST_F(TransmitterTest, ABurstOfFramesIsPacedAndAPreemptedOneIsDropped) {
  Send(50, absl::ZeroDuration());
  clock_.Advance(Milliseconds(150));
  End(v1::AudioFrame::CUT);

  EXPECT_EQ(Finish(), "[.....###...]");
}

TEST_F(TransmitterTest, ItStaysKeyedAcrossTransmissionsThatComeBackToBack) {
  Make({Milliseconds(100), absl::ZeroDuration(), absl::Seconds(5)});
  Send(10);
  End(v1::AudioFrame::FINISHED);
  Send(10);
  End(v1::AudioFrame::CUT);
  Send(3);

  EXPECT_EQ(Finish(), "[.....################...###]");
}

TEST_F(TransmitterTest, PreemptionSparesTheTransmissionBefore) {
  Send(4, absl::ZeroDuration());
  End(v1::AudioFrame::FINISHED);
  Send(9, absl::ZeroDuration());
  End(v1::AudioFrame::CUT);

  EXPECT_EQ(Finish(), "[.....####...]");
}

TEST_F(TransmitterTest, AStalledSenderIsUnkeyedWithinASecondAndKeyedWhenItResumes) {
  Send(10);
  clock_.Advance(Milliseconds(980));
  EXPECT_EQ(air_.back(), ']');
  EXPECT_EQ(forced_off_, "stalled");

  air_.clear();
  Send(2);
  EXPECT_EQ(Finish(), "[.....##...]");
}

TEST_F(TransmitterTest, WhatAStalledSenderSentAheadDoesNotKeepItKeyed) {
  Send(100, absl::ZeroDuration());
  clock_.Advance(Milliseconds(800));

  EXPECT_EQ(air_, "[....." + std::string(35, '#') + "]");
}

TEST_F(TransmitterTest, WhatWasSentAheadIsPlayedWholeOnceItsEndHasCome) {
  Send(100, absl::ZeroDuration());

  EXPECT_EQ(Finish(), "[....." + std::string(100, '#') + "...]");
}

TEST_F(TransmitterTest, LostFramesKeepTheirTimeAndTheFirstTwoAreConcealed) {
  Send(4);
  Lose(1);
  Send(4);
  Lose(4);
  Send(4);
  Lose(9);
  Send(6);

  EXPECT_THAT(Finish(), testing::MatchesRegex(R"(\[\.{5}#{11}\.{2}#{6}\.{7}#{6}\.{3}\])"));
}

TEST_F(TransmitterTest, SixtyMillisecondsOfJitterLeaveNoGapEvenWithNoLeadTime) {
  Make({absl::ZeroDuration(), absl::ZeroDuration(), absl::Minutes(1)});
  SendWithJitter(1000, kFrameTime, Milliseconds(60));

  EXPECT_EQ(Finish(), "[" + std::string(1000, '#') + "]");
}

TEST_F(TransmitterTest, AnHourOfDriftNeitherGrowsTheDelayNorLosesAFrame) {
  for (const double drift : {-200e-6, 200e-6}) {
    Make({Milliseconds(100), absl::ZeroDuration(), absl::Hours(2)});
    air_.clear();
    frame_.set_sample(0);
    const int after_a_minute = SendWithJitter(3000, kFrameTime * (1 + drift), Milliseconds(60));
    const int after_an_hour = SendWithJitter(177'000, kFrameTime * (1 + drift), Milliseconds(60));

    // Left alone, it would be 36 frames.
    EXPECT_NEAR(after_an_hour, after_a_minute, 1) << drift;
    EXPECT_EQ(std::ranges::count(Finish(), '#'), 180'000) << drift;
    EXPECT_EQ(std::ranges::count(air_, '.'), 5) << drift;
  }
}

TEST_F(TransmitterTest, AfterTheTimeOutItStaysOffUntilThatTransmissionEnds) {
  Send(500);
  EXPECT_EQ(air_, "[....." + std::string(245, '#') + "]");
  EXPECT_EQ(forced_off_, "timed_out");

  End(v1::AudioFrame::FINISHED);
  Send(1);
  EXPECT_EQ(std::ranges::count(air_, '['), 2);
}

TEST_F(TransmitterTest, DestroyingItUnkeys) {
  Send(10);
  transmitter_.reset();

  EXPECT_EQ(air_.back(), ']');
}

TEST_F(TransmitterTest, TheFramesToneRunsThroughTheLeadAndTheTail) {
  frame_.set_ctcss_hz(100);
  Send(2);
  Finish();

  EXPECT_THAT(tones_, testing::AllOf(testing::SizeIs(10), testing::Each(100)));
}

TEST(ModulatorTest, ItAddsOneToneInPlaceOfAnyOtherAndThenTheGain) {
  Modulator modulator;
  modulator.Adjust({.gain_db = -6, .ctcss_hz = 100});
  std::vector<float> speech = Whistle(kRate);
  const std::vector<float> old_tone = Whistle(kRate, 123, 0.1);
  for (int i = 0; i < kRate; ++i) speech[i] += old_tone[i];

  const std::vector<float> own = modulator.Shape(speech, 0);
  EXPECT_NEAR(LevelAt(1000, own), 0.25, 0.005);
  EXPECT_NEAR(LevelAt(100, own), 0.05, 0.001);
  EXPECT_LT(LevelAt(123, own), 0.001);

  const std::vector<float> replaced = modulator.Shape(speech, 77);
  EXPECT_NEAR(LevelAt(77, replaced), 0.05, 0.001);
  EXPECT_LT(LevelAt(100, replaced), 0.001);
}

TEST(CardFeedTest, AnHourOfDriftNeitherGrowsTheDelayNorDamagesATone) {
  constexpr int kCardRate = 8000;
  const std::vector<float> frame = Whistle(kFrameSamples);
  for (const double drift : {-200e-6, 200e-6}) {
    CardFeed feed(audio::VariableResampler::Create(kRate, kCardRate).value());
    absl::Duration queued = CardFeed::kCushion;
    absl::Duration least = queued;
    absl::Duration most = queued;
    double worst_level = 0.5;
    for (int i = 0; i < 180'000; ++i) {
      const std::span<const float> samples = feed.Convert(frame, queued);
      queued += absl::Seconds(samples.size()) / kCardRate - kFrameTime * (1 + drift);
      least = std::min(least, queued);
      most = std::max(most, queued);
      // The speed changes with each hundredth frame.
      if (i % 100 == 99) worst_level = std::min(worst_level, LevelAt(1000, samples, kCardRate));
    }

    EXPECT_GT(least, Milliseconds(30)) << drift;
    EXPECT_LT(most, Milliseconds(70)) << drift;
    EXPECT_GT(worst_level, 0.495) << drift;
  }
}

}  // namespace
}  // namespace pentone::radio
