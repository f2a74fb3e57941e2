#include "sip/rtp.h"

#include <algorithm>
#include <cmath>

// In this order.
#include <spandsp/telephony.h>

#include <spandsp/bit_operations.h>

#include <spandsp/g711.h>

namespace pentone::phone {
namespace {

constexpr size_t kHeaderBytes = 12;
constexpr int kEventLevelDb = 10;

uint32_t BigEndian(std::string_view bytes, size_t at, size_t count) {
  uint32_t value = 0;
  for (const char byte : bytes.substr(at, count)) value = value << 8 | static_cast<uint8_t>(byte);
  return value;
}

void AppendBigEndian(std::string& bytes, uint32_t value, int count) {
  while (count-- > 0) bytes += static_cast<char>(value >> 8 * count);
}

}  // namespace

std::optional<RtpPacket> ParseRtp(std::string_view bytes) {
  const uint32_t flags = BigEndian(bytes, 0, 1);
  size_t start = kHeaderBytes + 4 * (flags & 0x0F);
  if (flags >> 6 != 2 || bytes.size() < start) return std::nullopt;
  if ((flags & 0x10) != 0) {
    if (bytes.size() < start + 4) return std::nullopt;
    start += 4 + 4 * BigEndian(bytes, start + 2, 2);
  }
  const size_t padding = (flags & 0x20) != 0 ? static_cast<uint8_t>(bytes.back()) : 0;
  if (bytes.size() < start + padding || bytes.size() - start - padding > kMaxRtpPayload)
    return std::nullopt;
  return RtpPacket{.marker = (bytes[1] & 0x80) != 0,
                   .type = bytes[1] & 0x7F,
                   .sequence = static_cast<uint16_t>(BigEndian(bytes, 2, 2)),
                   .timestamp = BigEndian(bytes, 4, 4),
                   .source = BigEndian(bytes, 8, 4),
                   .payload = bytes.substr(start, bytes.size() - start - padding)};
}

std::string WriteRtp(const RtpPacket& packet) {
  std::string bytes;
  AppendBigEndian(bytes, 0x8000 | (packet.marker ? 0x80 : 0) | packet.type, 2);
  AppendBigEndian(bytes, packet.sequence, 2);
  AppendBigEndian(bytes, packet.timestamp, 4);
  AppendBigEndian(bytes, packet.source, 4);
  return bytes.append(packet.payload);
}

std::vector<float> DecodeG711(Law law, std::string_view bytes) {
  std::vector<float> samples(bytes.size());
  std::ranges::transform(bytes, samples.begin(), [law](uint8_t byte) {
    return (law == Law::kA ? alaw_to_linear(byte) : ulaw_to_linear(byte)) / 32768.f;
  });
  return samples;
}

std::string EncodeG711(Law law, std::span<const float> samples) {
  std::string bytes(samples.size(), 0);
  std::ranges::transform(samples, bytes.begin(), [law](float sample) {
    const int linear = static_cast<int>(std::clamp(sample, -1.f, 1.f) * 32767);
    return law == Law::kA ? linear_to_alaw(linear) : linear_to_ulaw(linear);
  });
  return bytes;
}

std::optional<KeyEvent> ParseKeyEvent(std::string_view payload) {
  if (payload.size() < 4) return std::nullopt;
  const size_t event = BigEndian(payload, 0, 1);
  return KeyEvent{.key = event < kEventKeys.size() ? kEventKeys[event] : '\0',
                  .end = (payload[1] & 0x80) != 0,
                  .duration = static_cast<int>(BigEndian(payload, 2, 2))};
}

std::string WriteKeyEvent(const KeyEvent& event) {
  std::string bytes;
  AppendBigEndian(bytes, kEventKeys.find(event.key), 1);
  AppendBigEndian(bytes, (event.end ? 0x80 : 0) | kEventLevelDb, 1);
  AppendBigEndian(bytes, event.duration, 2);
  return bytes;
}

}  // namespace pentone::phone
