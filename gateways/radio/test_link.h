#pragma once

// Calls sent over a bad network, for the tests and the bench.

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "audio/jitter_buffer.h"
#include "frame.h"
#include "tones/decoder.h"
#include "tones/encoder.h"

namespace pentone::radio {

struct Delivery {
  absl::Duration at;
  audio::JitterBuffer::Packet packet;
};

// One transmission and its end, as they arrive: 5 % lost, 2 % doubled, and each up to 60 ms late.
inline std::vector<Delivery> OverBadLink(std::vector<float> sound, uint32_t first_sequence,
                                         std::mt19937& random) {
  sound.resize((sound.size() + kFrameSamples - 1) / kFrameSamples * kFrameSamples);
  const size_t frames = sound.size() / kFrameSamples;
  std::vector<Delivery> deliveries;
  for (uint32_t i = 0; i <= frames; ++i) {
    const auto from = sound.begin() + i * kFrameSamples;
    const unsigned fate = random() % 100;
    for (int copies = fate < 5 ? 0 : fate < 7 ? 2 : 1; copies > 0; --copies) {
      deliveries.push_back(
          {i * kFrameTime + absl::Microseconds(random() % 60'001),
           {first_sequence + i, {from, from + (i < frames ? kFrameSamples : 0)}, i == frames}});
    }
  }
  std::ranges::stable_sort(deliveries, {}, &Delivery::at);
  return deliveries;
}

// The transmissions that come out of a JitterBuffer.
inline std::vector<std::vector<float>> ThroughJitterBuffer(const std::vector<Delivery>& deliveries,
                                                           absl::Duration tone_length) {
  std::vector<std::vector<float>> heard(1);
  audio::JitterBuffer buffer({[&](auto samples) {
                                heard.back().insert(heard.back().end(), samples.begin(),
                                                    samples.end());
                              },
                              [&] { heard.emplace_back(); }, [](int) {}});
  buffer.SetToneLength(tone_length);
  for (const Delivery& delivery : deliveries) {
    while (buffer.NextDue() <= delivery.at) buffer.Poll(buffer.NextDue());
    buffer.Push(delivery.packet, delivery.at);
  }
  while (buffer.NextDue() != absl::InfiniteDuration()) buffer.Poll(buffer.NextDue());
  heard.pop_back();
  return heard;
}

inline std::string RandomCode(std::mt19937& random) {
  return std::to_string(1'000'000 + random() % 1'000'000).substr(1);
}

// A code with 100 to 120 ms of carrier on either side, and noise about 25 dB below it.
inline std::vector<float> CallOnAir(const tones::ToneSet& set, const std::string& code,
                                    std::mt19937& random) {
  std::vector<float> sound = tones::EncodeFiveTone(set, code).value();
  sound.insert(sound.begin(), kRate / 10 + random() % kFrameSamples, 0);
  sound.resize(sound.size() + kRate / 10);
  std::normal_distribution<float> noise(0, 0.02);
  for (float& sample : sound) sample += noise(random);
  return sound;
}

// The codes that the live path reads in one transmission: Opus, and then the decoder.
inline std::vector<std::string> CodesAfterOpus(const tones::ToneSet& set,
                                               const std::vector<float>& sound) {
  const auto packets = audio::FrameEncoder::Create(kRate)->EncodeClip(sound).value();
  auto opus = audio::FrameDecoder::Create(kRate).value();
  auto decoder = tones::Decoder::Create({.five_tone = set}).value();
  std::vector<std::string> codes;
  for (size_t i = 0; i <= packets.size(); ++i) {
    for (const tones::Event& event :
         i < packets.size() ? decoder.Push(opus.Decode(packets[i]).value()) : decoder.Flush()) {
      codes.push_back(event.digits);
    }
  }
  return codes;
}

}  // namespace pentone::radio
