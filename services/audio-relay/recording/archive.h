#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "pentone/v1/recording.pb.h"
#include "pentone/v1/site.pb.h"

namespace pentone::relay {

// A recording's id, which holds its channel, direction and start, and is the name of its file.
std::string RecordingId(const std::string& zone, const v1::Recording& recording, uint64_t number);
// What an id says. NOT_FOUND for any other text.
absl::StatusOr<v1::Recording> ParseRecordingId(const std::string& id);

// The recordings on disk, in a folder for each hour. It blocks, and is for one thread at a time.
class Archive {
 public:
  explicit Archive(std::filesystem::path root) : root_(std::move(root)) {}

  // Counts what is there, and returns the recordings that a stop had left unfinished, mended.
  std::vector<v1::Recording> Open();

  // Adds whole pages to an unfinished recording.
  absl::Status Append(const std::string& id, const std::string& pages);
  // Makes it available. `whole` says that it has all its pages; otherwise it is mended, and
  // `recording` gets its real duration. NOT_FOUND if nothing of it was written.
  absl::Status Finish(v1::Recording& recording, bool whole);

  absl::StatusOr<v1::Recording> Read(const std::string& id) const;

  // Deletes the oldest until the rest is within the limits.
  void Prune(const v1::RecordingSettings& limits, absl::Time now);
  // Says why nothing more should be written. With `by_writing` it tries it out.
  absl::Status CheckRoom(const v1::RecordingSettings& limits, bool by_writing) const;

 private:
  struct File {
    std::string id;
    absl::Time start;
    int64_t bytes;
  };

  std::filesystem::path PathOf(const std::string& id, const char* extension) const;
  // The finished recordings of an hour, oldest first. It corrects the hour's size.
  std::deque<File> List(const std::string& hour, std::vector<v1::Recording>* unfinished = nullptr);
  bool FindOldest();
  void Count(const std::string& hour, int64_t bytes);

  const std::filesystem::path root_;
  std::map<std::string, int64_t> bytes_by_hour_;
  int64_t bytes_ = 0;
  std::deque<File> oldest_;
};

}  // namespace pentone::relay
