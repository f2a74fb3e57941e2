#include "core/calendar.h"

#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/time_of_day.h"

namespace pentone::manager {

// What was due longer ago than this is out of date.
constexpr absl::Duration kCatchUp = absl::Minutes(10);

Calendar::Calendar(Context& context, Faults& faults, const v1::ZoneCalls& saved)
    : context_(context),
      faults_(faults),
      done_until_(saved.has_calendar_time() ? runtime::FromProto(saved.calendar_time())
                                            : context.clock.Now()),
      // What is caught up with needs its channels.
      timer_(context.clock.After(absl::Seconds(1), [this] { Tick(); })) {}

void Calendar::Configure() {
  const absl::StatusOr<absl::TimeZone> zone =
      site::LoadTimeZone(context_.config.site().time_zone());
  zone_ = zone.value_or(absl::UTCTimeZone());
  faults_.Set("time zone", runtime::MessageOf(zone.status()));
}

absl::Time Calendar::LastAt(const std::string& time) const {
  return site::LastTimeAt(*site::ParseTimeOfDay(time), zone_, context_.clock.Now());
}

void Calendar::Tick() {
  const absl::Time now = context_.clock.Now();
  const absl::Duration into = (now - absl::UnixEpoch()) % absl::Minutes(1);
  timer_ = context_.clock.After(absl::Minutes(1) - into, [this] { Tick(); });
  // A clock that was set back a little must not have anything happen twice.
  if (now < done_until_ && done_until_ - now < kCatchUp) return;
  minute.Emit(std::max(std::exchange(done_until_, now), now - kCatchUp));
}

void Calendar::AddTo(v1::ZoneCalls& snapshot) const {
  *snapshot.mutable_calendar_time() = runtime::ToProto(done_until_);
}

}  // namespace pentone::manager
