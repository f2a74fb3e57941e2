#pragma once

#include <algorithm>
#include <functional>

#include "runtime/clock.h"

namespace pentone::runtime {

// How much work a program should shed to keep up. The level goes up by one for each period in which
// its loop hardly waited, and comes down more slowly once it has time to spare. It is 0 at first.
class Strain {
 public:
  static constexpr absl::Duration kPeriod = absl::Milliseconds(100);
  static constexpr int kPeriodsToRelax = 5;

  // `waited` is such as EventLoop::Waited().
  Strain(const Clock& clock, std::function<absl::Duration()> waited, int highest)
      : clock_(clock),
        waited_(std::move(waited)),
        highest_(highest),
        began_(clock.Elapsed()),
        waited_before_(waited_()) {}

  // To be called as work comes. Returns the level.
  int Update() {
    const absl::Duration length = clock_.Elapsed() - began_;
    if (length < kPeriod) return level_;
    began_ += length;
    const absl::Duration waited = waited_();
    const double spare = absl::FDivDuration(waited - std::exchange(waited_before_, waited), length);
    easy_ = spare > 0.25 ? easy_ + length : absl::ZeroDuration();
    const int64_t steps_down = absl::IDivDuration(easy_, kPeriodsToRelax * kPeriod, &easy_);
    level_ = static_cast<int>(
        std::clamp<int64_t>(level_ + (spare < 0.05 ? 1 : -steps_down), 0, highest_));
    return level_;
  }

 private:
  const Clock& clock_;
  std::function<absl::Duration()> waited_;
  const int highest_;
  absl::Duration began_;
  absl::Duration waited_before_;
  absl::Duration easy_;
  int level_ = 0;
};

}  // namespace pentone::runtime
