#pragma once

#include <google/protobuf/descriptor.h>

#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "pentone/v1/options.pb.h"
#include "pentone/v1/priority.pb.h"

namespace pentone::runtime {

// The request metadata in which a trusted caller names the user that it acts for.
inline constexpr char kUserHeader[] = "pentone-user";

// Says what is wrong with the name of a user or a token.
absl::Status CheckCallerName(const std::string& name);

// Who is calling. Where no tokens are in use, everybody is this anonymous admin.
struct Caller {
  std::string name = "anonymous";
  v1::Role role = v1::ROLE_ADMIN;
  v1::Priority max_priority = v1::PRIORITY_EMERGENCY;
  // It is trusted to say who its users are.
  bool acts_for_users = true;
  // The zones that it may use. With none, all.
  std::set<std::string> zones;

  bool operator==(const Caller&) const = default;

  // A person's name, role and highest priority from their words. The role is admin, dispatcher or
  // listener.
  static absl::StatusOr<Caller> User(const std::string& name, const std::string& role,
                                     const std::string& priority);
  // The value of kUserHeader that names this caller.
  std::string AsHeader() const;
  // The user that `header` names, with no role and no priority beyond this caller's own.
  absl::StatusOr<Caller> ActFor(const std::string& header) const;

  // An admin may act in any role.
  bool Is(v1::Role wanted) const { return role == wanted || role == v1::ROLE_ADMIN; }
  // The priority that `asked` stands for, or why this caller may not have it.
  absl::StatusOr<v1::Priority> Ask(v1::Priority asked) const;
  absl::Status MayUse(const std::string& zone) const;
  // OK if the method's `access` option admits this caller. `zone` is the server's, if it has one.
  absl::Status MayCall(const google::protobuf::MethodDescriptor& method,
                       const std::string& zone = "") const;
};

}  // namespace pentone::runtime
