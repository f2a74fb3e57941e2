#include "sip/account.h"

#include "runtime/files.h"
#include "runtime/status.h"
#include "sip/libre.h"

namespace pentone::phone {

Account* Account::Share(const Account& account) {
  const auto destroy = [](void* shared) { static_cast<Account*>(shared)->~Account(); };
  return new (mem_zalloc(sizeof(Account), destroy)) Account(account);
}

int Account::Answer(char** user, char** password, const char*, void* account) {
  const Account& self = *static_cast<Account*>(account);
  const absl::StatusOr<std::string> secret = self.Password();
  if (!secret.ok()) return EAUTH;
  return str_dup(user, self.user.c_str()) | str_dup(password, secret->c_str());
}

absl::StatusOr<std::string> Account::Password() const {
  if (password_file.empty())
    return absl::NotFoundError("a password is needed, and the gateway has no --secrets folder");
  const absl::StatusOr<std::string> text = runtime::ReadFile(password_file, kMaxPasswordBytes);
  if (!text.ok()) return runtime::Within("cannot read the password file", text.status());
  std::string password = text->substr(0, text->find_first_of("\r\n"));
  if (password.empty()) return absl::NotFoundError(password_file + " has no password");
  return password;
}

}  // namespace pentone::phone
