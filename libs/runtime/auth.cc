#include "runtime/auth.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "runtime/field_limits.h"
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

absl::Status CheckCallerName(const std::string& name) {
  const auto fits = [](char c) { return absl::ascii_isalnum(c) || absl::StrContains("._-@", c); };
  if (name.empty() || name.size() > kMaxUserName || !std::ranges::all_of(name, fits)) {
    return absl::InvalidArgumentError(
        absl::StrCat("a name is 1 to ", kMaxUserName, " ASCII letters, digits and . _ - @"));
  }
  return absl::OkStatus();
}

absl::StatusOr<Caller> Caller::User(const std::string& name, const std::string& role,
                                    const std::string& priority) {
  PENTONE_RETURN_IF_ERROR(CheckCallerName(name));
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
  user->zones = zones;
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

absl::Status Caller::MayUse(const std::string& zone) const {
  if (zones.empty() || zones.contains(zone)) return absl::OkStatus();
  return absl::PermissionDeniedError(absl::StrCat(
      name, " may use zone ", absl::StrJoin(zones, " and "), " only, not ", Quote(zone)));
}

absl::Status Caller::MayCall(const google::protobuf::MethodDescriptor& method,
                             const std::string& zone) const {
  const v1::Access& access = method.options().GetExtension(v1::access);
  if (role != v1::ROLE_ADMIN && std::ranges::count(access.roles(), role) == 0) {
    return absl::PermissionDeniedError(
        absl::StrCat(name, " is a ", ShortName(role), ", and may not call ", method.name()));
  }
  const bool anywhere = zone.empty() || (role == v1::ROLE_SERVICE && access.between_zones());
  return anywhere ? absl::OkStatus() : MayUse(zone);
}

}  // namespace pentone::runtime
