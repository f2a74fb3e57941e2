#pragma once

// The speed dials, one at a time. They are part of the site, so each change is a revision.

#include <string>

#include "database.h"
#include "pentone/v1/config_store.pb.h"

namespace pentone::store {

absl::StatusOr<v1::SpeedDial> GetSpeedDial(Transaction& tx, const v1::GetSpeedDialRequest& request);
absl::StatusOr<v1::ListSpeedDialsResponse> ListSpeedDials(Transaction& tx,
                                                          const v1::ListSpeedDialsRequest& request);
absl::StatusOr<v1::SpeedDial> CreateSpeedDial(Transaction& tx,
                                              const v1::CreateSpeedDialRequest& request,
                                              const std::string& user);
absl::StatusOr<v1::SpeedDial> UpdateSpeedDial(Transaction& tx,
                                              const v1::UpdateSpeedDialRequest& request,
                                              const std::string& user);
absl::StatusOr<v1::Revision> DeleteSpeedDial(Transaction& tx,
                                             const v1::DeleteSpeedDialRequest& request,
                                             const std::string& user);

}  // namespace pentone::store
