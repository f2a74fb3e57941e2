#pragma once

#include <map>
#include <string>

#include "channels/repeater.h"
#include "core/rule_table.h"

namespace pentone::manager {

// The zone's repeaters, and the rules that open and close them.
class Repeaters {
 public:
  Repeaters(Context& context, RuleTable& rules, Points& points, const v1::ZoneCalls& saved);

  void Configure();
  void AddTo(v1::ZoneCalls& snapshot) const;

 private:
  Repeater& Add(const v1::RepeaterState& state);

  Context& context_;
  RuleTable& rules_;
  Points& points_;
  // One that has left the site stays, closed.
  std::map<std::string, Repeater> repeaters_;
};

}  // namespace pentone::manager
