#pragma once

#include <string>

#include "core/faults.h"

namespace pentone::manager {

// The time of day in the site's time zone. It follows a clock that is set.
class Calendar {
 public:
  Calendar(Context& context, Faults& faults, const v1::ZoneCalls& saved);

  void Configure();
  // When the clocks last showed this valid `HH:MM`.
  absl::Time LastAt(const std::string& time) const;
  void AddTo(v1::ZoneCalls& snapshot) const;

  // At each full minute. Takes the time up to which it was last emitted, which after a restart may
  // be 10 minutes ago.
  Signal<absl::Time> minute;

 private:
  void Tick();

  Context& context_;
  Faults& faults_;
  absl::TimeZone zone_;
  absl::Time done_until_;
  runtime::Timer timer_;
};

}  // namespace pentone::manager
