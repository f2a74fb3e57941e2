#pragma once

#include <functional>
#include <optional>
#include <string>

#include "attempts.h"
#include "runtime/workers.h"
#include "sign_ins.h"

namespace pentone::console {

// Signs people in. Follows the users file, and keeps the sign-ins on disk, so that a restart of the
// gateway takes nobody from a desk.
class Accounts {
 public:
  struct Outcome {
    // The new sign-in's, if the password was right.
    std::string secret;
    // Not zero if the password was not looked at, and may be tried after this long.
    absl::Duration wait;
  };

  Accounts(runtime::EventLoop& loop, std::string users_file, const std::string& state_folder);

  // Reads the users file. This happens each second; while it fails, the last good users stay.
  absl::Status Reload();
  void SignIn(const std::string& address, const wire::SignInRequest& request,
              const std::function<void(const Outcome&)>& done);

  SignIns& sign_ins() { return sign_ins_; }

 private:
  void Follow();
  void Save();

  runtime::EventLoop& loop_;
  const std::string users_file_;
  const std::string saved_file_;
  std::optional<std::string> users_text_;
  absl::Status users_fault_;
  SignIns sign_ins_;
  Attempts attempts_;
  runtime::Ticker follower_;
  runtime::Timer save_again_;
  runtime::Workers hashers_;
  runtime::Workers disk_;
};

}  // namespace pentone::console
