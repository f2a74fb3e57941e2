#include "site/time_of_day.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "runtime/field_limits.h"

namespace pentone::site {

absl::StatusOr<absl::TimeZone> LoadTimeZone(const std::string& name) {
  // Abseil also takes a path, and `localtime`, which would differ from host to host.
  const auto fits = [](char c) { return absl::ascii_isalnum(c) || absl::StrContains("/_+-", c); };
  absl::TimeZone zone;
  if (!name.empty() && absl::ascii_isupper(name[0]) && std::ranges::all_of(name, fits) &&
      absl::LoadTimeZone(name, &zone))
    return zone;
  return absl::InvalidArgumentError(runtime::Quote(name) +
                                    " is no time zone that this host knows, such as Europe/Berlin");
}

absl::StatusOr<int> ParseTimeOfDay(const std::string& text) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(text, absl::MaxSplits(':', 1));
  int hours = 0;
  int minutes = 0;
  if (std::ranges::all_of(parts.first + parts.second, absl::ascii_isdigit) &&
      parts.second.size() == 2 && absl::SimpleAtoi(parts.first, &hours) &&
      absl::SimpleAtoi(parts.second, &minutes) && hours < 24 && minutes < 60)
    return hours * 60 + minutes;
  return absl::InvalidArgumentError(runtime::Quote(text) +
                                    " is no time of day from 00:00 to 23:59");
}

absl::Time LastTimeAt(int minutes, absl::TimeZone zone, absl::Time now) {
  for (absl::CivilDay day = absl::ToCivilDay(now, zone) + 1;; --day) {
    const absl::Time time = absl::FromCivil(absl::CivilMinute(day) + minutes, zone);
    if (time <= now) return time;
  }
}

}  // namespace pentone::site
