// The formats of RTP packets, G.711 and RFC 4733 events.

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pentone::phone {

// By the number of their event.
inline constexpr std::string_view kEventKeys = "0123456789*#ABCD";
// 120 ms of G.711.
inline constexpr size_t kMaxRtpPayload = 960;

struct RtpPacket {
  bool marker = false;
  int type = 0;
  uint16_t sequence = 0;
  uint32_t timestamp = 0;
  uint32_t source = 0;
  std::string_view payload;
};

// Nothing if it is malformed, or has more than kMaxRtpPayload.
std::optional<RtpPacket> ParseRtp(std::string_view bytes);
std::string WriteRtp(const RtpPacket& packet);

enum class Law { kMu, kA };

std::vector<float> DecodeG711(Law law, std::string_view bytes);
std::string EncodeG711(Law law, std::span<const float> samples);

struct KeyEvent {
  // 0 for an event that is no key.
  char key = 0;
  bool end = false;
  // So far, in samples.
  int duration = 0;
};

std::optional<KeyEvent> ParseKeyEvent(std::string_view payload);
std::string WriteKeyEvent(const KeyEvent& event);

// One packet from the other end, decoded. It may have neither audio nor an event.
struct Received {
  RtpPacket header;
  std::vector<float> samples;
  std::optional<KeyEvent> event;
};

}  // namespace pentone::phone
