#pragma once

#include <google/protobuf/descriptor.h>

#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "pentone/v1/options.pb.h"
#include "pentone/v1/priority.pb.h"

namespace pentone::runtime {

// The request metadata in which a trusted caller names the user that it acts for.
inline constexpr char kUserHeader[] = "pentone-user";

// Who is calling. Where no tokens are in use, everybody is this anonymous admin.
struct Caller {
  std::string name = "anonymous";
  v1::Role role = v1::ROLE_ADMIN;
  v1::Priority max_priority = v1::PRIORITY_EMERGENCY;
  // It is trusted to say who its users are.
  bool acts_for_users = true;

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
  // OK if the method's `access` option admits this caller.
  absl::Status MayCall(const google::protobuf::MethodDescriptor& method) const;
};

// The tokens that a server accepts. Only their hashes are kept.
class Tokens {
 public:
  // Each line is a name, a role, the highest priority and the token's SHA-256 in hex, and then
  // `for-users` if it may act for users. `#` starts a comment. `file` names the text in errors.
  static absl::StatusOr<Tokens> Parse(const std::string& text, const std::string& file);

  // Takes the value of an `authorization` header.
  absl::StatusOr<Caller> Authenticate(const std::string& header) const;

 private:
  std::map<std::string, Caller> by_hash_;
};

}  // namespace pentone::runtime
