#pragma once

#include <algorithm>

#include "absl/time/time.h"

namespace pentone::runtime {

// Allows so many things a second, and saves up to two seconds' worth for a burst.
class RateLimit {
 public:
  explicit RateLimit(int per_second) : cost_(absl::Seconds(1) / per_second) {}

  // `now` is a clock's Elapsed().
  bool Allow(absl::Duration now) {
    const absl::Duration paid_until = std::max(paid_until_, now - absl::Seconds(2)) + cost_;
    if (paid_until > now) return false;
    paid_until_ = paid_until;
    return true;
  }

 private:
  absl::Duration cost_;
  absl::Duration paid_until_ = -absl::InfiniteDuration();
};

}  // namespace pentone::runtime
