#pragma once

// Times of day in the site's time zone.

#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace pentone::site {

absl::StatusOr<absl::TimeZone> LoadTimeZone(const std::string& name);

// `HH:MM`, as the minutes after midnight.
absl::StatusOr<int> ParseTimeOfDay(const std::string& text);

// When the clocks last showed that time, at or before `now`. One that daylight saving skips comes
// with the change, and one that it repeats counts only the first time.
absl::Time LastTimeAt(int minutes, absl::TimeZone zone, absl::Time now);

}  // namespace pentone::site
