#include "token_commands.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "absl/strings/str_join.h"
#include "output.h"
#include "runtime/field_limits.h"
#include "runtime/files.h"
#include "runtime/names.h"
#include "runtime/status.h"

namespace pentone::cli {

// A zone that is misspelt would make a token that works nowhere.
static void WarnOfUnknownZones(Connection& connection, const v1::Token& token) {
  const auto stored = connection.store().Await<v1::GetSiteResponse>(v1::GetSiteRequest());
  for (const std::string& zone : token.zones()) {
    if (stored.ok() && std::ranges::count(stored->site().zones(), zone, &v1::Zone::id) == 0)
      Report(absl::NotFoundError("warning: the site has no zone " + runtime::Quote(zone) + " yet"));
  }
}

absl::Status CreateToken(Connection& connection, const TokenOptions& options) {
  // The file comes first, since the secret cannot be asked for again.
  const char* path = options.output.c_str();
  const runtime::Descriptor file(
      options.output.empty() ? -1 : open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (!options.output.empty() && !file.valid()) return runtime::SystemError(options.output);
  v1::CreateTokenRequest request;
  *request.mutable_token() = options.token;
  absl::StatusOr<v1::Token> token = connection.store().Await<v1::Token>(request);
  if (!token.ok()) {
    if (file.valid()) unlink(path);
    return token.status();
  }
  WarnOfUnknownZones(connection, *token);
  if (file.valid()) {
    PENTONE_RETURN_IF_ERROR(runtime::WriteAll(file, token->secret() + "\n", options.output));
    token->clear_secret();
  }
  Print(connection.json() ? ToJson(*token)
        : file.valid()    ? "wrote the token to " + options.output
                          : token->secret());
  return absl::OkStatus();
}

absl::Status ListTokens(Connection& connection, const TokenOptions&) {
  const auto list = connection.store().Await<v1::ListTokensResponse>(v1::ListTokensRequest());
  if (!list.ok()) return list.status();
  Table rows = {{"NAME", "ROLE", "PRIORITY", "ZONES", "CREATED", "REVOKED"}};
  for (const v1::Token& token : list->tokens()) {
    if (connection.json()) Print(ToJson(token));
    rows.push_back(
        {token.name(), runtime::ShortName(token.role()) + (token.for_users() ? ", for users" : ""),
         runtime::ShortName(token.max_priority()),
         token.zones().empty() ? "all" : absl::StrJoin(token.zones(), ","),
         token.has_create_time() ? FormatTime(token.create_time()) : "in the tokens file",
         token.has_revoke_time() ? FormatTime(token.revoke_time()) : ""});
  }
  if (!connection.json()) list->tokens().empty() ? Print("there are no tokens") : PrintTable(rows);
  return absl::OkStatus();
}

absl::Status RevokeToken(Connection& connection, const TokenOptions& options) {
  v1::RevokeTokenRequest request;
  request.set_name(options.token.name());
  const absl::StatusOr<v1::Token> token = connection.store().Await<v1::Token>(request);
  if (token.ok()) Print(connection.json() ? ToJson(*token) : "revoked the token " + token->name());
  return token.status();
}

}  // namespace pentone::cli
