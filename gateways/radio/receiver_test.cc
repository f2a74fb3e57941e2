#include "receiver.h"

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "audio/speech.h"
#include "test_link.h"
#include "test_sounds.h"

namespace pentone::radio {
namespace {

using testing::ElementsAre;
using Sound = std::vector<float>;

Sound Noisy(Sound sound, double rms, unsigned seed = 1, double gain = 1) {
  std::mt19937 random(seed);
  std::normal_distribution<float> noise(0, rms);
  for (float& sample : sound) sample = gain * (sample + noise(random));
  return sound;
}

class ReceiverTest : public testing::Test {
 protected:
  void Use(std::unique_ptr<Carrier> carrier) {
    receiver_.reset();
    carrier_ = std::move(carrier);
    receiver_ =
        std::make_unique<Receiver>(clock_, *carrier_, audio::FrameEncoder::Create(kRate).value(),
                                   [&](const v1::AudioFrame& frame) { frames_.push_back(frame); });
  }

  void UseVoice() { Use(MakeVoiceCarrier(kDefaultVoiceLevel, kDefaultVoiceHang)); }

  // Those that have ended.
  std::vector<Sound> Transmissions() const {
    auto decoder = audio::FrameDecoder::Create(kRate).value();
    std::vector<Sound> all(1);
    for (const v1::AudioFrame& frame : frames_) {
      if (frame.end() == v1::AudioFrame::FINISHED) all.emplace_back();
      if (const auto samples = decoder.Decode(frame.opus()); samples.ok())
        all.back().insert(all.back().end(), samples->begin(), samples->end());
    }
    all.pop_back();
    return all;
  }

