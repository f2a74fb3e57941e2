#include "programme.h"

#include <random>

#include "audio/opus.h"
#include "audio/speech.h"
#include "tones/encoder.h"

namespace pentone::load {
namespace {

constexpr int kRate = audio::kNarrowbandRate;

constexpr const char* kSentences[] = {
    "Control, this is the crew bus. We are leaving the north gate now with twelve on board, and "
    "expect to reach the second stand in about seven minutes. Over.",
    "Duty car to control. The bridge is closed in both directions, so I am taking the river road "
    "instead. Please tell the workshop that I shall be half an hour late.",
    "Tow truck here. I have the vehicle on the hook and the driver is with me. There is oil on the "
    "left lane, and somebody should come out with sand before it gets dark.",
};
constexpr const char* kVoices[] = {"en", "en-us+f3", "en+m3", "en+f2"};

absl::StatusOr<Clip> EncodeWithHiss(std::vector<float> samples) {
  std::minstd_rand random(samples.size());
  std::normal_distribution<float> hiss(0, 0.01);
  for (float& sample : samples) sample += hiss(random);
  auto encoder = audio::FrameEncoder::Create(kRate);
  if (!encoder.ok()) return encoder.status();
  return encoder->EncodeClip(samples);
}

}  // namespace

absl::StatusOr<std::vector<Clip>> SpeechClips() {
  std::vector<Clip> clips;
  for (const char* voice : kVoices) {
    for (const char* sentence : kSentences) {
      auto speech = audio::Speak(sentence, kRate, voice);
      auto clip = speech.ok() ? EncodeWithHiss(*std::move(speech)) : speech.status();
      if (!clip.ok()) return clip.status();
      clips.push_back(*std::move(clip));
    }
  }
  return clips;
}

absl::StatusOr<CallClip> EncodeCall(const std::string& code) {
  auto samples = tones::EncodeFiveTone(tones::FindToneSet("zvei1").value(), code);
  if (!samples.ok()) return samples.status();
  samples->insert(samples->begin(), kRate / 10, 0);
  const size_t last_tone = (samples->size() - 1) / audio::FrameSamples(kRate);
  samples->resize(samples->size() + kRate * 3 / 10);
  auto clip = EncodeWithHiss(*std::move(samples));
  if (!clip.ok()) return clip.status();
  return CallClip{*std::move(clip), last_tone};
}

}  // namespace pentone::load
