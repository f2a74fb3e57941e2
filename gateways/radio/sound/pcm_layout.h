#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pentone/v1/radio.pb.h"

namespace pentone::radio {

// How one radio's samples lie in a stream of bytes.
struct PcmLayout {
  v1::PcmAudio::Format format = v1::PcmAudio::S16LE;
  int channels = 1;
  // From 1. With 0 it is read from the first, and written to all.
  int channel = 0;

  // The bytes of one sample of every channel.
  size_t stride() const;
  // Leaves out an incomplete last stride. The results are finite and within [-1, 1].
  std::vector<float> Read(std::string_view bytes) const;
  std::string Write(std::span<const float> samples) const;
};

}  // namespace pentone::radio
