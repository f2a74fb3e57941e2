#include "tokens.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "journal.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"

namespace pentone::store {
namespace {

constexpr size_t kMaxTokens = 10'000;

runtime::TokenList AllTokens(Transaction& tx, const runtime::TokenList& from_file) {
  runtime::Tokens tokens;
  tokens.Set(runtime::Tokens::Source::kFile, from_file);
  tokens.Set(runtime::Tokens::Source::kSite, ReadTokens(tx));
  return tokens.All();
}

absl::Status StoreToken(Transaction& tx, v1::Token token, const std::string& user) {
  token.clear_secret();
  tx.Run("INSERT INTO tokens VALUES ($1, $2) ON CONFLICT (sha256) DO UPDATE SET body = $2",
         token.sha256(), Serialized(token));
  const bool revoked = token.has_revoke_time();
  v1::AppendEventsRequest request;
  v1::Event& event = *request.add_events();
  event.set_id(runtime::RandomId());
  event.set_type(revoked ? v1::Event::TOKEN_REVOKED : v1::Event::TOKEN_CREATED);
  *event.mutable_time() = revoked ? token.revoke_time() : token.create_time();
  event.set_user(user);
  event.set_detail(token.name());
  event.set_priority(token.max_priority());
  event.add_changes(absl::StrCat(
      runtime::ShortName(token.role()), " up to priority ",
      runtime::ShortName(token.max_priority()), token.for_users() ? ", for users," : "", " in ",
      token.zones().empty() ? "every zone" : absl::StrJoin(token.zones(), ", ").substr(0, 1000)));
  return AppendEvents(tx, request).status();
}

}  // namespace

runtime::TokenList ReadTokens(Transaction& tx) {
  runtime::TokenList tokens;
  for (const pqxx::row& row : tx.Run("SELECT body FROM tokens ORDER BY sha256"))
    ParseColumn(row[0], tokens.emplace_back());
  return tokens;
}

absl::StatusOr<v1::Token> CreateToken(Transaction& tx, const v1::CreateTokenRequest& request,
                                      const std::string& user,
                                      const runtime::TokenList& from_file) {
  v1::Token token = request.token();
  token.DiscardUnknownFields();
  if (token.max_priority() == v1::PRIORITY_UNSPECIFIED) token.set_max_priority(v1::PRIORITY_NORMAL);
  PENTONE_RETURN_IF_ERROR(runtime::CheckToken(token));
  Take(tx, Lock::kSite);
  const runtime::TokenList all = AllTokens(tx, from_file);
  if (all.size() >= kMaxTokens)
    return absl::ResourceExhaustedError("there are 10,000 tokens already");
  const auto has_name = [&](const v1::Token& other) {
    return other.name() == token.name() && !other.has_revoke_time();
  };
  if (std::ranges::any_of(all, has_name))
    return absl::AlreadyExistsError("a token in use is named " + token.name() +
                                    ": revoke it, or take another name");
  runtime::MakeSecret(token);
  token.clear_revoke_time();
  *token.mutable_create_time() = runtime::ToProto(absl::Now());
  PENTONE_RETURN_IF_ERROR(StoreToken(tx, token, user));
  return token;
}

absl::StatusOr<v1::ListTokensResponse> ListTokens(Transaction& tx, const v1::ListTokensRequest&,
                                                  const std::string&,
                                                  const runtime::TokenList& from_file) {
  v1::ListTokensResponse response;
  for (v1::Token& token : AllTokens(tx, from_file)) *response.add_tokens() = std::move(token);
  return response;
}

absl::StatusOr<v1::Token> RevokeToken(Transaction& tx, const v1::RevokeTokenRequest& request,
                                      const std::string& user,
                                      const runtime::TokenList& from_file) {
  Take(tx, Lock::kSite);
  // A file may give several tokens one name.
  runtime::TokenList named;
  bool other_admin = false;
  for (v1::Token& token : AllTokens(tx, from_file)) {
    if (token.has_revoke_time()) continue;
    other_admin |=
        token.role() == v1::ROLE_ADMIN && !token.for_users() && token.name() != request.name();
    if (token.name() == request.name()) named.push_back(std::move(token));
  }
  if (named.empty())
    return absl::NotFoundError("no token in use is named " + runtime::Quote(request.name()));
  for (v1::Token& token : named) {
    if (token.role() == v1::ROLE_ADMIN && !other_admin)
      return absl::FailedPreconditionError(token.name() +
                                           " is the last admin: create another first");
    *token.mutable_revoke_time() = runtime::ToProto(absl::Now());
    PENTONE_RETURN_IF_ERROR(StoreToken(tx, token, user));
  }
  return named.front();
}

}  // namespace pentone::store
