#pragma once

// The USRP datagrams of AllStarLink and DVSwitch: a 32-byte header, then 16-bit audio at 8 kHz.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pentone::radio {

struct UsrpPacket {
  uint32_t sequence = 0;
  // Other types, such as metadata, say nothing about keying or audio.
  bool voice = true;
  bool keyed = false;
  std::vector<float> samples;
  // Of a DTMF packet: up to 16 keys.
  std::string keys;
};

// Nothing if the datagram is not USRP.
std::optional<UsrpPacket> ParseUsrp(std::string_view datagram);

std::string FormatUsrp(uint32_t sequence, bool keyed, std::span<const float> samples);

}  // namespace pentone::radio
