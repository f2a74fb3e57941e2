#pragma once

#include <functional>
#include <string>

#include "page.pb.h"
#include "runtime/clock.h"
#include "users.h"

namespace pentone::console {

// Which browsers are signed in, and as whom. A sign-in is known by its secret, of which only the
// hash is kept. It never ends while it is in use, unless its user is changed or removed.
class SignIns {
 public:
  static constexpr absl::Duration kIdleLimit = absl::Hours(12);
  static constexpr int kPerUser = 50;

  // `changed` runs whenever saved() should be written again.
  SignIns(const runtime::Clock& clock, wire::SavedSignIns saved, std::function<void()> changed)
      : clock_(clock), saved_(std::move(saved)), changed_(std::move(changed)) {}

  void SetUsers(Users users);
  const User* FindUser(const std::string& name) const;

  // Returns the secret. A user's sign-in that has rested longest makes room.
  std::string Begin(const User& user);
  // Whose it is, or null if it is over.
  const User* Use(const std::string& secret);
  void End(const std::string& secret);

  const wire::SavedSignIns& saved() const { return saved_; }

 private:
  // Null if it is over.
  const User* OwnerOf(const wire::SavedSignIns::SignIn& sign_in) const;

  const runtime::Clock& clock_;
  Users users_;
  wire::SavedSignIns saved_;
  std::function<void()> changed_;
};

}  // namespace pentone::console
