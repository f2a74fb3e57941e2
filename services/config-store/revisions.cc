#include "revisions.h"

#include "absl/strings/numbers.h"
#include "journal.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "runtime/tokens.h"
#include "site/config.h"
#include "site/diff.h"

namespace pentone::store {
namespace {

constexpr char kRevisionColumns[] =
    "number, etag, (extract(epoch FROM create_time) * 1000000)::bigint, user_name, comment";

v1::Revision ToRevision(const pqxx::row& row) {
  v1::Revision revision;
  revision.set_number(row[0].as<int64_t>());
  revision.set_etag(row[1].c_str());
  *revision.mutable_create_time() = runtime::ToProto(absl::FromUnixMicros(row[2].as<int64_t>()));
  revision.set_user(row[3].c_str());
  revision.set_comment(row[4].c_str());
  return revision;
}

constexpr size_t kMaxChangeLines = 20;
constexpr size_t kMaxChangeBytes = 150;

// A few of the subscribers that the revision added, changed or removed, and how many there are.
std::vector<std::string> DirectoryChanges(Transaction& tx, int64_t revision) {
  std::vector<std::string> lines;
  const pqxx::result rows = tx.Run(R"sql(
    SELECT number, max(name) FILTER (WHERE removed = $1), max(name) FILTER (WHERE added = $1), count(*) OVER ()
    FROM subscribers WHERE added = $1 OR removed = $1 GROUP BY number ORDER BY number LIMIT 5)sql",
                                   revision);
  for (const pqxx::row& row : rows) {
    const bool changed = !row[1].is_null() && !row[2].is_null();
    lines.push_back(absl::StrCat(changed            ? "~"
                                 : row[1].is_null() ? "+"
                                                    : "-",
                                 " subscribers[", row[0].c_str(), "]: ", row[1].c_str(),
                                 changed ? " -> " : "", row[2].c_str()));
  }
  const int64_t more = rows.empty() ? 0 : rows[0][3].as<int64_t>() - std::ssize(rows);
  if (more > 0) lines.push_back(absl::StrCat("and ", more, " more subscribers"));
  return lines;
}

absl::Status JournalRevision(Transaction& tx, const v1::Revision& revision,
                             const std::vector<std::string>& site_changes) {
  v1::AppendEventsRequest request;
  v1::Event& event = *request.add_events();
  event.set_id(revision.etag());
  event.set_type(v1::Event::SITE_CHANGED);
  *event.mutable_time() = revision.create_time();
  event.set_revision(revision.number());
  event.set_user(revision.user());
  event.set_detail(revision.comment());
  std::vector<std::string> lines = DirectoryChanges(tx, revision.number());
  lines.insert(lines.end(), site_changes.begin(), site_changes.end());
  if (lines.size() > kMaxChangeLines) {
    lines[kMaxChangeLines - 1] = absl::StrCat("and ", lines.size() - kMaxChangeLines + 1, " more");
    lines.resize(kMaxChangeLines);
  }
  for (const std::string& line : lines) event.add_changes(runtime::Shorten(line, kMaxChangeBytes));
  return AppendEvents(tx, request).status();
}

}  // namespace

absl::StatusOr<StoredSite> ReadSite(Transaction& tx, int64_t number) {
  const pqxx::result rows = tx.Run(absl::StrCat(
      "SELECT ", kRevisionColumns, ", site FROM revisions ",
      number == 0 ? "ORDER BY number DESC LIMIT 1" : absl::StrCat("WHERE number = ", number)));
  if (rows.empty()) {
    return absl::NotFoundError(number == 0 ? "there is no site yet: run `pentone config apply`"
                                           : absl::StrCat("there is no revision ", number));
  }
  StoredSite stored{ToRevision(rows[0])};
  ParseColumn(rows[0]["site"], stored.site);
  return stored;
}

std::string EtagOf(const std::string& contents) {
  return runtime::HashOfSecret(contents).substr(0, 16);
}

int64_t RevisionWithEtag(Transaction& tx, const std::string& etag) {
  return tx.Row("SELECT coalesce(max(number), 0) FROM revisions WHERE etag = $1", etag)[0]
      .as<int64_t>();
}

absl::Status CheckOnlyOwnChanges(Transaction& tx, int64_t since, const std::string& user) {
  const pqxx::result rows = tx.Run(
      "SELECT number, user_name, (SELECT max(number) FROM revisions) FROM revisions "
      "WHERE number > $1 AND user_name <> $2 ORDER BY number DESC LIMIT 1",
      since, user);
  if (rows.empty()) return absl::OkStatus();
  return absl::AbortedError(absl::StrCat(
      "this is an edit of revision ", since, ", and would undo revision ", rows[0][0].c_str(),
      " by ", rows[0][1].c_str(),
      ": export the site again, or replace it anyway with --if-revision ", rows[0][2].c_str()));
}

absl::StatusOr<v1::ListRevisionsResponse> ListRevisions(Transaction& tx,
                                                        const v1::ListRevisionsRequest& request) {
  int64_t before = std::numeric_limits<int64_t>::max();
  if (!request.page_token().empty() && !absl::SimpleAtoi(request.page_token(), &before)) {
    return absl::InvalidArgumentError("page_token: it is not from an earlier page");
  }
  v1::ListRevisionsResponse response;
  for (const pqxx::row& row :
       tx.Run(absl::StrCat("SELECT ", kRevisionColumns,
                           " FROM revisions WHERE number < $1 ORDER BY number DESC LIMIT $2"),
              before, runtime::PageSize(request.page_size()))) {
    *response.add_revisions() = ToRevision(row);
  }
  if (!response.revisions().empty() && response.revisions().rbegin()->number() > 1) {
    response.set_next_page_token(absl::StrCat(response.revisions().rbegin()->number()));
  }
  return response;
}

absl::StatusOr<v1::Revision> Revise(Transaction& tx, const Change& change, const Edit& edit) {
  Take(tx, Lock::kSite);
  const pqxx::result repeated =
      tx.Run(absl::StrCat("SELECT ", kRevisionColumns, " FROM revisions WHERE request_id = $1"),
             change.request_id);
  if (!repeated.empty()) return ToRevision(repeated[0]);

  StoredSite current = ReadSite(tx).value_or(StoredSite());
  if (!change.etag.empty() && change.etag != current.revision.etag()) {
    return absl::AbortedError(absl::StrCat("the site has changed since it was read, and is now at ",
                                           "revision ", current.revision.number(),
                                           ": read it again"));
  }
  const int64_t next = current.revision.number() + 1;
  const v1::Site before = current.site;
  const absl::StatusOr<bool> changed = edit(current.site, next);
  if (!changed.ok()) return changed.status();
  if (!*changed) return current.revision;

  const v1::Revision revision = ToRevision(tx.Row(
      absl::StrCat("INSERT INTO revisions (number, etag, user_name, comment, request_id, site) "
                   "VALUES ($1, $2, $3, $4, nullif($5, ''), $6) RETURNING ",
                   kRevisionColumns),
      next, runtime::RandomId(), change.user, change.comment, change.request_id,
      Serialized(current.site)));
  PENTONE_RETURN_IF_ERROR(JournalRevision(tx, revision,
                                          site::Same(before, current.site)
                                              ? std::vector<std::string>()
                                              : site::Diff(before, current.site)));
  return revision;
}

}  // namespace pentone::store
