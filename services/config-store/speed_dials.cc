#include "speed_dials.h"

#include <algorithm>

#include "revisions.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/telephone.h"

namespace pentone::store {
namespace {

v1::SpeedDial Tagged(v1::SpeedDial dial) {
  dial.set_etag(EtagOf(dial.number() + "\n" + dial.name()));
  return dial;
}

// Its place in the site's list. `etag` is checked if there is one.
absl::StatusOr<int> PlaceOf(const v1::Site& site, int entry, const std::string& etag = "") {
  const auto found = std::ranges::find(site.speed_dials(), entry, &v1::SpeedDial::entry);
  if (found == site.speed_dials().end())
    return absl::NotFoundError(absl::StrCat("speed dial ", entry, " is empty"));
  if (!etag.empty() && etag != Tagged(*found).etag()) {
    return absl::AbortedError(
        absl::StrCat("speed dial ", entry, " has changed since it was read: read it again"));
  }
  return static_cast<int>(found - site.speed_dials().begin());
}

absl::StatusOr<v1::SpeedDial> ReadSpeedDial(Transaction& tx, int entry, int64_t revision) {
  const absl::StatusOr<StoredSite> stored = ReadSite(tx, revision);
  if (!stored.ok()) return stored.status();
  const absl::StatusOr<int> place = PlaceOf(stored->site, entry);
  if (!place.ok()) return place.status();
  return Tagged(stored->site.speed_dials(*place));
}

absl::Status CheckDialable(const v1::SpeedDial& dial) {
  const absl::Status status = site::ParseNumber(dial.number()).status();
  return status.ok() ? status : runtime::Within("speed_dial.number", status);
}

absl::Status MergeSpeedDial(const v1::UpdateSpeedDialRequest& request, v1::SpeedDial& stored) {
  const v1::SpeedDial& given = request.speed_dial();
  if (request.update_mask().paths().empty()) {
    stored.set_number(given.number());
    if (!given.name().empty()) stored.set_name(given.name());
  }
  for (const std::string& path : request.update_mask().paths()) {
    if (path != "number" && path != "name" && path != "*") {
      return absl::InvalidArgumentError("update_mask: " + runtime::Quote(path) +
                                        " is not one of number and name");
    }
    if (path != "name") stored.set_number(given.number());
    if (path != "number") stored.set_name(given.name());
  }
  return CheckDialable(stored);
}

}  // namespace

absl::StatusOr<v1::SpeedDial> GetSpeedDial(Transaction& tx,
                                           const v1::GetSpeedDialRequest& request) {
  return ReadSpeedDial(tx, request.entry(), 0);
}

absl::StatusOr<v1::ListSpeedDialsResponse> ListSpeedDials(Transaction& tx,
                                                          const v1::ListSpeedDialsRequest&) {
  const StoredSite stored = ReadSite(tx).value_or(StoredSite());
  v1::ListSpeedDialsResponse response;
  for (const v1::SpeedDial& dial : stored.site.speed_dials())
    *response.add_speed_dials() = Tagged(dial);
  std::ranges::sort(*response.mutable_speed_dials(), {}, &v1::SpeedDial::entry);
  return response;
}

absl::StatusOr<v1::SpeedDial> CreateSpeedDial(Transaction& tx,
                                              const v1::CreateSpeedDialRequest& request,
                                              const std::string& user) {
  const int entry = request.speed_dial().entry();
  const auto revision = Revise(
      tx, {user, absl::StrCat("Add speed dial ", entry), request.request_id()},
      [&](v1::Site& site, int64_t next) -> absl::StatusOr<bool> {
        if (next == 1)
          return absl::FailedPreconditionError("there is no site yet: apply one first");
        if (PlaceOf(site, entry).ok())
          return absl::AlreadyExistsError(absl::StrCat("speed dial ", entry, " exists already"));
        PENTONE_RETURN_IF_ERROR(CheckDialable(request.speed_dial()));
        v1::SpeedDial& dial = *site.add_speed_dials() = request.speed_dial();
        dial.clear_etag();
        dial.DiscardUnknownFields();
        std::ranges::sort(*site.mutable_speed_dials(), {}, &v1::SpeedDial::entry);
        return true;
      });
  if (!revision.ok()) return revision.status();
  return ReadSpeedDial(tx, entry, revision->number());
}

absl::StatusOr<v1::SpeedDial> UpdateSpeedDial(Transaction& tx,
                                              const v1::UpdateSpeedDialRequest& request,
                                              const std::string& user) {
  const int entry = request.speed_dial().entry();
  const auto revision =
      Revise(tx, {user, absl::StrCat("Change speed dial ", entry), request.request_id()},
             [&](v1::Site& site, int64_t) -> absl::StatusOr<bool> {
               const absl::StatusOr<int> place = PlaceOf(site, entry, request.speed_dial().etag());
               if (!place.ok()) return place.status();
               const v1::SpeedDial before = site.speed_dials(*place);
               PENTONE_RETURN_IF_ERROR(MergeSpeedDial(request, *site.mutable_speed_dials(*place)));
               return !site::Same(before, site.speed_dials(*place));
             });
  if (!revision.ok()) return revision.status();
  return ReadSpeedDial(tx, entry, revision->number());
}

absl::StatusOr<v1::Revision> DeleteSpeedDial(Transaction& tx,
                                             const v1::DeleteSpeedDialRequest& request,
                                             const std::string& user) {
  return Revise(tx,
                {user, absl::StrCat("Remove speed dial ", request.entry()), request.request_id()},
                [&](v1::Site& site, int64_t) -> absl::StatusOr<bool> {
                  const absl::StatusOr<int> place = PlaceOf(site, request.entry(), request.etag());
                  if (!place.ok()) return place.status();
                  site.mutable_speed_dials()->DeleteSubrange(*place, 1);
                  return true;
                });
}

}  // namespace pentone::store
