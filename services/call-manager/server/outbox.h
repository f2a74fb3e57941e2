#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "pentone/v1/call.pb.h"
#include "pentone/v1/event.pb.h"

struct sqlite3;

namespace pentone::manager {

// What a zone keeps on its own disk: its events until the journal has them, and its calls. Events
// are numbered from 1 without gaps. Not thread-safe.
class Outbox {
 public:
  // Events that the journal has are kept for readers of the zone, up to this many.
  static constexpr int64_t kDeliveredKept = 10'000;
  // Beyond this many, the oldest go even though the journal does not have them.
  static constexpr int64_t kMostKept = 1'000'000;

  // Opens or creates the file.
  static absl::StatusOr<Outbox> Open(const std::string& path, const std::string& zone);

  // The checkpoints from now on are this leader's own.
  void Lead(uint64_t epoch);
  // Stores what another call-manager has made, as Commit() does. A `checkpoint` that is null, or
  // no newer than its own, is passed over.
  absl::Status Copy(const std::vector<v1::Event>& events, const v1::Checkpoint* checkpoint);

  // Stores all of it or none, and returns once it would survive a power cut. Null `calls` leaves
  // the stored ones.
  absl::Status Commit(const std::vector<v1::Event>& events, const v1::ZoneCalls* calls,
                      const std::string& tone_cursor);

  // Up to `limit` events after number `after`, which is at least discarded().
  absl::StatusOr<std::vector<v1::Event>> Read(int64_t after, int limit) const;

  // The journal has every event up to this one. It is stored with the next commit; the journal
  // ignores what it is sent twice.
  void MarkDelivered(int64_t number) { delivered_ = std::max(delivered_, number); }

  int64_t last() const { return last_; }
  int64_t delivered() const { return delivered_; }
  // The number of the last event that is no longer kept.
  int64_t discarded() const { return discarded_; }
  // Different for every outbox.
  const std::string& id() const { return id_; }
  // The epoch in which its call-manager last led, or 0.
  uint64_t epoch() const { return epoch_; }
  // As last stored.
  const v1::Checkpoint& checkpoint() const { return checkpoint_; }

 private:
  Outbox() = default;
  void Load(const std::string& zone);
  absl::Status Store(const std::vector<v1::Event>& events, const v1::Checkpoint* checkpoint,
                     const std::string& tone_cursor);

  std::shared_ptr<sqlite3> db_;
  std::string path_;
  std::string id_;
  uint64_t epoch_ = 0;
  int64_t last_ = 0;
  int64_t delivered_ = 0;
  int64_t discarded_ = 0;
  v1::Checkpoint checkpoint_;
};

// Orders checkpoints by age.
using Version = std::pair<uint64_t, uint64_t>;
inline Version VersionOf(const v1::Checkpoint& checkpoint) {
  return {checkpoint.epoch(), checkpoint.sequence()};
}

// Whether all that happened up to `other` went into `checkpoint`.
bool GrewFrom(const v1::Checkpoint& checkpoint, const v1::Checkpoint& other);

}  // namespace pentone::manager
