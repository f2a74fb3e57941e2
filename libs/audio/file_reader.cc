#include "audio/file_reader.h"

#include <fcntl.h>
#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <numeric>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "audio/resampler.h"

namespace pentone::audio {
namespace {

struct RawEncoding {
  const char* name;
  int format;
};

constexpr RawEncoding kRawEncodings[] = {
    {"s16le", SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE},
    {"s16be", SF_FORMAT_PCM_16 | SF_ENDIAN_BIG},
    {"s32le", SF_FORMAT_PCM_32 | SF_ENDIAN_LITTLE},
    {"f32le", SF_FORMAT_FLOAT | SF_ENDIAN_LITTLE},
    {"u8", SF_FORMAT_PCM_U8},
    {"alaw", SF_FORMAT_ALAW},
    {"ulaw", SF_FORMAT_ULAW},
};

// Opens `path` itself, as libsndfile's messages for the commonest mistakes are vague.
absl::StatusOr<int> OpenDescriptor(const std::string& path) {
  const int descriptor = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    return absl::Status(absl::ErrnoToStatusCode(errno),
                        absl::StrCat("cannot open it: ", std::strerror(errno)));
  }
  struct stat facts = {};
  fstat(descriptor, &facts);
  const bool folder = S_ISDIR(facts.st_mode);
  if (folder || (S_ISREG(facts.st_mode) && facts.st_size == 0)) {
    close(descriptor);
    return absl::InvalidArgumentError(folder ? "it is a folder, not a file" : "the file is empty");
  }
  return descriptor;
}

// libsndfile shortens a file to the data that is there, and says so only in its log.
bool LogShowsTruncation(SNDFILE* file) {
  std::array<char, 2048> log = {};
  sf_command(file, SFC_GET_LOG_INFO, log.data(), log.size());
  const std::vector<std::string> lines = absl::StrSplit(log.data(), '\n');
  for (const std::string& line : lines) {
    if (absl::StrContains(line, "Last page lacks an end-of-stream bit")) return true;
    std::array<char, 5> chunk = {};
    double stated = 0;
    double present = 0;
    if (std::sscanf(line.c_str(), " %4s : %lf (should be %lf)", chunk.data(), &stated, &present) !=
        3) {
      continue;
    }
    // A program that wrote to a pipe states about 2 or 4 GiB, meaning "unknown".
    constexpr double kUnknownLength = 0x7ff00000;
    const std::string_view name = chunk.data();
    if ((name == "data" || name == "SSND") && stated > present && stated < kUnknownLength) {
      return true;
    }
  }
  return false;
}

// Groups of a fixed size let the compiler use vector instructions.
constexpr size_t kConversionGroup = 16;

void ToFloats(const int16_t* __restrict from, float* __restrict to, size_t count) {
  for (size_t group = 0; group < count; group += kConversionGroup) {
    for (size_t i = 0; i < kConversionGroup; ++i) to[group + i] = from[group + i] / 32768.0f;
  }
}

}  // namespace

std::vector<std::string> RawEncodings() {
  std::vector<std::string> names;
  for (const RawEncoding& encoding : kRawEncodings) names.emplace_back(encoding.name);
  return names;
}

absl::StatusOr<FileReader> FileReader::Open(const std::string& path) {
  return OpenAs(path, 0, 0, 0);
}

absl::StatusOr<FileReader> FileReader::OpenRaw(const std::string& path, const RawFormat& format) {
  if (absl::Status status = CheckRate(format.rate); !status.ok()) return status;
  if (format.channels < 1 || format.channels > kMaxChannels) {
    return absl::InvalidArgumentError(
        absl::StrFormat("audio has 1 to %d channels, not %d", kMaxChannels, format.channels));
  }
  for (const RawEncoding& encoding : kRawEncodings) {
    if (format.encoding == encoding.name) {
      return OpenAs(path, SF_FORMAT_RAW | encoding.format, format.rate, format.channels);
    }
  }
  return absl::InvalidArgumentError(absl::StrFormat("\"%s\" is not a sample format; use one of %s",
                                                    format.encoding,
                                                    absl::StrJoin(RawEncodings(), ", ")));
}

