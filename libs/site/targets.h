#pragma once

// Where announcements play, and what a scenario has a line play.

#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "pentone/v1/site.pb.h"

namespace pentone::site {

// A site's channels, areas and groups by id. It needs the site, with its defaults, to stay as it
// is.
class Targets {
 public:
  using Ids = google::protobuf::RepeatedPtrField<std::string>;

  explicit Targets(const v1::Site& site);

  // Why an announcement cannot be addressed to it, if so.
  absl::Status Check(const std::string& target) const;
  // The channels that they stand for, with those joined to any. One that an area or a group has is
  // true.
  std::map<std::string, bool> Lines(const Ids& targets) const;
  // For each line, the index of the part that it follows.
  std::map<std::string, int> Parts(const v1::Scenario& scenario) const;

 private:
  std::map<std::string, bool> Named(const Ids& targets) const;
  // In the order of the site, itself among them.
  std::vector<std::string> JoinedTo(const std::string& line) const;

  std::map<std::string, const v1::Channel*> channels_;
  std::map<std::string, const v1::Area*> areas_;
  std::map<std::string, const v1::AreaGroup*> groups_;
  // By zone and name.
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> joined_;
};

// The message of the step that a part is at, so long into its scenario. Empty during its delay.
std::string MessageAt(const v1::Scenario::Part& part, absl::Duration elapsed);

bool HasLoudspeakers(const v1::Site& site);

}  // namespace pentone::site
