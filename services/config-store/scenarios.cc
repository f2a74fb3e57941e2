#include "scenarios.h"

#include <algorithm>

#include "revisions.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/validate.h"

namespace pentone::store {
namespace {

v1::Scenario WithEtag(v1::Scenario scenario) {
  scenario.set_etag(EtagOf(scenario.SerializeAsString()));
  return scenario;
}

// Its place in the site's list. `etag` is checked if there is one.
absl::StatusOr<int> PlaceOfScenario(const v1::Site& site, const std::string& id,
                                    const std::string& etag = "") {
  const auto found = std::ranges::find(site.scenarios(), id, &v1::Scenario::id);
  if (found == site.scenarios().end())
    return absl::NotFoundError("the site has no scenario " + runtime::Quote(id));
  if (!etag.empty() && etag != WithEtag(*found).etag())
    return absl::AbortedError("scenario " + id + " has changed since it was read: read it again");
  return static_cast<int>(found - site.scenarios().begin());
}

absl::StatusOr<v1::Scenario> ReadScenario(Transaction& tx, const std::string& id,
                                          int64_t revision) {
  const absl::StatusOr<StoredSite> stored = ReadSite(tx, revision);
  if (!stored.ok()) return stored.status();
  const absl::StatusOr<int> place = PlaceOfScenario(stored->site, id);
  if (!place.ok()) return place.status();
  return WithEtag(stored->site.scenarios(*place));
}

// `choose` gives the place in the site that the scenario goes into.
absl::StatusOr<v1::Scenario> PutScenario(
    Transaction& tx, const Change& change, v1::Scenario wanted,
    const std::function<absl::StatusOr<int>(v1::Site&)>& choose) {
  wanted.clear_etag();
  wanted.DiscardUnknownFields();
  const auto revision =
      Revise(tx, change, [&](v1::Site& site, int64_t next) -> absl::StatusOr<bool> {
        if (next == 1)
          return absl::FailedPreconditionError("there is no site yet: apply one first");
        const absl::StatusOr<int> place = choose(site);
        if (!place.ok()) return place.status();
        const v1::Scenario before = std::exchange(*site.mutable_scenarios(*place), wanted);
        PENTONE_RETURN_IF_ERROR(runtime::ToStatus(site::Validate(site)));
        return !site::Same(before, wanted);
      });
  if (!revision.ok()) return revision.status();
  return ReadScenario(tx, wanted.id(), revision->number());
}

}  // namespace

absl::StatusOr<v1::Scenario> GetScenario(Transaction& tx, const v1::GetScenarioRequest& request) {
  return ReadScenario(tx, request.id(), 0);
}

absl::StatusOr<v1::ListScenariosResponse> ListScenarios(Transaction& tx,
                                                        const v1::ListScenariosRequest&) {
  const StoredSite stored = ReadSite(tx).value_or(StoredSite());
  v1::ListScenariosResponse response;
  for (const v1::Scenario& scenario : stored.site.scenarios())
    *response.add_scenarios() = WithEtag(scenario);
  return response;
}

absl::StatusOr<v1::Scenario> CreateScenario(Transaction& tx,
                                            const v1::CreateScenarioRequest& request,
                                            const std::string& user) {
  const std::string& id = request.scenario().id();
  return PutScenario(tx, {user, "Add scenario " + id, request.request_id()}, request.scenario(),
                     [&](v1::Site& site) -> absl::StatusOr<int> {
                       if (PlaceOfScenario(site, id).ok())
                         return absl::AlreadyExistsError("scenario " + id + " exists already");
                       site.add_scenarios();
                       return site.scenarios_size() - 1;
                     });
}

absl::StatusOr<v1::Scenario> UpdateScenario(Transaction& tx,
                                            const v1::UpdateScenarioRequest& request,
                                            const std::string& user) {
  const v1::Scenario& wanted = request.scenario();
  return PutScenario(
      tx, {user, "Change scenario " + wanted.id(), request.request_id()}, wanted,
      [&](const v1::Site& site) { return PlaceOfScenario(site, wanted.id(), wanted.etag()); });
}

absl::StatusOr<v1::Revision> DeleteScenario(Transaction& tx,
                                            const v1::DeleteScenarioRequest& request,
                                            const std::string& user) {
  return Revise(
      tx, {user, "Remove scenario " + request.id(), request.request_id()},
      [&](v1::Site& site, int64_t) -> absl::StatusOr<bool> {
        const absl::StatusOr<int> place = PlaceOfScenario(site, request.id(), request.etag());
        if (!place.ok()) return place.status();
        for (const v1::AlarmInput& input : site.announcements().inputs()) {
          if (input.scenario() == request.id())
            return absl::FailedPreconditionError("the alarm input " + input.point() + " starts it");
        }
        site.mutable_scenarios()->DeleteSubrange(*place, 1);
        return true;
      });
}

}  // namespace pentone::store
