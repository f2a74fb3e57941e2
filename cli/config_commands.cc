#include "config_commands.h"

#include <iostream>

#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "message_commands.h"
#include "output.h"
#include "runtime/log.h"
#include "runtime/names.h"
#include "runtime/status.h"
#include "site/diff.h"
#include "site/validate.h"
#include "site/yaml.h"
#include "user_text.h"

namespace pentone::cli {
namespace {

// Enough for the largest site.
constexpr absl::Duration kStoreLimit = absl::Seconds(60);

constexpr char kExportHeading[] = "# Revision ";

// If the file began as an export, `exported` is set to its revision.
absl::StatusOr<v1::Site> ReadSiteFile(const ConfigOptions& options, int64_t* exported = nullptr) {
  const absl::StatusOr<std::string> text = ReadUserText(options.file, options.encoding);
  if (!text.ok()) return text.status();
  absl::string_view heading = absl::string_view(*text).substr(0, text->find('\n'));
  int64_t revision = 0;
  if (exported != nullptr && absl::ConsumePrefix(&heading, kExportHeading) &&
      absl::SimpleAtoi(heading, &revision) && revision > 0)
    *exported = revision;
  std::string warnings;
  absl::StatusOr<v1::Site> site = site::ParseSite(*text, options.file, &warnings);
  if (!warnings.empty()) std::cerr << warnings << "\n";
  return site;
}

// Sends a change, and says what became of it.
template <class Request>
absl::Status Change(Connection& connection, Request request) {
  const auto before = FetchSite(connection, 0, false);
  request.set_request_id(runtime::RandomId());
  const auto revision = connection.store().Await<v1::Revision>(request, kStoreLimit);
  if (!revision.ok()) return revision.status();
  const bool same = before.ok() && before->revision().etag() == revision->etag();
  Print(connection.json()
            ? ToJson(*revision)
            : absl::StrCat(same ? "nothing changed: the site stays at" : "the site is now at",
                           " revision ", revision->number()));
  if constexpr (requires { request.edited_from(); }) {
    if (!same && request.edited_from() != 0 && revision->number() > request.edited_from() + 1) {
      Warn(absl::StrCat("the file is an edit of revision ", request.edited_from(),
                        ", and has replaced your later changes too: `pentone config rollback ",
                        revision->number() - 1, "` brings them back"));
    }
  }
  return absl::OkStatus();
}

std::string Counted(int count, const char* noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

}  // namespace

absl::StatusOr<v1::GetSiteResponse> FetchSite(Connection& connection, int64_t revision,
                                              bool with_subscribers) {
  v1::GetSiteRequest request;
  request.set_revision(revision);
  request.set_with_subscribers(with_subscribers);
  return connection.store().Await<v1::GetSiteResponse>(request, kStoreLimit);
}

absl::Status CheckConfig(const ConfigOptions& options) {
  const absl::StatusOr<v1::Site> site = ReadSiteFile(options);
  if (!site.ok()) return site.status();
  Print(absl::StrCat("valid: ", Counted(site->zones_size(), "zone"), ", ",
                     Counted(site->channels_size(), "channel"), ", ",
                     Counted(site->desks_size(), "desk"), ", ",
                     Counted(site->subscribers_size(), "subscriber")));
  return absl::OkStatus();
}

absl::Status DiffConfig(Connection& connection, const ConfigOptions& options) {
  absl::StatusOr<v1::Site> site = ReadSiteFile(options);
  if (!site.ok()) return site.status();
  const auto stored = FetchSite(connection, options.revision, !options.keep_subscribers);
  const bool first = absl::IsNotFound(stored.status()) && options.revision == 0;
  if (!stored.ok() && !first) return stored.status();
  if (!first && options.keep_subscribers && site->speed_dials().empty())
    *site->mutable_speed_dials() = stored->site().speed_dials();
  const std::vector<std::string> lines = site::Diff(first ? v1::Site() : stored->site(), *site);
  for (const std::string& line : lines) {
    Print(connection.json() ? "{\"change\":" + runtime::JsonString(line) + "}" : line);
  }
  if (lines.empty() && !connection.json()) Print("no differences");
  return absl::OkStatus();
}

absl::Status ApplyConfig(Connection& connection, const ConfigOptions& options) {
  if (options.first) {
    const auto stored = FetchSite(connection, 0, false);
    if (stored.ok())
      Print(connection.json() ? ToJson(stored->revision())
                              : absl::StrCat("there is a site already, at revision ",
                                             stored->revision().number()));
    if (!absl::IsNotFound(stored.status())) return stored.status();
  }
  int64_t exported = 0;
  absl::StatusOr<v1::Site> site = ReadSiteFile(options, &exported);
  if (!site.ok()) return site.status();
  v1::ApplySiteRequest request;
  if (options.if_revision == 0) request.set_edited_from(exported);
  *request.mutable_site() = *std::move(site);
  request.set_keep_subscribers(options.keep_subscribers);
  request.set_comment(options.comment);
  if (options.if_revision != 0) {
    const auto expected = FetchSite(connection, options.if_revision, false);
    if (!expected.ok()) return expected.status();
    request.set_etag(expected->revision().etag());
  }
  PENTONE_RETURN_IF_ERROR(Change(connection, request));
  WarnOfMessages(connection, request.site());
  return absl::OkStatus();
}

absl::Status ExportConfig(Connection& connection, const ConfigOptions& options) {
  const auto stored = FetchSite(connection, options.revision, true);
  if (!stored.ok()) return stored.status();
  std::cout << (connection.json() ? ToJson(stored->site()) + "\n"
                                  : absl::StrCat(kExportHeading, stored->revision().number(), "\n",
                                                 site::WriteYaml(stored->site())))
            << std::flush;
  return std::cout ? absl::OkStatus() : absl::DataLossError("cannot write to standard output");
}

absl::Status ShowHistory(Connection& connection, const ConfigOptions& options) {
  Table rows = {{"REVISION", "TIME", "USER", "COMMENT"}};
  v1::ListRevisionsRequest request;
  int left = options.limit;
  do {
    request.set_page_size(left);
    const auto page = connection.store().Await<v1::ListRevisionsResponse>(request);
    if (!page.ok()) return page.status();
    for (const v1::Revision& revision : page->revisions()) {
      if (connection.json()) Print(ToJson(revision));
      rows.push_back({absl::StrCat(revision.number()), FormatTime(revision.create_time()),
                      revision.user(), revision.comment()});
    }
    left -= page->revisions_size();
    request.set_page_token(page->next_page_token());
  } while (left > 0 && !request.page_token().empty());
  if (!connection.json()) PrintTable(rows);
  return absl::OkStatus();
}

absl::Status RollBackConfig(Connection& connection, const ConfigOptions& options) {
  v1::RollbackSiteRequest request;
  request.set_revision(options.revision);
  return Change(connection, std::move(request));
}

}  // namespace pentone::cli
