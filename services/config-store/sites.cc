#include "sites.h"

#include "messages.h"
#include "revisions.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/validate.h"
#include "subscribers.h"
#include "zones.h"

namespace pentone::store {
namespace {

absl::StatusOr<bool> ReplaceSite(Transaction& tx, v1::Site& stored, v1::Site wanted, int64_t next) {
  PENTONE_RETURN_IF_ERROR(runtime::ToStatus(site::Validate(wanted)));
  const bool directory_changed = ReplaceSubscribers(tx, wanted.subscribers(), next);
  wanted.clear_subscribers();
  for (v1::SpeedDial& dial : *wanted.mutable_speed_dials()) dial.clear_etag();
  for (v1::Scenario& scenario : *wanted.mutable_scenarios()) scenario.clear_etag();
  return !site::Same(std::exchange(stored, wanted), wanted) || directory_changed;
}

}  // namespace

absl::StatusOr<v1::GetSiteResponse> GetSite(Transaction& tx, const v1::GetSiteRequest& request) {
  absl::StatusOr<StoredSite> stored = ReadSite(tx, request.revision());
  if (!stored.ok()) return stored.status();
  v1::GetSiteResponse response;
  *response.mutable_revision() = stored->revision;
  *response.mutable_addresses() = ReadAddresses(tx, stored->site);
  *response.mutable_site() = std::move(stored->site);
  if (request.with_subscribers()) {
    *response.mutable_site()->mutable_subscribers() =
        ReadSubscribers(tx, stored->revision.number());
  }
  return response;
}

absl::StatusOr<v1::Revision> ApplySite(Transaction& tx, const v1::ApplySiteRequest& request,
                                       const std::string& user) {
  if (request.keep_subscribers() && !request.site().subscribers().empty()) {
    return absl::InvalidArgumentError(
        "the site has subscribers, but the stored ones are to be kept");
  }
  return Revise(tx, {user, request.comment(), request.request_id(), request.etag()},
                [&](v1::Site& stored, int64_t next) -> absl::StatusOr<bool> {
                  if (request.edited_from() != 0)
                    PENTONE_RETURN_IF_ERROR(CheckOnlyOwnChanges(tx, request.edited_from(), user));
                  v1::Site wanted = request.site();
                  if (request.keep_subscribers()) {
                    *wanted.mutable_subscribers() = ReadSubscribers(tx, next);
                    if (wanted.speed_dials().empty())
                      *wanted.mutable_speed_dials() = stored.speed_dials();
                  }
                  return ReplaceSite(tx, stored, std::move(wanted), next);
                });
}

absl::StatusOr<v1::Revision> RollbackSite(Transaction& tx, const v1::RollbackSiteRequest& request,
                                          const std::string& user) {
  const std::string comment = absl::StrCat("Roll back to revision ", request.revision());
  return Revise(tx, {user, comment, request.request_id(), request.etag()},
                [&](v1::Site& stored, int64_t next) -> absl::StatusOr<bool> {
                  absl::StatusOr<StoredSite> old = ReadSite(tx, request.revision());
                  if (!old.ok()) return old.status();
                  *old->site.mutable_subscribers() = ReadSubscribers(tx, request.revision());
                  return ReplaceSite(tx, stored, std::move(old->site), next);
                });
}

absl::StatusOr<v1::WatchSiteResponse> SiteUpdate(Transaction& tx,
                                                 const v1::WatchSiteRequest& request) {
  absl::StatusOr<StoredSite> stored = ReadSite(tx);
  if (!stored.ok()) return stored.status();
  v1::WatchSiteResponse update;
  *update.mutable_revision() = stored->revision;
  *update.mutable_addresses() = ReadAddresses(tx, stored->site);
  *update.mutable_site() = std::move(stored->site);
  *update.mutable_message_audio() = ListMessageAudio(tx, {})->message_audio();
  if (request.with_subscribers()) {
    const int64_t since = RevisionWithEtag(tx, request.etag());
    update.set_reset_subscribers(since == 0);
    *update.mutable_subscribers() = ReadSubscribers(tx, update.revision().number(), since);
    for (std::string& number : DeletedSubscribers(tx, update.revision().number(), since)) {
      update.add_deleted_subscribers(std::move(number));
    }
  }
  return update;
}

std::string SiteVersion(Transaction& tx) {
  return tx
      .Row(absl::StrCat(
          "SELECT (SELECT etag FROM revisions ORDER BY number DESC LIMIT 1) || "
          "(SELECT md5(coalesce(string_agg(etag, '' ORDER BY id), '')) FROM message_audio) || "
          "(SELECT md5(coalesce(string_agg(a::text, '' ORDER BY zone), '')) FROM (",
          kAddressesQuery, ") a)"))[0]
      .c_str();
}

}  // namespace pentone::store
