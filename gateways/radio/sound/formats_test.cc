#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "sound/pcm_layout.h"
#include "sound/usrp_packet.h"
#include "test_sounds.h"

namespace pentone::radio {
namespace {

using namespace std::string_literals;

TEST(PcmLayoutTest, EachFormatHasItsBytes) {
  const std::pair<v1::PcmAudio::Format, std::string> formats[] = {
      {v1::PcmAudio::S16LE, "\0\x40\0\x80"s},
      {v1::PcmAudio::S16BE, "\x40\0\x80\0"s},
      {v1::PcmAudio::S32LE, "\0\0\0\x40\0\0\0\x80"s},
      {v1::PcmAudio::F32LE, "\0\0\0\x3f\0\0\x80\xbf"s},
      {v1::PcmAudio::U8, "\xc0\0"s}};
  for (const auto& [format, bytes] : formats) {
    EXPECT_EQ(PcmLayout{format}.Write(std::vector{0.5F, -1.0F}), bytes);
    EXPECT_THAT(PcmLayout{format}.Read(bytes), testing::ElementsAre(0.5F, -1.0F));
  }
}

TEST(PcmLayoutTest, ARadioOnOneSideLeavesTheOtherSilent) {
  const PcmLayout right{v1::PcmAudio::U8, 2, 2};

  EXPECT_EQ(right.Write(std::vector{0.5F}), "\x80\xc0");
  EXPECT_THAT(right.Read("\xff\xc0\xff"), testing::ElementsAre(0.5F));
}

RC_GTEST_PROP(PcmLayoutTest, AnyBytesGiveSamplesInRange, (const std::string& bytes)) {
  for (const float sample : PcmLayout{v1::PcmAudio::F32LE}.Read("\0\0\xc0\x7f"s + bytes))
    RC_ASSERT(std::abs(sample) <= 1);
}

TEST(UsrpTest, TheHeaderIsBigEndianAndTheAudioLittleEndian) {
  const std::string datagram = FormatUsrp(0x01020384, true, std::vector{0.5F, -2.0F});

  EXPECT_EQ(datagram, "USRP\1\2\3\x84\0\0\0\0\0\0\0\1"s + std::string(16, '\0') + "\0\x40\0\x80"s);
  EXPECT_THAT(ParseUsrp(datagram)->samples, testing::ElementsAre(0.5F, -1.0F));
  EXPECT_EQ(ParseUsrp(datagram)->sequence, 0x01020384);
}

RC_GTEST_PROP(UsrpTest, GarbageInUnusedFieldsChangesNothing, (bool keyed, char garbage)) {
  std::string datagram = FormatUsrp(0, keyed, Whistle(kFrameSamples));
  for (const int at : {8, 11, 16, 19, 21, 23, 24, 31}) datagram[at] = garbage;

  const UsrpPacket packet = ParseUsrp(datagram).value();
  RC_ASSERT(packet.voice && packet.keyed == keyed && packet.samples.size() == kFrameSamples);
}

TEST(UsrpTest, OtherTypesAreNotVoiceAndOtherDatagramsAreNotUsrp) {
  std::string datagram = FormatUsrp(0, true, Whistle(kFrameSamples));
  for (const std::string& other : {datagram.substr(0, 31), datagram.substr(1), datagram + "xx"}) {
    EXPECT_FALSE(ParseUsrp(other).has_value());
  }
  datagram[20] = 2;
  EXPECT_FALSE(ParseUsrp(datagram)->voice);
}

TEST(UsrpTest, ADtmfPacketHasKeysUnlessItIsACommand) {
  std::string header = FormatUsrp(0, false, {});
  header[20] = 1;

  EXPECT_EQ(ParseUsrp(header + "*12#\0junk"s)->keys, "*12#");
  EXPECT_EQ(ParseUsrp(header + "txTg=91")->keys, "");
  EXPECT_EQ(ParseUsrp(header + std::string(17, '1'))->keys, "");
}

}  // namespace
}  // namespace pentone::radio
