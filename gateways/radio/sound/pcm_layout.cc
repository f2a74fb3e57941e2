#include "sound/pcm_layout.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace pentone::radio {
namespace {

using Pcm = v1::PcmAudio;

int WidthOf(Pcm::Format format) {
  return format == Pcm::U8 ? 1 : format == Pcm::S32LE || format == Pcm::F32LE ? 4 : 2;
}

// Where a sample's byte goes in a word that has the sample at its top.
int ShiftOf(Pcm::Format format, int byte) {
  return format == Pcm::S16BE ? 24 - 8 * byte : 32 - 8 * (WidthOf(format) - byte);
}

constexpr uint32_t kSignBit = 1U << 31;

float FromWord(Pcm::Format format, uint32_t word) {
  if (format == Pcm::F32LE) {
    const auto sample = std::bit_cast<float>(word);
    return std::isnormal(sample) ? std::clamp(sample, -1.0F, 1.0F) : 0;
  }
  return static_cast<float>(static_cast<int32_t>(format == Pcm::U8 ? word ^ kSignBit : word)) /
         kSignBit;
}

// Rounds without the maths library, whose calls cost a loudspeaker line as much as decoding does.
uint32_t ToWord(Pcm::Format format, float sample) {
  if (format == Pcm::F32LE) return std::bit_cast<uint32_t>(sample);
  const int bits = 8 * WidthOf(format);
  const double scale = 1U << (bits - 1);
  const double level = std::min(scale - 1, std::max(-scale, sample * scale));
  const auto rounded = static_cast<int64_t>(level + std::copysign(0.5, level));
  return static_cast<uint32_t>(rounded) << (32 - bits) ^ (format == Pcm::U8 ? kSignBit : 0);
}

}  // namespace

size_t PcmLayout::stride() const { return channels * WidthOf(format); }

std::vector<float> PcmLayout::Read(std::string_view bytes) const {
  const int width = WidthOf(format);
  std::vector<float> samples(bytes.size() / stride());
  size_t at = std::max(channel - 1, 0) * width;
  for (float& sample : samples) {
    uint32_t word = 0;
    for (int i = 0; i < width; ++i)
      word |= uint32_t{static_cast<uint8_t>(bytes[at + i])} << ShiftOf(format, i);
    sample = FromWord(format, word);
    at += stride();
  }
  return samples;
}

std::string PcmLayout::Write(std::span<const float> samples) const {
  // A copy, which the compiler knows that the bytes do not overwrite.
  const PcmLayout layout = *this;
  const int width = WidthOf(format);
  std::string bytes(samples.size() * stride(), 0);
  char* next = bytes.data();
  for (const float sample : samples) {
    for (int each = 1; each <= layout.channels; ++each) {
      const bool ours = layout.channel == 0 || layout.channel == each;
      const uint32_t word = ToWord(layout.format, ours ? sample : 0);
      for (int i = 0; i < width; ++i)
        *next++ = static_cast<char>(word >> ShiftOf(layout.format, i));
    }
  }
  return bytes;
}

}  // namespace pentone::radio
