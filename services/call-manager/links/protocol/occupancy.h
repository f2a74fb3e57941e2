#pragma once

#include <deque>
#include <map>

#include "links/protocol/settings.h"
#include "pentone/v1/link.pb.h"

namespace pentone::links {

inline bool operator==(const v1::Station& a, const v1::Station& b) {
  return a.zone() == b.zone() && a.name() == b.name();
}

// What a node has lately heard on each channel, its own frames included.
class Occupancy {
 public:
  explicit Occupancy(const Settings& settings) : settings_(settings) {}

  void Note(const v1::LinkFrame& frame, int64_t slot);
  // That attempt is over, so its channel is free at once.
  void Forget(int channel, uint64_t token);

  // Valid frames were heard in more than 15 % of its last slots.
  bool Busy(int channel, int64_t slot) const;
  // It is busy, or a set-up frame has just named it; and not by a link that `wanted` would end.
  // `token` is that of the caller's own attempt.
  bool Taken(int channel, int64_t slot, const v1::Link& wanted, uint64_t token) const;

 private:
  struct Heard {
    int64_t slot;
    uint64_t token;
  };
  struct Use {
    uint64_t token = 0;
    v1::Station from;
    v1::Station to;
    v1::Priority priority = v1::PRIORITY_UNSPECIFIED;

    void Take(const v1::LinkFrame& frame);
    bool GivesWayTo(const v1::Link& wanted) const;
  };
  struct Channel {
    std::deque<Heard> heard;
    Use used_by;
    Use named_by;
    int64_t named_until = -1;
    uint64_t forgotten = 0;
  };

  const Settings& settings_;
  std::map<int, Channel> channels_;
};

}  // namespace pentone::links
