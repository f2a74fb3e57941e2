#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/context.h"

namespace pentone::manager {

// What is not working in a zone. A fault is listed at once, and journalled if it lasts 2 s, which
// spares the journal the moments in which processes find each other.
class Faults {
 public:
  explicit Faults(Context& context) : context_(context) {}

  // `what` names the thing, such as `audio-relay`. An empty `cause` clears its fault.
  void Set(const std::string& what, const std::string& cause, const std::string& channel = "");

  // Each as `what: cause`.
  std::vector<std::string> List() const;
  size_t count() const { return faults_.size(); }

 private:
  struct Fault {
    std::string cause;
    runtime::Timer grace;
  };

  void Journal(v1::Event::Type type, const std::string& detail, const std::string& channel);

  Context& context_;
  std::map<std::string, Fault> faults_;
};

}  // namespace pentone::manager
