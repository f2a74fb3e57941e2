#pragma once

#include <set>
#include <string>

#include "core/points.h"

namespace pentone::manager {

// The contacts that report faults to a zone, and the outputs that say that it has none.
class FaultContacts {
 public:
  FaultContacts(Context& context, Points& points, Faults& faults);

  void Configure();

 private:
  void SetHealthyPoints();

  Context& context_;
  Points& points_;
  Faults& faults_;
  // The faults that contacts have set.
  std::set<std::string> reported_;
  // Until it has run out, faults may have yet to show.
  runtime::Timer starting_;
  runtime::Timer soon_;
  Subscription point_changes_;
  Subscription fault_changes_;
};

}  // namespace pentone::manager
