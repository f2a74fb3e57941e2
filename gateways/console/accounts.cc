#include "accounts.h"

#include "runtime/field_limits.h"
#include "runtime/files.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/status.h"

namespace pentone::console {
namespace {

constexpr size_t kMaxWaitingPasswords = 32;

wire::SavedSignIns LoadSignIns(const std::string& file) {
  const absl::StatusOr<std::string> bytes = runtime::ReadFile(file, 256 << 20);
  wire::SavedSignIns saved;
  if (bytes.ok() ? saved.ParseFromString(*bytes) : absl::IsNotFound(bytes.status())) return saved;
  runtime::LogError("the sign-ins cannot be read, so everybody must sign in", {{"file", file}});
  return {};
}

void NoteSignIn(const char* outcome, const std::string& name, const std::string& address) {
  runtime::Counter("pentone_console_sign_ins_total", "Attempts to sign in, by outcome.",
                   {{"outcome", outcome}})
      .Add();
  runtime::LogInfo("sign-in", {{"outcome", outcome}, {"user", name}, {"from", address}});
}

}  // namespace

Accounts::Accounts(runtime::EventLoop& loop, std::string users_file,
                   const std::string& state_folder)
    : loop_(loop),
      users_file_(std::move(users_file)),
      saved_file_(state_folder + "/sign-ins.pb"),
      sign_ins_(loop, LoadSignIns(saved_file_), [this] { Save(); }),
      attempts_(loop),
      follower_(loop, absl::Seconds(1), [this] { Follow(); }),
      hashers_(loop, 1, kMaxWaitingPasswords),
      disk_(loop, 1, 4) {
  follower_.Start();
}

absl::Status Accounts::Reload() {
  absl::StatusOr<std::string> text = runtime::ReadFile(users_file_, kMaxUsersFileBytes);
  if (!text.ok() || users_text_ == *text) return text.status();
  // An editor that is saving leaves it empty for a moment.
  if (text->empty()) return absl::InvalidArgumentError(users_file_ + " is empty");
  absl::StatusOr<Users> users = ParseUsers(*text, users_file_);
  if (!users.ok()) return users.status();
  runtime::LogInfo("users read", {{"users", absl::StrCat(users->size())}});
  users_text_ = *std::move(text);
  sign_ins_.SetUsers(*std::move(users));
  return absl::OkStatus();
}

void Accounts::Follow() {
  const absl::Status status = Reload();
  runtime::Gauge("pentone_console_users_readable", "Whether the users file can be read.")
      .Set(status.ok() ? 1 : 0);
  if (std::exchange(users_fault_, status) == status || status.ok()) return;
  runtime::LogError("the users file is wrong, so the last users stay",
                    {{"cause", runtime::MessageOf(status)}});
}

void Accounts::SignIn(const std::string& address, const wire::SignInRequest& request,
                      const std::function<void(const Outcome&)>& done) {
  const User* known = sign_ins_.FindUser(request.name());
  // What is no user's name may be a password in the wrong field, and stays out of the log.
  const std::string name = known != nullptr ? request.name() : "";
  const std::string key = Fingerprint(request.name());
  if (const absl::Duration wait = attempts_.Begin(address, key); wait > absl::ZeroDuration()) {
    NoteSignIn("barred", name, address);
    return done({.wait = wait});
  }
  const std::string hash = known != nullptr ? known->password_hash : "";
  const auto finish = [=, this](bool fits) {
    const User* user = sign_ins_.FindUser(name);
    const bool right = fits && user != nullptr && user->password_hash == hash;
    NoteSignIn(right ? "signed_in" : "wrong", name, address);
    if (!right) return done({});
    attempts_.Forgive(address, key);
    done({.secret = sign_ins_.Begin(*user)});
  };
  const bool taken = hashers_.Submit([=, password = request.password()](int) {
    return std::bind_front(finish, PasswordFits(hash, password));
  });
  if (taken) return;
  NoteSignIn("busy", name, address);
  done({.wait = absl::Seconds(5)});
}

void Accounts::Save() {
  const auto later = [this] { save_again_ = loop_.After(absl::Seconds(5), [this] { Save(); }); };
  const bool taken =
      disk_.Submit([later, file = saved_file_, bytes = sign_ins_.saved().SerializeAsString()](int) {
        return [later, status = runtime::ReplaceFile(file, bytes)] {
          if (status.ok()) return;
          runtime::LogError("cannot keep the sign-ins", {{"cause", runtime::MessageOf(status)}});
          later();
        };
      });
  if (!taken) later();
}

}  // namespace pentone::console
