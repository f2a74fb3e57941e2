#include "sound/usrp_packet.h"

#include "frame.h"
#include "sound/pcm_layout.h"
#include "tones/standards.h"

namespace pentone::radio {

constexpr std::string_view kUsrpMagic = "USRP";
constexpr size_t kHeaderBytes = 32;
constexpr size_t kSequenceAt = 4;
constexpr size_t kKeyupAt = 12;
constexpr size_t kTypeAt = 20;
constexpr char kDtmfType = 1;
constexpr size_t kMostKeys = 16;

std::optional<UsrpPacket> ParseUsrp(std::string_view datagram) {
  if (datagram.size() < kHeaderBytes || !datagram.starts_with(kUsrpMagic)) return std::nullopt;
  UsrpPacket packet{.voice = datagram[kTypeAt] == 0};
  for (const uint8_t byte : datagram.substr(kSequenceAt, 4))
    packet.sequence = packet.sequence << 8 | byte;
  const std::string_view body = datagram.substr(kHeaderBytes);
  if (datagram[kTypeAt] == kDtmfType) {
    // Some peers send commands in this type too, and the digits of those are not keys.
    const std::string_view text = body.substr(0, body.find('\0'));
    if (text.size() <= kMostKeys && text.find_first_not_of(tones::kDtmfKeys) == text.npos)
      packet.keys = text;
  }
  if (!packet.voice) return packet;
  if (body.size() % 2 != 0 || body.size() > 2 * kFrameSamples) return std::nullopt;
  packet.keyed = datagram.substr(kKeyupAt, 4).find_first_not_of('\0') != std::string_view::npos;
  packet.samples = PcmLayout().Read(body);
  return packet;
}

std::string FormatUsrp(uint32_t sequence, bool keyed, std::span<const float> samples) {
  std::string datagram(kUsrpMagic);
  datagram.resize(kHeaderBytes);
  for (size_t i = 0; i < 4; ++i)
    datagram[kSequenceAt + i] = static_cast<char>(sequence >> (24 - 8 * i));
  datagram[kKeyupAt + 3] = keyed ? 1 : 0;
  return datagram + PcmLayout().Write(samples);
}

}  // namespace pentone::radio
