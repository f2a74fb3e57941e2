#include "links/intruders.h"

#include "absl/strings/str_cat.h"

namespace pentone::manager {

constexpr int kIntrudersAtOnce = 10;

void Intruders::Report(const links::Intrusion& intrusion) {
  Tally& tally = tallies_[intrusion.reason];
  if (tally.recent == 0) AwaitMinute(intrusion.reason);
  if (tally.recent < kIntrudersAtOnce) {
    ++tally.recent;
    return Journal(intrusion.reason, intrusion.detail);
  }
  ++tally.held;
  tally.detail = intrusion.detail;
}

void Intruders::AwaitMinute(const std::string& reason) {
  Tally& tally = tallies_[reason];
  tally.minute = context_.clock.After(absl::Minutes(1), [this, reason, &tally] {
    if (const int held = std::exchange(tally.held, 0); held > 0) {
      Journal(reason, absl::StrCat(tally.detail, " (", held, " in the last minute)"));
    } else if (--tally.recent == 0) {
      return;
    }
    AwaitMinute(reason);
  });
}

void Intruders::Journal(const std::string& reason, const std::string& detail) {
  v1::Event event;
  event.set_reason(reason);
  event.set_detail(detail);
  context_.Record(v1::Event::LINK_INTRUDER, std::move(event));
}

}  // namespace pentone::manager
