#pragma once

// What the parts of Validate() share. For libs/site alone.

#include <set>
#include <string>
#include <vector>

#include "pentone/v1/site.pb.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/messages.h"

namespace pentone::site {

// Collects a site's problems, at most one for each field.
class Findings {
 public:
  template <class... Parts>
  void Add(const std::string& field, const Parts&... parts) {
    if (fields_.insert(field).second) problems_.push_back({field, absl::StrCat(parts...)});
  }

  // Returns whether the status is OK.
  bool Check(const std::string& field, const absl::Status& status) {
    if (!status.ok()) Add(field, status.message());
    return status.ok();
  }

  bool Has(const std::string& field) const { return fields_.contains(field); }
  std::vector<runtime::Problem> Take() { return std::move(problems_); }

 private:
  std::set<std::string> fields_;
  std::vector<runtime::Problem> problems_;
};

inline std::string Item(const std::string& list, int index) {
  return absl::StrCat(list, "[", index, "]");
}

// Each takes the site with its defaults.
void CheckAlarms(const v1::Site& site, Findings& findings);
void CheckAnnouncements(const v1::Site& site, Findings& findings);
void CheckCalls(const v1::Site& site, Findings& findings);
void CheckChannelTies(const v1::Site& site, Findings& findings);
void CheckRadios(const v1::Site& site, Findings& findings);
void CheckTelephones(const v1::Site& site, Findings& findings);
// These two are for a valid site.
void WarnOfAnnouncements(const v1::Site& site, const MessageLengths& recorded, Findings& findings);
void WarnOfTelephones(const v1::Site& site, Findings& findings);

}  // namespace pentone::site
