#include "announcements/fault_contacts.h"

#include "absl/strings/str_replace.h"
#include "runtime/names.h"

namespace pentone::manager {

FaultContacts::FaultContacts(Context& context, Points& points, Faults& faults)
    : context_(context),
      points_(points),
      faults_(faults),
      starting_(context.clock.After(absl::Seconds(3), [this] { SetHealthyPoints(); })),
      point_changes_(points.changed.Subscribe([this](const std::string&) { Configure(); })),
      fault_changes_(faults.changed.Subscribe([this] {
        soon_ = context_.clock.After(absl::ZeroDuration(), [this] { SetHealthyPoints(); });
      })) {
  SetHealthyPoints();
}

void FaultContacts::Configure() {
  std::set<std::string> gone = std::exchange(reported_, {});
  for (const v1::FaultInput& input : context_.config.site().announcements().fault_inputs()) {
    if (!points_.IsOn(input.point())) continue;
    const std::string what = "contact " + input.point();
    gone.erase(what);
    reported_.insert(what);
    faults_.SetNow(what, absl::StrReplaceAll(runtime::ShortName(input.kind()), {{"_", " "}}));
  }
  for (const std::string& what : gone) faults_.Set(what, "");
  soon_ = context_.clock.After(absl::ZeroDuration(), [this] { SetHealthyPoints(); });
}

void FaultContacts::SetHealthyPoints() {
  const bool healthy = !starting_.pending() && !faults_.AnyLasting();
  for (const std::string& id : context_.config.site().announcements().healthy_points()) {
    // Another zone's is not found.
    if (points_.IsOn(id) != healthy) points_.Set(id, healthy).IgnoreError();
  }
}

}  // namespace pentone::manager
