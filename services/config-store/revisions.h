#pragma once

// The history of the site. Every change of configuration goes through Revise().

#include <functional>
#include <string>

#include "database.h"
#include "pentone/v1/config_store.pb.h"

namespace pentone::store {

// A revision and its site, without subscribers. Number 0 stands for the time before the first.
struct StoredSite {
  v1::Revision revision;
  v1::Site site;
};

// Revision `number`, or the current one for 0. NOT_FOUND if there is none.
absl::StatusOr<StoredSite> ReadSite(Transaction& tx, int64_t number = 0);

// For a part of the site, from all that it holds.
std::string EtagOf(const std::string& contents);

// The number of the revision with this etag, or 0.
int64_t RevisionWithEtag(Transaction& tx, const std::string& etag);

// ABORTED if anybody but `user` has made a revision after that one.
absl::Status CheckOnlyOwnChanges(Transaction& tx, int64_t since, const std::string& user);

absl::StatusOr<v1::ListRevisionsResponse> ListRevisions(Transaction& tx,
                                                        const v1::ListRevisionsRequest& request);

// Who asks for a change, and on what terms.
struct Change {
  std::string user;
  std::string comment;
  std::string request_id;
  // If set, that of the revision to be replaced.
  std::string etag;
};

// Changes `site` in place, and writes subscribers as of revision `next`. Returns whether anything
// changed.
using Edit = std::function<absl::StatusOr<bool>(v1::Site& site, int64_t next)>;

// Makes the next revision and journals it. Returns the revision that the change led to, also if it
// had been made before or changes nothing.
absl::StatusOr<v1::Revision> Revise(Transaction& tx, const Change& change, const Edit& edit);

}  // namespace pentone::store
