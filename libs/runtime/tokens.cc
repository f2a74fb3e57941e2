#include "runtime/tokens.h"

#include <sodium.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "runtime/names.h"
#include "runtime/status.h"

namespace pentone::runtime {
namespace {

absl::StatusOr<v1::Token> ParseTokenLine(const std::vector<std::string>& words) {
  const absl::Status malformed = absl::InvalidArgumentError(
      "expected a name, a role, a priority, the token's SHA-256 in hex, and perhaps `zones=A,B` "
      "and `for-users`");
  if (words.size() < 4 || words[3].size() != 2 * crypto_hash_sha256_BYTES ||
      !std::ranges::all_of(words[3], absl::ascii_isxdigit))
    return malformed;
  const auto role = ParseEnum<v1::Role>(words[1]);
  if (!role.ok()) return role.status();
  const auto priority = ParseEnum<v1::Priority>(words[2]);
  if (!priority.ok()) return priority.status();
  v1::Token token;
  token.set_name(words[0]);
  token.set_role(*role);
  token.set_max_priority(*priority);
  token.set_sha256(absl::AsciiStrToLower(words[3]));
  for (size_t i = 4; i < words.size(); ++i) {
    absl::string_view word = words[i];
    if (absl::ConsumePrefix(&word, "zones=")) {
      for (const absl::string_view zone : absl::StrSplit(word, ','))
        token.add_zones(std::string(zone));
    } else if (word == "for-users") {
      token.set_for_users(true);
    } else {
      return malformed;
    }
  }
  PENTONE_RETURN_IF_ERROR(CheckToken(token));
  return token;
}

}  // namespace

absl::StatusOr<TokenList> ParseTokens(const std::string& text, const std::string& file) {
  TokenList tokens;
  std::set<std::string> hashes;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    const std::string where = absl::StrCat(file, ":", ++number);
    const std::vector<std::string> words =
        absl::StrSplit(line.substr(0, line.find('#')), absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty()) continue;
    absl::StatusOr<v1::Token> token = ParseTokenLine(words);
    if (!token.ok()) return Within(where, token.status());
    if (!hashes.insert(token->sha256()).second)
      return absl::InvalidArgumentError(where + ": this token is listed twice");
    tokens.push_back(*std::move(token));
  }
  return tokens;
}

std::string TokenLine(const v1::Token& token) {
  return absl::StrCat(token.name(), " ", ShortName(token.role()), " ",
                      ShortName(token.max_priority()), " ", token.sha256(),
                      token.zones().empty() ? "" : " zones=", absl::StrJoin(token.zones(), ","),
                      token.for_users() ? " for-users" : "");
}

absl::Status CheckToken(const v1::Token& token) {
  PENTONE_RETURN_IF_ERROR(CheckCallerName(token.name()));
  if (!v1::Role_IsValid(token.role()) || !v1::Priority_IsValid(token.max_priority()))
    return absl::InvalidArgumentError("there is no such role or priority");
  if (token.role() == v1::ROLE_ADMIN && !token.zones().empty())
    return absl::InvalidArgumentError(
        "an admin changes the whole site, so cannot be held to zones");
  const auto plain = [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '_'; };
  for (const std::string& zone : token.zones()) {
    if (zone.empty() || !std::ranges::all_of(zone, plain))
      return absl::InvalidArgumentError("a zone's id is made of Latin letters, digits, - and _");
  }
  return absl::OkStatus();
}

std::string HashOfSecret(const std::string& secret) {
  std::string hash(crypto_hash_sha256_BYTES, '\0');
  crypto_hash_sha256(reinterpret_cast<unsigned char*>(hash.data()),
                     reinterpret_cast<const unsigned char*>(secret.data()), secret.size());
  return absl::BytesToHexString(hash);
}

void MakeSecret(v1::Token& token) {
  token.set_secret(RandomId() + RandomId());
  token.set_sha256(HashOfSecret(token.secret()));
}

bool Tokens::Set(Source source, TokenList tokens) {
  const auto bytes = [](const v1::Token& token) { return token.SerializeAsString(); };
  if (Has(source) && std::ranges::equal(sources_[source], tokens, {}, bytes, bytes)) return false;
  sources_[source] = std::move(tokens);
  by_hash_.clear();
  for (const auto& [from, list] : sources_) {
    for (const v1::Token& token : list) {
      const auto [known, added] = by_hash_.try_emplace(token.sha256(), token);
      if (token.has_revoke_time()) known->second = token;
    }
  }
  ++version_;
  return true;
}

absl::StatusOr<Caller> Tokens::Authenticate(const std::string& header) const {
  const std::string scheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(header, scheme)) {
    return absl::UnauthenticatedError("a token is needed, as \"authorization: Bearer TOKEN\"");
  }
  const auto found = by_hash_.find(HashOfSecret(header.substr(scheme.size())));
  if (found == by_hash_.end()) return absl::UnauthenticatedError("the token is not known");
  const v1::Token& token = found->second;
  if (token.has_revoke_time()) return absl::UnauthenticatedError("the token has been revoked");
  return Caller{token.name(),
                token.role(),
                token.max_priority(),
                token.for_users(),
                {token.zones().begin(), token.zones().end()}};
}

TokenList Tokens::All() const {
  TokenList tokens;
  for (const auto& [hash, token] : by_hash_) tokens.push_back(token);
  std::ranges::stable_sort(tokens, {}, &v1::Token::name);
  return tokens;
}

}  // namespace pentone::runtime
