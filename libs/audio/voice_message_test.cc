#include "audio/voice_message.h"

#include <gmock/gmock.h>

#include <cmath>
#include <fstream>
#include <numbers>
#include <sstream>

#include "audio/file_writer.h"
#include "audio/opus.h"

namespace pentone::audio {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::vector<float> Hum(double peak, double seconds, int rate = kWidebandRate) {
  std::vector<float> samples(static_cast<size_t>(seconds * rate));
  for (size_t i = 0; i < samples.size(); ++i) {
    const double turns = 400.0 * static_cast<double>(i) / rate;
    samples[i] = static_cast<float>(peak * std::sin(2 * std::numbers::pi * turns));
  }
  return samples;
}

double RmsDb(std::span<const float> samples) {
  double sum = 0;
  for (const double sample : samples) sum += sample * sample;
  return 10 * std::log10(sum / static_cast<double>(samples.size()));
}

std::string FileOf(const std::vector<float>& samples, const std::string& extension, int rate) {
  const std::string path = testing::TempDir() + std::to_string(getpid()) + extension;
  EXPECT_TRUE(SaveMono(path, samples, rate).ok());
  std::ostringstream bytes;
  bytes << std::ifstream(path).rdbuf();
  std::remove(path.c_str());
  return bytes.str();
}

TEST(VoiceMessageTest, LoudAndQuietComeOutAlikeWhateverTheirPauses) {
  for (const double peak : {0.9, 0.01}) {
    std::vector<float> samples = Hum(peak, 1);
    samples.resize(samples.size() * 10);

    ASSERT_TRUE(LevelMessage(samples).ok());
    EXPECT_NEAR(RmsDb(std::span(samples).first(kWidebandRate)), kMessageLevelDb, 0.3);
  }
}

TEST(VoiceMessageTest, AClickIsLimitedAndDoesNotHoldTheRestDown) {
  std::vector<float> samples = Hum(0.03, 4);
  samples[40'000] = 1;

  ASSERT_TRUE(LevelMessage(samples).ok());
  EXPECT_NEAR(RmsDb(std::span(samples).first(kWidebandRate)), kMessageLevelDb, 0.5);
  EXPECT_NEAR(20 * std::log10(std::ranges::max(samples)), kMessagePeakDb, 0.01);
}

TEST(VoiceMessageTest, AnOffsetAloneIsSilence) {
  std::vector<float> samples(kWidebandRate, 0.3f);

  EXPECT_EQ(LevelMessage(samples).status().message(), "it is silent");
}

TEST(VoiceMessageTest, EveryFormatGivesTheSameLengthAndLevel) {
  for (const auto& [extension, rate] : {std::pair(".wav", 8000),
                                        {".flac", 96000},
                                        {".ogg", 22050},
                                        {".opus", 48000},
                                        {".mp3", 44100}}) {
    const auto message = MessageFromFile(FileOf(Hum(0.6, 2, rate), extension, rate));

    ASSERT_TRUE(message.ok()) << extension << message.status();
    EXPECT_NEAR(message->packets.size(), 101, 4) << extension;
    EXPECT_THAT(message->warnings, IsEmpty()) << extension;
    FrameDecoder decoder = FrameDecoder::Create(kWidebandRate).value();
    for (int i = 0; i < 50; ++i) ASSERT_TRUE(decoder.Decode(message->packets[i]).ok());
    EXPECT_NEAR(RmsDb(*decoder.Decode(message->packets[50])), kMessageLevelDb, 1) << extension;
  }
}

TEST(VoiceMessageTest, WarnsOfClippingAndOfAVeryQuietFile) {
  EXPECT_THAT(MessageFromFile(FileOf(Hum(2, 1), ".wav", kWidebandRate))->warnings,
              ElementsAre(HasSubstr("clipped")));
  EXPECT_THAT(MessageFromFile(FileOf(Hum(0.004, 1), ".wav", kWidebandRate))->warnings,
              ElementsAre(HasSubstr("very quiet")));
}

TEST(VoiceMessageTest, RefusesWhatCannotBeAMessageAndSaysWhy) {
  const std::string whole = FileOf(Hum(0.5, 1), ".wav", kWidebandRate);
  for (const auto& [file, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "empty"},
           {"This is a letter, and no sound at all.", "not WAV"},
           {whole.substr(0, whole.size() / 2), "cut short"},
           {FileOf(Hum(0, 1), ".wav", kWidebandRate), "silent"},
           {FileOf(Hum(0.5, 301, 4000), ".wav", 4000), "limit of 5m"},
           {std::string(kMaxMessageFileBytes + 1, 'x'), "limit is 60000000"}}) {
    const absl::Status status = MessageFromFile(file).status();

    EXPECT_TRUE(absl::IsInvalidArgument(status)) << status;
    EXPECT_THAT(std::string(status.message()), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace pentone::audio
