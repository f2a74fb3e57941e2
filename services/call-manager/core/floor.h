#pragma once

#include <functional>
#include <list>
#include <string>

#include "pentone/v1/priority.pb.h"

namespace pentone::manager {

class Floor;

// Who wants a floor, and how to tell them what becomes of it.
struct Holder {
  v1::Priority priority = v1::PRIORITY_NORMAL;
  // For the loser and the journal, such as `desk main`.
  std::string name;
  // Optional. Runs when a claim that had to wait gets the floor.
  std::function<void()> on_granted;
  // Optional. Runs when a higher priority has taken the floor; the claim is then void.
  std::function<void(const std::string& by)> on_preempted;
  // Somebody is talking, and it is no code or beep.
  bool speech = false;
  // Orders those of one priority, on a loudspeaker line. A higher one takes the floor.
  int rank = 0;
};

// The floor, or a place in its queue, until it is destroyed or replaced. It must not outlive the
// floor. Callbacks of other claims may run while it is made or released, and its own never do.
class Claim {
 public:
  Claim() = default;
  Claim(Claim&& other) noexcept { *this = std::move(other); }
  Claim& operator=(Claim&& other) noexcept;
  ~Claim() { Release(); }

  void Release();
  bool granted() const;
  // It has the floor or is waiting for it.
  bool live() const;

 private:
  friend class Floor;

  Floor* floor_ = nullptr;
  uint64_t id_ = 0;
};

// Decides who has one thing, such as a channel's transmitter. A higher priority takes it; an equal
// one waits. Waiters are served by priority, then by arrival. Not thread-safe.
class Floor {
 public:
  [[nodiscard]] Claim Request(Holder holder);

  // Null when it is free.
  const Holder* holder() const { return queue_.empty() ? nullptr : &queue_.front().holder; }
  // Whether a request would be granted at once.
  bool WouldGrant(v1::Priority priority) const {
    return queue_.empty() || priority > holder()->priority;
  }

 private:
  friend class Claim;
  struct Entry {
    uint64_t id;
    Holder holder;
  };

  void Release(uint64_t id);

  // The first has the floor.
  std::list<Entry> queue_;
  uint64_t last_id_ = 0;
};

}  // namespace pentone::manager
