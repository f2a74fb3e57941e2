#pragma once

#include <map>
#include <string>

#include "absl/time/time.h"
#include "pentone/v1/call.pb.h"
#include "site/config.h"

namespace pentone::manager {

// Which profile each desk works by. No zone owns a desk, so each keeps the latest choice it has
// seen.
class Profiles {
 public:
  explicit Profiles(const site::Config& config) : config_(config) {}

  // Returns whether any was news.
  bool Merge(const v1::ZoneCalls& zone);
  // It replaces the known choice, even one stamped by a clock that is ahead of `now`.
  void Choose(const std::string& desk, const std::string& profile, absl::Time now);

  // An empty one for a desk that uses none, or whose choice has left the site.
  const v1::Profile& Of(const std::string& desk) const;

  void AddTo(v1::ZoneCalls& snapshot) const;

 private:
  const site::Config& config_;
  std::map<std::string, v1::ProfileChoice> choices_;
};

// The desk with the channels that it shows under the profile.
v1::Desk UnderProfile(const v1::Desk& desk, const v1::Profile& profile);

}  // namespace pentone::manager
