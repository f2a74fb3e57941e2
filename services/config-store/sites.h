#pragma once

// The site as a whole.

#include <string>

#include "database.h"
#include "pentone/v1/config_store.pb.h"

namespace pentone::store {

absl::StatusOr<v1::GetSiteResponse> GetSite(Transaction& tx, const v1::GetSiteRequest& request);
absl::StatusOr<v1::Revision> ApplySite(Transaction& tx, const v1::ApplySiteRequest& request,
                                       const std::string& user);
absl::StatusOr<v1::Revision> RollbackSite(Transaction& tx, const v1::RollbackSiteRequest& request,
                                          const std::string& user);

// What takes a reader from the revision with the request's etag to the current one.
absl::StatusOr<v1::WatchSiteResponse> SiteUpdate(Transaction& tx,
                                                 const v1::WatchSiteRequest& request);

// Differs after any change to the site or the addresses. Empty before the first revision.
std::string SiteVersion(Transaction& tx);

}  // namespace pentone::store