absl::StatusOr<FileReader> FileReader::OpenAs(const std::string& path, int format, int rate,
                                              int channels) {
  const absl::StatusOr<int> descriptor = OpenDescriptor(path);
  if (!descriptor.ok()) return descriptor.status();
  SF_INFO info = {.samplerate = rate, .channels = channels, .format = format};
  FileReader reader;
  reader.file_ = {sf_open_fd(*descriptor, SFM_READ, &info, SF_TRUE), sf_close};
  if (reader.file_ == nullptr) {
    if (sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT) {
      return absl::UnimplementedError("it is not WAV, FLAC, Ogg, Opus or MP3 audio");
    }
    return absl::InvalidArgumentError(
        absl::StrCat("its header is damaged or cut short: ", sf_strerror(nullptr)));
  }
  if (absl::Status status = CheckRate(info.samplerate); !status.ok()) return status;
  if (info.channels > kMaxChannels) {
    return absl::InvalidArgumentError(
        absl::StrFormat("it has %d channels, but the limit is %d", info.channels, kMaxChannels));
  }
  reader.rate_ = info.samplerate;
  reader.channels_ = info.channels;
  reader.format_ = info.format;
  if (info.seekable && info.frames != SF_COUNT_MAX) reader.frames_ = info.frames;
  reader.seekable_ = info.seekable;
  // Only an MP3 file that declares a varying bit rate is sure to state its length.
  reader.exact_length_ =
      (info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_MPEG ||
      sf_command(reader.file_.get(), SFC_GET_BITRATE_MODE, nullptr, 0) == SF_BITRATE_MODE_VARIABLE;
  return reader;
}

absl::StatusOr<std::span<const float>> FileReader::Read(int max_frames) {
  const size_t room = static_cast<size_t>(max_frames) * channels_ + kConversionGroup;
  block_.resize(room);
  const bool integers = (format_ & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_16;
  if (integers) integers_.resize(room);
  const sf_count_t frames = integers ? sf_readf_short(file_.get(), integers_.data(), max_frames)
                                     : sf_readf_float(file_.get(), block_.data(), max_frames);
  if (frames <= 0) {
    if (absl::Status status = CheckEnd(); !status.ok()) return status;
    return std::span<const float>();
  }
  frames_read_ += frames;
  const std::span<float> block = std::span(block_).first(frames * channels_);
  if (integers) {
    ToFloats(integers_.data(), block.data(), block.size());
  } else {
    std::ranges::replace_if(
        block, [](float sample) { return !std::isfinite(sample); }, 0.0f);
  }
  return std::span<const float>(block);
}

absl::Status FileReader::CheckEnd() const {
  const double seconds = static_cast<double>(frames_read_) / rate_;
  if (sf_error(file_.get()) != SF_ERR_NO_ERROR) {
    return absl::DataLossError(absl::StrFormat("the file is damaged or cut short after %.2f s: %s",
                                               seconds, sf_strerror(file_.get())));
  }
  const bool short_of_length = exact_length_ && frames_read_ < frames_;
  // An Ogg file has its length on its last page.
  const bool no_last_page = (format_ & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && !frames_;
  if (seekable_ && (short_of_length || no_last_page || LogShowsTruncation(file_.get()))) {
    return absl::DataLossError(absl::StrFormat("the file is cut short after %.2f s", seconds));
  }
  if (frames_read_ == 0) return absl::InvalidArgumentError("it holds no audio");
  return absl::OkStatus();
}

absl::StatusOr<std::vector<float>> ReadMono(
    FileReader& reader, int rate, absl::Duration max_duration,
    const std::function<void(std::span<const float>)>& inspect) {
  absl::StatusOr<Resampler> resampler = Resampler::Create(reader.rate(), rate);
  if (!resampler.ok()) return resampler.status();
  constexpr int kBlockFrames = 4096;
  const int channels = reader.channels();
  std::vector<float> result;
  std::vector<float> mono;
  for (int64_t frames = 0;;) {
    const absl::StatusOr<std::span<const float>> block = reader.Read(kBlockFrames);
    if (!block.ok()) return block.status();
    if (inspect) inspect(*block);
    mono.clear();
    for (auto frame = block->begin(); frame != block->end(); frame += channels) {
      mono.push_back(std::accumulate(frame, frame + channels, 0.0f) / channels);
    }
    frames += std::ssize(mono);
    if (absl::Seconds(frames) / reader.rate() > max_duration) {
      return absl::OutOfRangeError(absl::StrCat("the audio lasts longer than the limit of ",
                                                absl::FormatDuration(max_duration)));
    }
    const std::span<const float> ready = mono.empty() ? resampler->Flush() : resampler->Push(mono);
    result.insert(result.end(), ready.begin(), ready.end());
    if (mono.empty()) return result;
  }
}

absl::StatusOr<std::vector<float>> LoadMono(const std::string& path, int rate,
                                            absl::Duration max_duration) {
  absl::StatusOr<FileReader> reader = FileReader::Open(path);
  absl::StatusOr<std::vector<float>> samples =
      reader.ok() ? ReadMono(*reader, rate, max_duration) : reader.status();
  if (samples.ok()) return samples;
  return absl::Status(samples.status().code(),
                      absl::StrCat(path, ": ", samples.status().message()));
}

}  // namespace pentone::audio
