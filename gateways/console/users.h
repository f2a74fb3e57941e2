#pragma once

// The users file: a line for each person, with a name, a role, the highest priority, the desks
// where they may sit (`*` for any) and the Argon2 hash of the password.

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/auth.h"

namespace pentone::console {

inline constexpr size_t kMaxUsersFileBytes = 4 << 20;
inline constexpr size_t kMaxPasswordBytes = 1000;

struct User {
  // From the five words of a line; the error says which is wrong.
  static absl::StatusOr<User> FromWords(const std::vector<std::string>& words);
  std::vector<std::string> Words() const;

  bool MaySitAt(const std::string& desk) const;

  runtime::Caller caller;
  // With none, any desk.
  std::vector<std::string> desks;
  std::string password_hash;
};

// By name.
using Users = std::map<std::string, User>;

// `file` names the text in errors.
absl::StatusOr<Users> ParseUsers(const std::string& text, const std::string& file);
std::string FormatUsers(const Users& users);

// These two take 64 MiB and about a tenth of a second, so they belong on a worker.
absl::StatusOr<std::string> HashPassword(const std::string& password);
// With an empty hash it takes as long, and fails: the time does not tell who has an account.
bool PasswordFits(const std::string& hash, const std::string& password);

// A quick hash in hex, for what is already as hard to guess as a key.
std::string Fingerprint(const std::string& bytes);

}  // namespace pentone::console
