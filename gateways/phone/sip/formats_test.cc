#include <gmock/gmock.h>

#include <random>

#include "sip/addresses.h"
#include "sip/network_text.h"
#include "sip/rtp.h"

namespace pentone::phone {
namespace {

using namespace std::string_literals;

TEST(NetworkTextTest, TextBecomesShortUtf8WithoutControlCharacters) {
  EXPECT_EQ(CleanText("J\xC3\xBCrgen\r\n\x1B\xC2\x85\0!"s), "Jürgen!");
  EXPECT_EQ(CleanText("M\xFCller \xC0\xAF"), "M�ller ��");
  EXPECT_EQ(CleanText("\xED\xA0\x80"), "���");
  EXPECT_EQ(CleanText(std::string(199, 'a') + "üb"), std::string(199, 'a'));
}

TEST(NetworkTextTest, OnlyNumbersAreDialledAndTheyAreEscaped) {
  EXPECT_TRUE(IsDiallable("+49*21#"));
  for (const std::string& text : {""s, "+"s, "1+2"s, "1@host"s, "1P2"s, std::string(65, '1')})
    EXPECT_FALSE(IsDiallable(text)) << text;
  EXPECT_EQ(EscapeUser("+49*21#"), "+49*21%23");
}

TEST(NetworkTextTest, NumbersAreFoundInUris) {
  EXPECT_EQ(NumberInUri("sip:%2B4921%23;npdi@host:5060;user=phone"), "+4921#");
  EXPECT_EQ(NumberInUri("tel:+4921;phone-context=x"), "+4921");
  EXPECT_EQ(NumberInUri("sip:1%0A%2@host"), "1%2");
  EXPECT_EQ(NumberInUri("sip:host:5060"), "");
}

TEST(NetworkTextTest, InfoBodiesGiveTheirKey) {
  EXPECT_EQ(KeyInInfo("Signal=5\r\nDuration=160\r\n"), '5');
  EXPECT_EQ(KeyInInfo("Duration= 160\r\nsignal = 11\r\n"), '#');
  EXPECT_EQ(KeyInInfo("*"), '*');
  for (const char* body : {"", "Signal=16", "Signal=", "Signal=hf", "Duration=1"})
    EXPECT_EQ(KeyInInfo(body), std::nullopt) << body;
}

TEST(AddressesTest, NetworksHoldTheirAddressesOnly) {
  const sa address = ParseIp("10.1.0.130").value();

  for (const char* network : {"10.1.0.130", "10.1.0.128/25", "0.0.0.0/0"})
    EXPECT_TRUE(IsInNetwork(address, network)) << network;
  for (const char* network :
       {"10.1.0.131", "10.1.0.0/25", "::/0", "10.1.0.130/33", "10.1.0.0/", ""})
    EXPECT_FALSE(IsInNetwork(address, network)) << network;
  EXPECT_TRUE(IsInNetwork(ParseIp("[fd00::7]").value(), "fd00::/64"));
}

TEST(RtpTest, SourcesExtensionAndPaddingAreSkipped) {
  const std::string bytes =
      "\xB1\x88\x01\x02\0\0\0\x03\0\0\0\x04"
      "csrc"
      "\0\0\0\x01"
      "extn"
      "pay\0\x02"s;
  const RtpPacket packet = ParseRtp(bytes).value();

  EXPECT_EQ(packet.payload, "pay");
  EXPECT_EQ(WriteRtp(packet), "\x80\x88\x01\x02\0\0\0\x03\0\0\0\x04pay"s);
}

TEST(RtpTest, APayloadNeverReachesOutsideItsPacket) {
  std::mt19937 random(1);
  int taken = 0;
  for (int i = 0; i < 20'000; ++i) {
    std::string bytes(random() % 60, 0);
    for (char& byte : bytes) byte = static_cast<char>(random() % 2 == 0 ? 0 : random());
    const std::optional<RtpPacket> packet = ParseRtp(bytes);
    if (!packet) continue;
    ++taken;
    ASSERT_GE(packet->payload.data(), bytes.data() + 12);
    ASSERT_LE(packet->payload.data() + packet->payload.size(), bytes.data() + bytes.size());
  }
  EXPECT_GT(taken, 100);
  EXPECT_FALSE(ParseRtp("\x80" + std::string(12 + kMaxRtpPayload, 0)));
}

TEST(RtpTest, BothLawsHaveTheirOwnSilenceAndClip) {
  const std::vector<float> samples = {0, 2, -2};

  EXPECT_EQ(EncodeG711(Law::kMu, samples), "\xFF\x80\0"s);
  EXPECT_EQ(EncodeG711(Law::kA, samples), "\xD5\xAA\x2A");
  EXPECT_NEAR(DecodeG711(Law::kA, "\xAA")[0], 0.984, 0.001);
}

}  // namespace
}  // namespace pentone::phone
