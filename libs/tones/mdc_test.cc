#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "audio/resampler.h"
#include "tones/encoder.h"
#include "tones/mdc_packet.h"
#include "tones/test_signals.h"

namespace pentone::tones {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

Audio Packet(std::string_view unit, int op = kMdcUnitId, int arg = 0) {
  return EncodeMdc1200(unit, op, arg, {.level = kTestLevel}).value();
}

std::vector<std::string> UnitsIn(const Audio& audio) {
  std::vector<std::string> units;
  for (const Event& event : Decode({.mdc1200 = true}, audio)) units.push_back(event.unit);
  return units;
}

TEST(Mdc1200, TheUnitIsAlwaysFourHexDigits) {
  EXPECT_THAT(UnitsIn(Join({Packet("0495"), Packet("495"), Packet("beef"), Packet("0")})),
              ElementsAre("0495", "0495", "BEEF", "0000"));
}

TEST(Mdc1200, ReportsTheOperationAndTimes) {
  const std::vector<Event> events =
      Decode({.mdc1200 = true},
             Padded(Join({Packet("1828", kMdcEmergency, 0x80), Packet("1828", 0x63, 0x85)})));
  ASSERT_EQ(events.size(), 2);
  EXPECT_TRUE(events[0].emergency());
  EXPECT_EQ(events[0].arg, 0x80);
  EXPECT_NEAR(events[0].start, 4000, 8);
  EXPECT_NEAR(events[0].end, 4000 + 0.1733 * kSampleRate, 8);
  EXPECT_EQ(events[1].op, 0x63);
  EXPECT_FALSE(events[1].emergency());
}

TEST(Mdc1200, PolarityAndASlightlyWrongClockDoNotMatter) {
  EXPECT_THAT(UnitsIn(Mix({}, Packet("1828"), -1)), ElementsAre("1828"));
  for (const int rate : {7976, 8024}) {
    EXPECT_THAT(UnitsIn(audio::Resample(Packet("1828"), kSampleRate, rate).value()),
                ElementsAre("1828"))
        << rate;
  }
}

TEST(Mdc1200, AFadeInThePacketIsCorrected) {
  for (size_t from = 660; from < 1250; from += 40) {
    Audio audio = Packet("1828");
    std::fill_n(&audio[from], 100, 0);
    EXPECT_THAT(UnitsIn(WithNoise(audio, 20)), ElementsAre("1828")) << from;
  }
}

TEST(Mdc1200, WeakPacketsAreMissedNotMistaken) {
  for (unsigned seed = 0; seed < 50; ++seed) {
    EXPECT_THAT(UnitsIn(WithNoise(Packet("1828"), 3, seed)), ElementsAre("1828"));
    EXPECT_THAT(UnitsIn(WithNoise(Packet("1828"), -4, seed)), Each("1828"));
  }
}

TEST(Mdc1200, APacketThatIsCutShortGivesNothing) {
  Audio audio = Packet("1828");
  audio.resize(800);
  EXPECT_THAT(UnitsIn(WithNoise(Padded(audio), 20)), IsEmpty());
}

TEST(Mdc1200, AFlawlessCodeWordWithAWrongCrcIsRefused) {
  const auto read = [](const std::vector<bool>& burst, const std::vector<bool>& flips) {
    std::array<float, kMdcCodedBits> bits;
    for (size_t i = 0, at = burst.size() - bits.size(); i < bits.size(); ++i, ++at) {
      bits[i] = burst[at] != flips[at] ? 1 : -1;
    }
    return ReadMdcPacket(bits);
  };
  const std::vector<bool> burst = MdcBurstBits({1, 0, 0x1828});
  EXPECT_TRUE(read(burst, std::vector<bool>(burst.size())).has_value());
  // The convolutional code is linear, but the inverted CRC is not.
  EXPECT_FALSE(read(burst, MdcBurstBits({1, 0, 0x0495})).has_value());
}

}  // namespace
}  // namespace pentone::tones
