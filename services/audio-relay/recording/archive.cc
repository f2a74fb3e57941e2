#include "recording/archive.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "recording/ogg_opus.h"
#include "runtime/field_limits.h"
#include "runtime/files.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"

namespace pentone::relay {
namespace {

namespace fs = std::filesystem;

constexpr char kIdTime[] = "%Y-%m-%dT%H-%M-%E3SZ";
constexpr char kFinished[] = ".opus";
constexpr char kUnfinished[] = ".part";
constexpr size_t kMaxFileBytes = 3 << 20;
constexpr double kMegabyte = 1e6;

// Such as `2026-03-02T09`.
std::string HourOf(const std::string& id) { return id.substr(id.find('.') + 1, 13); }

std::vector<fs::path> Entries(const fs::path& folder) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator next(folder, error), end; !error && next != end;
       next.increment(error))
    paths.push_back(next->path());
  return paths;
}

absl::Status AppendTo(const fs::path& path, const std::string& bytes) {
  std::error_code ignored;  // Opening the file fails too, and says why.
  fs::create_directories(path.parent_path(), ignored);
  const runtime::Descriptor file(
      open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0640));
  if (!file.valid()) return runtime::SystemError(path.parent_path());
  return runtime::WriteAll(file, bytes, path.parent_path());
}

// In place, since the disk may be full.
absl::StatusOr<absl::Duration> Mend(const fs::path& path) {
  absl::StatusOr<std::string> bytes = runtime::ReadFile(path, kMaxFileBytes);
  if (!bytes.ok()) return bytes.status();
  const absl::Duration duration = MendOggOpus(*bytes);
  if (duration == absl::ZeroDuration()) return absl::NotFoundError("it has no audio");
  const runtime::Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
  if (!file.valid() || ftruncate(file.get(), std::ssize(*bytes)) != 0)
    return runtime::SystemError(path);
  PENTONE_RETURN_IF_ERROR(runtime::WriteAll(file, *bytes, path));
  return duration;
}

}  // namespace

std::string RecordingId(const std::string& zone, const v1::Recording& recording, uint64_t number) {
  return absl::StrCat(
      zone, ".",
      absl::FormatTime(kIdTime, runtime::FromProto(recording.start_time()), absl::UTCTimeZone()),
      ".", recording.channel(), recording.direction() == v1::AudioFrame::RECEIVED ? ".rx" : ".tx",
      number);
}

absl::StatusOr<v1::Recording> ParseRecordingId(const std::string& id) {
  const std::vector<std::string> parts = absl::StrSplit(id, '.');
  const auto plain = [](char c) {
    return absl::ascii_isalnum(c) || c == '-' || c == '_' || c == '.';
  };
  absl::Time start;
  if (parts.size() != 5 || !std::ranges::all_of(id, plain) ||
      !absl::ParseTime("%Y-%m-%dT%H-%M-%E*SZ", parts[1] + "." + parts[2], &start, nullptr)) {
    return absl::NotFoundError(runtime::Quote(id) + " is not the id of a recording");
  }
  v1::Recording recording;
  recording.set_id(id);
  recording.set_channel(parts[3]);
  recording.set_direction(parts[4].starts_with("rx") ? v1::AudioFrame::RECEIVED
                                                     : v1::AudioFrame::TRANSMITTED);
  *recording.mutable_start_time() = runtime::ToProto(start);
  return recording;
}

fs::path Archive::PathOf(const std::string& id, const char* extension) const {
  return root_ / HourOf(id) / (id + extension);
}

std::vector<v1::Recording> Archive::Open() {
  std::vector<v1::Recording> unfinished;
  for (const fs::path& hour : Entries(root_)) List(hour.filename(), &unfinished);
  std::vector<v1::Recording> mended;
  for (v1::Recording& recording : unfinished) {
    if (Finish(recording, false).ok()) mended.push_back(recording);
  }
  return mended;
}

absl::Status Archive::Append(const std::string& id, const std::string& pages) {
  return AppendTo(PathOf(id, kUnfinished), pages);
}

