#include "absl/strings/str_cat.h"
#include "audio/drift.h"
#include "loudspeaker/line_fixture.h"

namespace pentone::radio {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr absl::Duration kTwoProbes = absl::Seconds(24);

struct SensitivityCase {
  std::string name;
  // Percentages of loudspeakers lost.
  int noticed;
  int tolerated;
};

class SimulatedProbeTest : public LineFixture, public testing::WithParamInterface<SensitivityCase> {
 protected:
  static std::string Line(const std::string& damage, int gain, const std::string& probe = "") {
    return absl::StrCat("simulated: {", damage, "}, gain: ", gain,
                        ", probe: {sensitivity: ", GetParam().name, probe, "}");
  }

  static std::string Lost(int percent) {
    return absl::StrCat("damage: cut, lost_percent: ", percent);
  }

  // Noise, a bass note, or tones with a harmonic at the probe's frequency, in turns of any length.
  void PlayLoudly(absl::Duration time) {
    static const std::vector<std::vector<std::string>> kSounds = [] {
      std::mt19937 random(1);
      std::vector<float> noise(kWide);
      for (float& sample : noise) sample = std::uniform_real_distribution<float>(-0.9, 0.9)(random);
      return std::vector{Encoded(noise), Encoded(WideTone(100, 0.99)), Encoded(WideTone(800, 0.99)),
                         Encoded(WideTone(4000, 0.99)), Encoded(WideTone(20'000.0 / 3, 0.99))};
    }();
    for (int64_t left = time / kFrameTime; left > 0;) {
      const int64_t frames = std::min<int64_t>(left, 1 + random_() % 100);
      Send(kSounds[random_() % kSounds.size()], frames);
      left -= frames;
    }
  }

  std::mt19937 random_{7};
};

TEST_P(SimulatedProbeTest, AnIntactLineIsNeverReportedAlsoWhileItsAmplifierClips) {
  for (const int gain : {0, 20}) {
    for (const std::string level : {"-50", "-26", "-10"}) {
      Make(Line("", gain, ", interval: 500ms, level: " + level));
      clock_.Advance(absl::Seconds(5));
      PlayLoudly(absl::Seconds(40));
    }
  }
  EXPECT_THAT(faults_, IsEmpty());
}

TEST_P(SimulatedProbeTest, DamageAndItsRepairAreReportedWithinTwoProbes) {
  const std::pair<std::string, std::string> damages[] = {
      {"damage: cut", "the line is cut"},
      {"damage: shorted", "the line is shorted"},
      {Lost(GetParam().noticed), "the line is cut in part"}};
  Make(Line("", 20));
  for (const bool loud : {false, true}) {
    const auto pass = [&](absl::Duration time) { loud ? PlayLoudly(time) : clock_.Advance(time); };
    for (const auto& [damage, expected] : damages) {
      pass(absl::Milliseconds(random_() % 12'000));
      ASSERT_TRUE(line_->Adjust(Settings(Line(damage, 20))));
      pass(kTwoProbes);
      EXPECT_EQ(fault(), expected) << loud;
      EXPECT_TRUE(line_->Report().working());

      ASSERT_TRUE(line_->Adjust(Settings(Line("", 20))));
      pass(kTwoProbes);
      EXPECT_EQ(fault(), "") << damage << loud;
    }
  }
}

TEST_P(SimulatedProbeTest, ALossWithinTheToleranceIsNoFault) {
  Make(Line(Lost(GetParam().tolerated), 0));
  clock_.Advance(absl::Minutes(1));

  EXPECT_THAT(faults_, IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(Sensitivities, SimulatedProbeTest,
                         testing::Values(SensitivityCase{"low", 43, 37},
                                         SensitivityCase{"medium", 23, 17},
                                         SensitivityCase{"high", 13, 7}),
                         [](const auto& each) { return each.param.name; });

class WiredProbeTest : public LineFixture {
 protected:
  WiredProbeTest() {
    wiring_.load = 0.3;
    MakeWith("");
  }

  void MakeWith(const std::string& probe, const std::string& more = "") {
    Make(absl::StrCat(kPcm, ", probe: {", probe, "}", more));
  }

  void Calibrate() {
    line_->Calibrate();
    clock_.Advance(absl::Seconds(2));
    faults_.clear();
  }
};

TEST_F(WiredProbeTest, ACalibrationOutlastsARestartButNotOtherSettings) {
  EXPECT_THAT(fault(), testing::AllOf(HasSubstr("not calibrated"),
                                      HasSubstr("`pentone loudspeaker calibrate hall`")));
  EXPECT_TRUE(line_->Report().working());
  Calibrate();
  EXPECT_EQ(fault(), "");

  MakeWith("", ", gain: 3");
  EXPECT_EQ(fault(), "");
  MakeWith("hz: 19000");
  EXPECT_THAT(fault(), HasSubstr("not calibrated"));
  disk_["hall"].pop_back();
  MakeWith("");
  EXPECT_THAT(fault(), HasSubstr("not calibrated"));
}

TEST_F(WiredProbeTest, ACalibrationWithoutAUsableReturnIsRefused) {
  for (const auto& [load, whine] :
       {std::pair<std::optional<float>, float>{std::nullopt, 0}, {0, 0}, {0.3, 0.01}}) {
    wiring_.load = load;
    wiring_.whine = whine;
    Calibrate();
    EXPECT_THAT(fault(), testing::AllOf(HasSubstr("refused"), HasSubstr("not calibrated")));
    EXPECT_EQ(disk_["hall"], "");
  }
}

TEST_F(WiredProbeTest, ARefusedCalibrationLeavesTheOldOne) {
  Calibrate();
  wiring_.load = 0;
  Calibrate();
  clock_.Advance(kTwoProbes);
  EXPECT_THAT(fault(), testing::AllOf(HasSubstr("the line is cut"), HasSubstr("refused")));

  wiring_.load = 0.3;
  clock_.Advance(kTwoProbes);
  EXPECT_EQ(fault(), "");
}

TEST_F(WiredProbeTest, TheReturnMayBeLateByAnyTimeUpToItsLimit) {
  MakeWith("sensitivity: high");
  Calibrate();
  for (int ms = 0; ms <= 380; ms += 38) {
    wiring_.delayed.assign(48 * ms, 0);
    clock_.Advance(kTwoProbes);
  }
  EXPECT_THAT(faults_, IsEmpty());
}

TEST_F(WiredProbeTest, NoReturnAndANoisyOneAreFaultsOfTheirOwn) {
  Calibrate();
  wiring_.load.reset();
  clock_.Advance(kTwoProbes);
  EXPECT_THAT(fault(), HasSubstr("no return"));

  // As strong as the probe's return, so it could pass for an intact line.
  wiring_.load = 0;
  wiring_.whine = 0.015;
  clock_.Advance(kTwoProbes);
  EXPECT_THAT(fault(), HasSubstr("too noisy"));
}

TEST_F(WiredProbeTest, OneBadProbeIsNoFault) {
  MakeWith("", ", select_point: p");
  Calibrate();
  wiring_.load = 0;
  for (const int selected : {1, 0}) {
    for (int i = 0; i < 1000 && selected_ != selected; ++i) clock_.Advance(kFrameTime);
    ASSERT_EQ(selected_, selected);
  }
  wiring_.load = 0.3;
  clock_.Advance(kTwoProbes);

  EXPECT_THAT(faults_, IsEmpty());
}

TEST_F(WiredProbeTest, TheBurstIsInaudibleAndLeavesAProgrammeWhole) {
  Calibrate();
  EXPECT_NEAR(std::ranges::max(wiring_.played), AmplitudeOf(-26), 0.002);
  for (const double hz : {100, 1000, 4000, 15'000})
    EXPECT_LT(LevelAt(hz, wiring_.played, 48000), 1e-6);

  wiring_.played.clear();
  std::vector<std::string> tone = Encoded(WideTone(1000, 0.99));
  tone = {tone.begin() + 5, tone.begin() + 45};
  Send(tone, 750);
  std::set<bool> bursts;
  for (size_t at = 9600; at + 4800 < wiring_.played.size(); at += 4800) {
    const auto part = std::span(wiring_.played).subspan(at, 4800);
    EXPECT_GT(LevelAt(1000, part, 48000), 0.85);
    bursts.insert(LevelAt(20'000, part, 48000) > 0.04);
  }
  EXPECT_THAT(bursts, ElementsAre(false, true));
  EXPECT_LE(std::ranges::max(wiring_.played), 1);
}

TEST_F(WiredProbeTest, LinesOfOneAmplifierAreProbedInTurnAndNotWhileAnotherPlays) {
  const std::string shared = ", amplifier: a, select_point: p, probe: {interval: 3s}";
  Make("simulated: {}" + shared);
  LoudspeakerLine other(gateway_, Settings("simulated: {damage: cut}" + shared, "yard"));
  for (int i = 0; i < 1000; ++i) {
    clock_.Advance(absl::Milliseconds(10));
    ASSERT_LE(selected_, 1);
  }
  EXPECT_EQ(other.Report().fault(), "the line is cut");

  Send({"\xB8"}, absl::Minutes(5.1) / kFrameTime);
  EXPECT_EQ(selected_, 1);
  EXPECT_THAT(other.Report().fault(), HasSubstr("not probed for 5 minutes"));
  End(v1::AudioFrame::FINISHED);
  clock_.Advance(absl::Seconds(5));
  EXPECT_EQ(other.Report().fault(), "the line is cut");
}

TEST(ProbeToneTest, TheSpeedOfASoundCardDoesNotChangeTheLevel) {
  for (const int rate : {44'100, 48'000}) {
    for (const double speed : {0.9995, 1.0, 1.0005}) {
      ProbeTone tone(rate, 20'000, 0.05);
      std::vector<float> played(rate);
      tone.MixInto(played);
      tone.Hear(audio::VariableResampler::Create(rate, rate)->Push(played, speed));

      EXPECT_NEAR(tone.Read().value().level, 0.05, 0.001) << rate << " " << speed;
    }
  }
}

}  // namespace
}  // namespace pentone::radio
