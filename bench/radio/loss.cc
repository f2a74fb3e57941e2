// usage: bench-radio-loss [CALLS]
// Sends seeded calls and speech over a bad link, through Pentone's jitter buffer and through the
// libraries that could stand in for it.

#include <spandsp.h>
#include <speex/speex_jitter.h>

#include <cstdio>
#include <map>

#include "absl/strings/numbers.h"
#include "audio/speech.h"
#include "test_link.h"

namespace pentone::radio {
namespace {

using Sound = std::vector<float>;
using Deliveries = std::vector<Delivery>;

// Appends a frame, or for null what spandsp makes up.
void AppendBySpandsp(plc_state_t& state, const float* frame, Sound& sound) {
  int16_t samples[kFrameSamples] = {};
  for (size_t i = 0; frame != nullptr && i < kFrameSamples; ++i)
    samples[i] = std::clamp(frame[i], -1.0F, 1.0F) * 32767;
  (frame != nullptr ? plc_rx : plc_fillin)(&state, samples, kFrameSamples);
  for (const int16_t sample : samples) sound.push_back(sample / 32767.0F);
}

// Waits for every packet, however late.
Sound InPerfectOrder(const Deliveries& deliveries, bool spandsp) {
  std::map<uint32_t, const float*> frames;
  for (const auto& [at, packet] : deliveries) {
    if (!packet.last) frames[packet.sequence] = packet.samples.data();
  }
  plc_state_t state;
  plc_init(&state);
  const Sound silence(kFrameSamples);
  Sound sound;
  for (uint32_t i = frames.begin()->first; i <= frames.rbegin()->first; ++i)
    AppendBySpandsp(state,
                    frames.contains(i) ? frames[i]
                    : spandsp          ? nullptr
                                       : silence.data(),
                    sound);
  return sound;
}

Sound BySpeexdsp(const Deliveries& deliveries, absl::Duration) {
  ::JitterBuffer* buffer = jitter_buffer_init(kFrameSamples);
  spx_int32_t margin = 3 * kFrameSamples;
  jitter_buffer_ctl(buffer, JITTER_BUFFER_SET_MARGIN, &margin);
  plc_state_t state;
  plc_init(&state);
  Sound sound;
  auto next = deliveries.begin();
  for (absl::Duration now = next->at + 3 * kFrameTime; now < deliveries.back().at + 10 * kFrameTime;
       now += kFrameTime) {
    float frame[kFrameSamples];
    JitterBufferPacket packet{reinterpret_cast<char*>(frame), sizeof frame, 0, kFrameSamples};
    for (; next != deliveries.end() && next->at <= now; ++next) {
      std::ranges::copy(next->packet.samples, frame);
      packet.timestamp = next->packet.sequence * kFrameSamples;
      if (!next->packet.last) jitter_buffer_put(buffer, &packet);
    }
    spx_int32_t offset = 0;
    const bool got = jitter_buffer_get(buffer, &packet, kFrameSamples, &offset) == JITTER_BUFFER_OK;
    AppendBySpandsp(state, got ? frame : nullptr, sound);
    jitter_buffer_tick(buffer);
  }
  jitter_buffer_destroy(buffer);
  return sound;
}

struct Method {
  const char* name;
  Sound (*receive)(const Deliveries&, absl::Duration tone_length);
  // Whether its output lines up with what was sent.
  bool aligned = true;
};

constexpr Method kMethods[] = {
    {"Pentone", [](const Deliveries& all,
                   absl::Duration tone) { return ThroughJitterBuffer(all, tone).at(0); }},
    {"in order, silence",
     [](const Deliveries& all, absl::Duration) { return InPerfectOrder(all, false); }},
    {"in order, spandsp",
     [](const Deliveries& all, absl::Duration) { return InPerfectOrder(all, true); }},
    {"speexdsp, spandsp", BySpeexdsp, false},
};

void MeasureCalls(const char* standard, const Method& method, int calls) {
  const tones::ToneSet set = tones::FindToneSet(standard).value();
  int right = 0;
  int wrong = 0;
  int partial = 0;
  for (int seed = 0; seed < calls; ++seed) {
    std::mt19937 random(seed);
    const std::string code = RandomCode(random);
    const Sound sound =
        method.receive(OverBadLink(CallOnAir(set, code, random), 1000, random), set.duration);
    for (const std::string& read : CodesAfterOpus(set, sound))
      ++(read == code ? right : read.size() == code.size() ? wrong : partial);
  }
  std::printf("%-6s %-18s %6.2f %% decoded, %d wrong, %d of another length\n", standard,
              method.name, 100.0 * right / calls, wrong, partial);
  std::fflush(stdout);
}

void MeasureSpeech(const Sound& speech, const Method& method) {
  double signal = 0;
  double error = 0;
  for (int seed = 0; seed < 50; ++seed) {
    std::mt19937 random(seed);
    const Deliveries deliveries = OverBadLink(speech, 0, random);
    const auto first = std::ranges::min(deliveries, {}, [](auto& d) { return d.packet.sequence; });
    Sound heard = method.receive(deliveries, absl::Milliseconds(70));
    heard.insert(heard.begin(), first.packet.sequence * kFrameSamples, 0);
    heard.resize(speech.size());
    for (size_t i = 0; i < speech.size(); ++i) {
      signal += speech[i] * speech[i];
      error += (speech[i] - heard[i]) * (speech[i] - heard[i]);
    }
  }
  std::printf("speech %-18s %.1f dB over its error\n", method.name,
              10 * std::log10(signal / error));
}

}  // namespace
}  // namespace pentone::radio

int main(int argc, char** argv) {
  using namespace pentone::radio;
  int calls = 10'000;
  const auto speech = pentone::audio::Speak(
      "Control, this is the duty car. We have a fallen tree on the north road, and need a crew.",
      kRate);
  if (argc > 2 || (argc == 2 && (!absl::SimpleAtoi(argv[1], &calls) || calls < 1)) ||
      !speech.ok()) {
    std::fputs("usage: bench-radio-loss [CALLS], with espeak-ng installed\n", stderr);
    return 2;
  }
  for (const char* standard : {"zvei1", "ccir", "eea", "eia", "ccir20"})
    MeasureCalls(standard, kMethods[0], calls);
  for (const Method& method : std::span(kMethods).subspan(1)) MeasureCalls("zvei1", method, calls);
  for (const Method& method : kMethods) {
    if (method.aligned) MeasureSpeech(*speech, method);
  }
  return 0;
}