absl::Status Archive::Finish(v1::Recording& recording, bool whole) {
  const fs::path draft = PathOf(recording.id(), kUnfinished);
  if (!whole) {
    const absl::StatusOr<absl::Duration> duration = Mend(draft);
    if (!duration.ok()) {
      unlink(draft.c_str());
      return duration.status();
    }
    *recording.mutable_duration() = runtime::ToProto(*duration);
  }
  std::error_code error;
  const auto bytes = static_cast<int64_t>(fs::file_size(draft, error));
  if (error || rename(draft.c_str(), PathOf(recording.id(), kFinished).c_str()) != 0)
    return runtime::SystemError(draft);
  Count(HourOf(recording.id()), bytes);
  return absl::OkStatus();
}

absl::StatusOr<v1::Recording> Archive::Read(const std::string& id) const {
  absl::StatusOr<v1::Recording> recording = ParseRecordingId(id);
  if (!recording.ok()) return recording;
  absl::StatusOr<std::string> bytes = runtime::ReadFile(PathOf(id, kFinished), kMaxFileBytes);
  if (absl::IsNotFound(bytes.status())) {
    return absl::NotFoundError("this zone has no recording " + id +
                               ": it may have passed `recordings.max_age` or `max_megabytes`");
  }
  if (!bytes.ok()) return bytes.status();
  recording->set_ogg(*std::move(bytes));
  return recording;
}

void Archive::Prune(const v1::RecordingSettings& limits, absl::Time now) {
  const absl::Time earliest = now - runtime::FromProto(limits.max_age());
  const auto most = static_cast<int64_t>(limits.max_megabytes() * kMegabyte);
  while (FindOldest() && (bytes_ > most || oldest_.front().start < earliest)) {
    const File& file = oldest_.front();
    if (unlink(PathOf(file.id, kFinished).c_str()) != 0 && errno != ENOENT) return;
    Count(HourOf(file.id), -file.bytes);
    oldest_.pop_front();
  }
}

bool Archive::FindOldest() {
  for (auto next = bytes_by_hour_.begin(); oldest_.empty() && next != bytes_by_hour_.end();) {
    const std::string hour = (next++)->first;
    oldest_ = List(hour);
    if (!oldest_.empty()) break;
    rmdir((root_ / hour).c_str());  // It stays if it has anything else.
    bytes_by_hour_.erase(hour);
  }
  return !oldest_.empty();
}

std::deque<Archive::File> Archive::List(const std::string& hour,
                                        std::vector<v1::Recording>* unfinished) {
  std::deque<File> files;
  int64_t total = 0;
  for (const fs::path& path : Entries(root_ / hour)) {
    const absl::StatusOr<v1::Recording> recording = ParseRecordingId(path.stem());
    std::error_code error;
    const auto bytes = static_cast<int64_t>(fs::file_size(path, error));
    if (!recording.ok() || error || HourOf(recording->id()) != hour) continue;
    if (path.extension() == kUnfinished && unfinished != nullptr) unfinished->push_back(*recording);
    if (path.extension() != kFinished) continue;
    files.push_back({recording->id(), runtime::FromProto(recording->start_time()), bytes});
    total += bytes;
  }
  std::ranges::sort(files, {}, &File::start);
  Count(hour, total - bytes_by_hour_[hour]);
  return files;
}

void Archive::Count(const std::string& hour, int64_t bytes) {
  bytes_by_hour_[hour] += bytes;
  bytes_ += bytes;
}

absl::Status Archive::CheckRoom(const v1::RecordingSettings& limits, bool by_writing) const {
  std::error_code error;
  fs::space_info space = fs::space(root_, error);
  if (error) space = fs::space(root_.parent_path(), error);
  if (!error && static_cast<double>(space.available) < limits.keep_free_megabytes() * kMegabyte) {
    return absl::ResourceExhaustedError(
        absl::StrFormat("%s: the disk is full, with less than %.0f MB free", root_.string(),
                        limits.keep_free_megabytes()));
  }
  if (!by_writing) return absl::OkStatus();
  const fs::path trial = root_ / "trial";
  absl::Status status = AppendTo(trial, std::string(16 << 10, '.'));
  unlink(trial.c_str());
  return status;
}

}  // namespace pentone::relay
