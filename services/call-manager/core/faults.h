#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/context.h"

namespace pentone::manager {

// What is not working in a zone. A fault is in List() at once. If it lasts 2 s it is journalled and
// put before the desks, which spares both the moments in which processes find each other.
class Faults {
 public:
  Faults(Context& context, const v1::ZoneCalls& saved);

  // `what` names the thing, such as `audio-relay`. An empty `cause` clears its fault.
  void Set(const std::string& what, const std::string& cause, const std::string& channel = "");
  // The same for one that counts however short it is.
  void SetNow(const std::string& what, const std::string& cause);
  // A desk has seen them. `about` says who.
  void Silence(const v1::Event& about);

  // Each as `what: cause`.
  std::vector<std::string> List() const;
  size_t count() const { return faults_.size(); }
  bool AnyLasting() const;
  void AddTo(v1::ZoneCalls& snapshot) const;

  // AnyLasting() may have changed.
  Signal<> changed;

 private:
  struct Fault {
    std::string cause;
    runtime::Timer grace;
  };

  void Raise(const std::string& what, const std::string& channel);
  void Show(const std::string& what);
  void ShowCleared(const std::string& what);
  void Journal(v1::Event::Type type, const std::string& detail, const std::string& channel);

  Context& context_;
  std::map<std::string, Fault> faults_;
  // What desks list.
  std::map<std::string, v1::Fault> shown_;
  runtime::Timer recount_;
};

}  // namespace pentone::manager
