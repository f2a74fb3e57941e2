#include "runtime/auth.h"

#include <sodium.h>

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "runtime/names.h"
#include "runtime/status.h"

namespace pentone::runtime {
namespace {

// The roles of people, each with all the rights of those before it.
constexpr v1::Role kUserRoles[] = {v1::ROLE_LISTENER, v1::ROLE_DISPATCHER, v1::ROLE_ADMIN};
constexpr size_t kMaxUserName = 64;

const v1::Role* RankOf(v1::Role role) { return std::ranges::find(kUserRoles, role); }
bool IsUserRole(v1::Role role) { return RankOf(role) != std::end(kUserRoles); }

}  // namespace

absl::StatusOr<Caller> Caller::User(const std::string& name, const std::string& role,
                                    const std::string& priority) {
  const auto fits = [](char c) { return absl::ascii_isalnum(c) || absl::StrContains("._-@", c); };
  if (name.empty() || name.size() > kMaxUserName || !std::ranges::all_of(name, fits)) {
    return absl::InvalidArgumentError(
        absl::StrCat("a user's name is 1 to ", kMaxUserName, " ASCII letters, digits and . _ - @"));
  }
  const auto known_role = ParseEnum<v1::Role>(role);
  if (!known_role.ok() || !IsUserRole(*known_role)) {
    return absl::InvalidArgumentError("a user's role is admin, dispatcher or listener");
  }
  const auto known_priority = ParseEnum<v1::Priority>(priority);
  if (!known_priority.ok()) return known_priority.status();
  return Caller{name, *known_role, *known_priority, false};
}

std::string Caller::AsHeader() const {
  return absl::StrCat(name, " ", ShortName(role), " ", ShortName(max_priority));
}

absl::StatusOr<Caller> Caller::ActFor(const std::string& header) const {
  if (!acts_for_users || !IsUserRole(role)) {
    return absl::PermissionDeniedError(
        name + " may not act for users: its token needs a user's role, and `for-users`");
  }
  const std::vector<std::string> words = absl::StrSplit(header, ' ');
  absl::StatusOr<Caller> user =
      words.size() == 3 ? User(words[0], words[1], words[2])
                        : absl::InvalidArgumentError("expected a name, a role and a priority");
  if (!user.ok()) return Within(kUserHeader, user.status());
  user->role = *std::min(RankOf(user->role), RankOf(role));
  user->max_priority = std::min(user->max_priority, max_priority);
  return user;
}

absl::StatusOr<v1::Priority> Caller::Ask(v1::Priority asked) const {
  if (!v1::Priority_IsValid(asked)) {
    return absl::InvalidArgumentError(absl::StrCat(asked, " is no priority"));
  }
  if (asked == v1::PRIORITY_UNSPECIFIED) return std::min(v1::PRIORITY_NORMAL, max_priority);
  if (asked <= max_priority) return asked;
  return absl::PermissionDeniedError(absl::StrCat(
      name, " may ask for priority ", ShortName(max_priority), " at most, not ", ShortName(asked)));
}

absl::Status Caller::MayCall(const google::protobuf::MethodDescriptor& method) const {
  const auto& allowed = method.options().GetExtension(v1::access).roles();
  if (role == v1::ROLE_ADMIN || std::ranges::count(allowed, role) > 0) return absl::OkStatus();
  return absl::PermissionDeniedError(
      absl::StrCat(name, " is a ", ShortName(role), ", and may not call ", method.name()));
}

absl::StatusOr<Tokens> Tokens::Parse(const std::string& text, const std::string& file) {
  Tokens tokens;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    const std::string where = absl::StrCat(file, ":", ++number);
    const std::vector<std::string> words =
        absl::StrSplit(line.substr(0, line.find('#')), absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty()) continue;
    const bool for_users = words.size() == 5 && words[4] == "for-users";
    if ((words.size() != 4 && !for_users) || !std::ranges::all_of(words[0], absl::ascii_isgraph) ||
        words[3].size() != 2 * crypto_hash_sha256_BYTES ||
        !std::ranges::all_of(words[3], absl::ascii_isxdigit)) {
      return absl::InvalidArgumentError(
          where +
          ": expected an ASCII name, a role, a priority, the token's SHA-256 in hex, "
          "and perhaps `for-users`");
    }
    const auto role = ParseEnum<v1::Role>(words[1]);
    if (!role.ok()) return Within(where, role.status());
    const auto priority = ParseEnum<v1::Priority>(words[2]);
    if (!priority.ok()) return Within(where, priority.status());
    const Caller caller{words[0], *role, *priority, for_users};
    if (!tokens.by_hash_.emplace(absl::HexStringToBytes(words[3]), caller).second) {
      return absl::InvalidArgumentError(where + ": this token is listed twice");
    }
  }
  return tokens;
}

absl::StatusOr<Caller> Tokens::Authenticate(const std::string& header) const {
  const std::string scheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(header, scheme)) {
    return absl::UnauthenticatedError("a token is needed, as \"authorization: Bearer TOKEN\"");
  }
  const std::string token = header.substr(scheme.size());
  std::string hash(crypto_hash_sha256_BYTES, '\0');
  crypto_hash_sha256(reinterpret_cast<unsigned char*>(hash.data()),
                     reinterpret_cast<const unsigned char*>(token.data()), token.size());
  const auto found = by_hash_.find(hash);
  if (found == by_hash_.end()) return absl::UnauthenticatedError("the token is not known");
  return found->second;
}

}  // namespace pentone::runtime