  const tones::ToneSet zvei_ = tones::FindToneSet("zvei1").value();
  runtime::VirtualClock clock_;
  std::vector<v1::AudioFrame> frames_;
  std::unique_ptr<Carrier> carrier_;
  std::unique_ptr<Receiver> receiver_;
};

TEST_F(ReceiverTest, ATransmissionIsSentWholeAndTheSampleClockRunsOnAfterIt) {
  UseVoice();
  receiver_->Push(Whistle(2 * kFrameSamples));
  receiver_->End();
  receiver_->End();
  ASSERT_EQ(frames_.size(), 4);
  EXPECT_EQ(frames_[3].end(), v1::AudioFrame::FINISHED);
  EXPECT_EQ(frames_[0].snr_db(), 0);

  clock_.Advance(absl::Seconds(10));
  receiver_->Push(Whistle(kFrameSamples));
  EXPECT_EQ(frames_.at(4).sample(), 480'000);
}

TEST_F(ReceiverTest, VoiceLevelBridgesAPauseAndIgnoresHissAndOffset) {
  UseVoice();
  receiver_->Push(Noisy(Sound(kRate, 0.2), 0.003));
  EXPECT_TRUE(frames_.empty());

  for (const int pause : {kRate * 4 / 10, kRate, kRate}) {
    receiver_->Push(Whistle(kRate / 5));
    receiver_->Push(Sound(pause));
  }
  EXPECT_EQ(Transmissions().size(), 2);
}

TEST_F(ReceiverTest, AFirstToneBelowTheVoiceLevelIsKept) {
  Use(MakeVoiceCarrier(-12, kDefaultVoiceHang));
  Sound call = tones::EncodeFiveTone(zvei_, "471233").value();
  for (size_t i = 0; i < SamplesIn(zvei_.duration); ++i) call[i] /= 2;
  for (const Sound& sound : {Sound(kRate), call, Sound(kRate)}) receiver_->Push(sound);

  EXPECT_THAT(CodesAfterOpus(zvei_, Transmissions().at(0)), ElementsAre("471233"));
}

TEST_F(ReceiverTest, CtcssOpensOnlyForItsToneAndKeepsTheCallThatCameWithIt) {
  Use(MakeCtcssCarrier(131.8).value());
  for (const auto& [hz, code] : {std::pair(127.3, "471183"), std::pair(131.8, "471233")}) {
    Sound sound = Whistle(kRate * 7 / 10, hz, 0.1);
    const Sound call = tones::EncodeFiveTone(zvei_, code).value();
    for (size_t i = 0; i < call.size(); ++i) sound[i] += call[i];
    receiver_->Push(Noisy(sound, 0.01));
    receiver_->Push(Noisy(Sound(2 * kRate), 0.01));
  }

  ASSERT_EQ(Transmissions().size(), 1);
  EXPECT_THAT(CodesAfterOpus(zvei_, Transmissions()[0]), ElementsAre("471233"));
}

TEST_F(ReceiverTest, TheGainChangesInTheMiddleOfATransmission) {
  UseVoice();
  receiver_->Push(Whistle(kRate, 1000, 0.1));
  receiver_->Adjust({.gain_db = 6});
  receiver_->Push(Whistle(kRate, 1000, 0.1));
  receiver_->End();

  const Sound heard = Transmissions().at(0);
  EXPECT_NEAR(LevelAt(1000, std::span(heard).subspan(800, 6400)), 0.1, 0.005);
  EXPECT_NEAR(LevelAt(1000, std::span(heard).subspan(8800, 6400)), 0.2, 0.01);
}

Sound ClarityOf(const Sound& sound) {
  Clarity clarity;
  Sound figures;
  for (size_t at = 0; at + kFrameSamples <= sound.size(); at += kFrameSamples)
    figures.push_back(clarity.Measure(std::span(sound).subspan(at, kFrameSamples)));
  return figures;
}

TEST(ClarityTest, ItRanksCopiesByTheirNoiseWhateverTheirGain) {
  const Sound speech = audio::Speak(
                           "Control, this is the duty car. We have a fallen tree on the north "
                           "road, and need a crew with a saw.",
                           kRate)
                           .value();
  const Sound call = tones::EncodeFiveTone(*tones::FindToneSet("ccir"), "47123398765012").value();
  for (const Sound& sound : {speech, call}) {
    double power = 0;
    for (const double sample : sound) power += sample * sample / sound.size();
    for (const int snr : {6, 12, 20, 30}) {
      const double rms = std::sqrt(power) / AmplitudeOf(snr);
      // The worse copy has 6 dB more noise, and is the louder or the quieter by 20 dB.
      const Sound better = ClarityOf(Noisy(sound, rms, 1));
      const Sound worse = ClarityOf(Noisy(sound, 2 * rms, 2, snr % 4 == 0 ? 10 : 0.1));
      double right = 0;
      for (size_t i = 0; i < better.size(); ++i) right += better[i] > worse[i] ? 1 : 0;

      RecordProperty(absl::StrCat(sound == speech ? "speech_" : "tones_", snr),
                     absl::StrCat(right / better.size()));
      EXPECT_GT(right / better.size(), 0.9) << snr;
    }
  }
}

TEST(ClarityTest, AFadeShowsWithinHalfASecondAndAClosedSquelchIsNotClear) {
  Sound sound = Noisy(Whistle(kRate), 0.003);
  for (const Sound& next : {Noisy(Whistle(kRate / 2), 0.1), Sound(kRate / 2)})
    sound.insert(sound.end(), next.begin(), next.end());
  const Sound figures = ClarityOf(sound);

  EXPECT_NEAR(figures[49], 43, 3);
  EXPECT_NEAR(figures[74], 12, 3);
  EXPECT_LT(figures[75], 0);
}

TEST(BadLinkTest, CallsDecodeThroughLossAndJitterAndNeverAsAnotherCode) {
  const tones::ToneSet set = tones::FindToneSet("zvei1").value();
  int decoded = 0;
  for (int seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    const std::string code = RandomCode(random);
    const Sound call = CallOnAir(set, code, random);
    // Some numberings wrap around.
    for (const Sound& heard :
         ThroughJitterBuffer(OverBadLink(call, seed % 3 * -20, random), set.duration)) {
      for (const std::string& read : CodesAfterOpus(set, heard)) {
        decoded += read == code ? 1 : 0;
        EXPECT_THAT(code, testing::HasSubstr(read)) << seed;
      }
    }
  }
  EXPECT_GE(decoded, 297);
}

}  // namespace
}  // namespace pentone::radio
