#include "audio/voice_message.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <numeric>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_format.h"
#include "audio/file_reader.h"
#include "audio/opus.h"
#include "audio/speech.h"

namespace pentone::audio {
namespace {

constexpr size_t kLevelBlock = FrameSamples(kWidebandRate);
constexpr double kSilenceDb = -60;
// Blocks this far below the mean are pauses.
constexpr double kPauseDb = -10;
constexpr double kNoisyGainDb = 25;
constexpr int kMaxMessageChannels = 2;

double Amplitude(double db) { return std::pow(10, db / 20); }

// Counts the samples in runs at full scale. A lone one is just a normalised file's peak.
class ClipCount {
 public:
  void Add(std::span<const float> block, int channels) {
    for (const float sample : block) {
      int& run = runs_[samples_++ % channels];
      run = std::abs(sample) >= 0.99f ? run + 1 : 0;
      if (run >= kRun) clipped_ += run == kRun ? kRun : 1;
    }
  }
  double percent() const { return 100 * clipped_ / static_cast<double>(samples_); }

 private:
  static constexpr int kRun = 3;
  std::array<int, kMaxMessageChannels> runs_ = {};
  int64_t samples_ = 0;
  double clipped_ = 0;
};

// A high-pass filter at about 25 Hz.
void RemoveOffset(std::span<float> samples) {
  double offset = samples.empty() ? 0 : samples[0];
  for (float& sample : samples) {
    // A file of floats may hold any number.
    const double value = std::isfinite(sample) ? sample : 0;
    offset += 0.01 * (value - offset);
    sample = static_cast<float>(value - offset);
  }
}

double MeanAbove(const std::vector<double>& powers, double least) {
  double sum = 0;
  double count = 0;
  for (const double power : powers) {
    if (power < least) continue;
    sum += power;
    ++count;
  }
  return count == 0 ? 0 : sum / count;
}

absl::StatusOr<std::vector<float>> DecodeMessage(const std::string& path, ClipCount& clips) {
  absl::StatusOr<FileReader> reader = FileReader::Open(path);
  if (!reader.ok()) return reader.status();
  const int channels = reader->channels();
  if (channels > kMaxMessageChannels) {
    return absl::InvalidArgumentError(
        absl::StrFormat("it has %d channels, but must be mono or stereo", channels));
  }
  return ReadMono(*reader, kWidebandRate, kMaxMessageDuration,
                  [&](std::span<const float> block) { clips.Add(block, channels); });
}

}  // namespace

absl::StatusOr<double> LevelMessage(std::span<float> samples) {
  RemoveOffset(samples);
  std::vector<double> powers;
  std::vector<double> peaks;
  for (size_t start = 0; start < samples.size(); start += kLevelBlock) {
    double& power = powers.emplace_back();
    double& peak = peaks.emplace_back();
    for (const double sample :
         samples.subspan(start, std::min(kLevelBlock, samples.size() - start))) {
      power += sample * sample / kLevelBlock;
      peak = std::max(peak, std::abs(sample));
    }
  }
  const double silence = std::pow(Amplitude(kSilenceDb), 2);
  const double mean = MeanAbove(powers, silence);
  if (mean == 0) return absl::InvalidArgumentError("it is silent");
  const double level = std::sqrt(MeanAbove(powers, mean * std::pow(Amplitude(kPauseDb), 2)));
  const double gain = Amplitude(kMessageLevelDb) / level;

  // The gain glides from one edge of a block to the other, and each edge suits both its blocks.
  const auto gain_at = [&](size_t edge) {
    const double peak =
        std::max(peaks[std::max<size_t>(edge, 1) - 1], peaks[std::min(edge, peaks.size() - 1)]);
    return peak * gain > Amplitude(kMessagePeakDb) ? Amplitude(kMessagePeakDb) / peak : gain;
  };
  for (size_t block = 0; block < peaks.size(); ++block) {
    const double from = gain_at(block);
    const double to = gain_at(block + 1);
    for (size_t i = 0; i < kLevelBlock && block * kLevelBlock + i < samples.size(); ++i) {
      samples[block * kLevelBlock + i] *=
          static_cast<float>(std::lerp(from, to, static_cast<double>(i) / kLevelBlock));
    }
  }
  return 20 * std::log10(gain);
}

absl::StatusOr<PreparedMessage> LevelAndEncode(std::vector<float> samples) {
  const absl::StatusOr<double> gain_db = LevelMessage(samples);
  if (!gain_db.ok()) return gain_db.status();
  absl::StatusOr<FrameEncoder> encoder = FrameEncoder::Create(kWidebandRate);
  if (!encoder.ok()) return encoder.status();
  absl::StatusOr<std::vector<std::string>> packets = encoder->EncodeClip(samples);
  if (!packets.ok()) return packets.status();
  PreparedMessage message{.packets = *std::move(packets)};
  if (*gain_db > kNoisyGainDb) {
    message.warnings.push_back(absl::StrFormat(
        "it is very quiet, and was raised by %.0f dB together with its noise", *gain_db));
  }
  return message;
}

absl::StatusOr<PreparedMessage> MessageFromFile(std::string_view file) {
  if (file.size() > kMaxMessageFileBytes) {
    return absl::InvalidArgumentError(
        absl::StrFormat("it has %d bytes, but the limit is %d", file.size(), kMaxMessageFileBytes));
  }
  const int memory = memfd_create("message", MFD_CLOEXEC);
  const absl::Cleanup close_it = [&] { close(memory); };
  if (memory < 0 || write(memory, file.data(), file.size()) != std::ssize(file))
    return absl::ErrnoToStatus(errno, "cannot hold the file in memory");
  ClipCount clips;
  absl::StatusOr<std::vector<float>> samples =
      DecodeMessage(absl::StrFormat("/proc/self/fd/%d", memory), clips);
  if (!samples.ok()) return absl::InvalidArgumentError(samples.status().message());
  absl::StatusOr<PreparedMessage> message = LevelAndEncode(*std::move(samples));
  if (message.ok() && clips.percent() >= 0.05) {
    message->warnings.push_back(absl::StrFormat(
        "%.1f %% of it is clipped, and will sound distorted: record it at a lower level",
        clips.percent()));
  }
  return message;
}

absl::StatusOr<PreparedMessage> MessageFromText(std::string_view text, const std::string& voice) {
  absl::StatusOr<std::vector<float>> samples = Speak(text, kWidebandRate, voice);
  if (!samples.ok()) return samples.status();
  return LevelAndEncode(*std::move(samples));
}

}  // namespace pentone::audio
