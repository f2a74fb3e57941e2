#pragma once

// The scenarios, one at a time. They are part of the site, so each change is a revision.

#include <string>

#include "database.h"
#include "pentone/v1/config_store.pb.h"

namespace pentone::store {

absl::StatusOr<v1::Scenario> GetScenario(Transaction& tx, const v1::GetScenarioRequest& request);
absl::StatusOr<v1::ListScenariosResponse> ListScenarios(Transaction& tx,
                                                        const v1::ListScenariosRequest& request);
absl::StatusOr<v1::Scenario> CreateScenario(Transaction& tx,
                                            const v1::CreateScenarioRequest& request,
                                            const std::string& user);
absl::StatusOr<v1::Scenario> UpdateScenario(Transaction& tx,
                                            const v1::UpdateScenarioRequest& request,
                                            const std::string& user);
absl::StatusOr<v1::Revision> DeleteScenario(Transaction& tx,
                                            const v1::DeleteScenarioRequest& request,
                                            const std::string& user);

}  // namespace pentone::store
