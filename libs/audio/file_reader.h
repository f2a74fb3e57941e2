// Reads audio from files and pipes, a block at a time. Errors do not repeat the file's name.

#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

struct sf_private_tag;

namespace pentone::audio {

inline constexpr int kMaxChannels = 64;

// Describes PCM that has no header.
struct RawFormat {
  int rate = 0;
  std::string encoding = "s16le";  // One of RawEncodings().
  int channels = 1;
};

std::vector<std::string> RawEncodings();

// One open stream. Its memory does not depend on the stream's length. Not thread-safe.
class FileReader {
 public:
  // Opens WAV, FLAC, Ogg Vorbis, Opus, MP3 or whatever else libsndfile reads. The path "-" is
  // standard input. UNIMPLEMENTED if it is in no such format.
  static absl::StatusOr<FileReader> Open(const std::string& path);

  // Opens PCM that has no header. The path "-" is standard input.
  static absl::StatusOr<FileReader> OpenRaw(const std::string& path, const RawFormat& format);

  // Returns up to `max_frames` frames with their channels interleaved, valid until the next call,
  // and nothing at the end. A file that is cut short or damaged gives its good part, then
  // DATA_LOSS. Samples that are not finite read as zero.
  absl::StatusOr<std::span<const float>> Read(int max_frames);

  int rate() const { return rate_; }
  int channels() const { return channels_; }

  // The length that the file states. A pipe has none.
  std::optional<int64_t> frames() const { return frames_; }

 private:
  FileReader() = default;
  static absl::StatusOr<FileReader> OpenAs(const std::string& path, int format, int rate,
                                           int channels);
  absl::Status CheckEnd() const;

  std::unique_ptr<sf_private_tag, int (*)(sf_private_tag*)> file_{nullptr, nullptr};
  int rate_ = 0;
  int channels_ = 0;
  int format_ = 0;
  std::optional<int64_t> frames_;
  bool seekable_ = false;
  bool exact_length_ = false;
  int64_t frames_read_ = 0;
  std::vector<int16_t> integers_;
  std::vector<float> block_;
};

// Reads all that is left as mono at `rate`. OUT_OF_RANGE if it lasts longer than `max_duration`.
// `inspect` sees each block as the file has it.
absl::StatusOr<std::vector<float>> ReadMono(
    FileReader& reader, int rate, absl::Duration max_duration,
    const std::function<void(std::span<const float>)>& inspect = nullptr);

// Opens a file and does the same. Its errors start with the path.
absl::StatusOr<std::vector<float>> LoadMono(const std::string& path, int rate,
                                            absl::Duration max_duration);

}  // namespace pentone::audio
