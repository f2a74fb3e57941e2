#pragma once

#include <map>
#include <string>

#include "core/context.h"
#include "links/protocol/seal.h"

namespace pentone::manager {

// Journals refused frames. A flood of one reason is cut to ten, and then to one a minute that
// counts the others.
class Intruders {
 public:
  explicit Intruders(Context& context) : context_(context) {}

  void Report(const links::Intrusion& intrusion);

 private:
  struct Tally {
    // Reports that no quiet minute has yet made up for.
    int recent = 0;
    int held = 0;
    std::string detail;
    runtime::Timer minute;
  };

  void Journal(const std::string& reason, const std::string& detail);
  void AwaitMinute(const std::string& reason);

  Context& context_;
  std::map<std::string, Tally> tallies_;
};

}  // namespace pentone::manager
