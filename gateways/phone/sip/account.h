#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace pentone::phone {

// Answers digest challenges. The password is read each time, so it can change at any time.
struct Account {
  static constexpr size_t kMaxPasswordBytes = 1000;

  // A copy that libre counts references to, since a BYE may be challenged after its trunk has gone.
  static Account* Share(const Account& account);
  // A `sip_auth_h`, whose argument is such a copy.
  static int Answer(char** user, char** password, const char* realm, void* account);

  // The file's first line.
  absl::StatusOr<std::string> Password() const;

  std::string user;
  // Empty with no secrets folder.
  std::string password_file;
};

}  // namespace pentone::phone
