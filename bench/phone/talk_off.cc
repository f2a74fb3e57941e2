// usage: bench-phone-talk-off FOLDER...
// Counts what the phone gateway's detectors find in the WAV files under each folder, which should
// be nothing, and how many noisy keys that the decoder reads would escape muting.

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <random>

#include "absl/strings/str_format.h"
#include "audio/file_reader.h"
#include "speech/key_filter.h"
#include "tones/decoder.h"
#include "tones/encoder.h"
#include "tones/key_watch.h"
#include "tones/progress_detector.h"

namespace pentone::phone {
namespace {

constexpr size_t kFrame = 160;

void Listen(const std::filesystem::path& folder) {
  std::vector<std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.path().extension() == ".wav") files.push_back(entry.path());
  }
  std::ranges::sort(files);
  tones::ProgressDetector progress;
  tones::KeyWatch watch;
  double seconds = 0;
  int mutes = 0;
  std::array<int, 4> found{};
  for (const std::string& file : files) {
    const auto samples =
        audio::LoadMono(file, tones::kSampleRate, absl::Hours(1)).value_or(std::vector<float>());
    bool was_down = false;
    for (size_t at = 0; at + kFrame <= samples.size(); at += kFrame, seconds += 0.02) {
      const tones::Progress before = progress.tone();
      progress.Push({&samples[at], kFrame});
      if (progress.tone() != before) ++found[static_cast<int>(progress.tone())];
      const bool down = watch.Push({&samples[at], kFrame});
      mutes += down && !was_down;
      was_down = down;
    }
  }
  std::cout << absl::StrFormat("%s: %.0f min, %d dial, %d ringing, %d busy, %d mutes\n", folder,
                               seconds / 60, found[1], found[2], found[3], mutes);
}

bool HasKey(const std::vector<float>& samples) {
  return !tones::Decoder::Create({.dtmf = true}).value().Push(samples).empty();
}

void PressKeys(double snr_db) {
  constexpr int kPresses = 800;
  constexpr double kKeyRms = 0.125;
  std::mt19937 random(1);
  std::normal_distribution<float> noise(0, kKeyRms * std::pow(10, -snr_db / 20));
  int read = 0;
  int unmuted = 0;
  for (int press = 0; press < kPresses; ++press) {
    const auto key = tones::EncodeDtmf(tones::kDtmfKeys.substr(press % 16, 1), {.level = 0.25});
    std::vector<float> samples(20 * kFrame);
    std::ranges::copy(key.value(), samples.begin() + 5 * kFrame + random() % kFrame);
    for (float& sample : samples) sample += noise(random);
    if (!HasKey(samples)) continue;
    ++read;
    KeyFilter filter({.depth = 4, .relaxed = 100, .capacity = 100, .pause_db = -40});
    std::vector<float> passed;
    for (size_t at = 0; at < samples.size(); at += kFrame) {
      Frame frame;
      std::copy_n(&samples[at], kFrame, frame.begin());
      filter.Push(frame, KeyFilter::Source::kParty);
      frame = filter.Pull().samples;
      passed.insert(passed.end(), frame.begin(), frame.end());
    }
    unmuted += HasKey(passed);
  }
  std::cout << absl::StrFormat("keys at %g dB: %d of %d read, %d still read after muting\n", snr_db,
                               read, kPresses, unmuted);
}

}  // namespace
}  // namespace pentone::phone

int main(int argc, char** argv) {
  for (int i = 1; i < argc; ++i) pentone::phone::Listen(argv[i]);
  for (const double snr_db : {20, 10, 6, 3, 0}) pentone::phone::PressKeys(snr_db);
}
