#pragma once

// The admin's view of the site: YAML without subscribers. These may take long, and are safe on any
// thread.

#include <string>

#include "directory.h"
#include "page.pb.h"

namespace pentone::console {

// Reads `text` into `site`, and says what is wrong with it in a site that has this directory.
// Returns whether it is valid.
bool CheckSiteText(const std::string& text, const Directory& directory, v1::Site& site,
                   wire::SiteCheck& check);

// Lists what would change if `wanted` replaced the current site.
void AddChanges(const v1::GetSiteResponse& current, const v1::Site& wanted, wire::SiteCheck& check);

}  // namespace pentone::console
