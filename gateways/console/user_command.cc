#include "user_command.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <filesystem>

#include "absl/strings/str_join.h"
#include "runtime/files.h"
#include "runtime/status.h"
#include "users.h"

namespace pentone::console {
namespace {

// Empty words are those that were not given.
struct UserOptions {
  std::string file;
  std::string name;
  std::string role;
  std::string priority;
  std::string desks;
  std::string password_file;
  bool new_password = false;
};

absl::StatusOr<Users> ReadUsers(const std::string& file) {
  const absl::StatusOr<std::string> text = runtime::ReadFile(file, kMaxUsersFileBytes);
  return text.ok() ? ParseUsers(*text, file) : text.status();
}

absl::StatusOr<std::string> AskForPassword(const UserOptions& options) {
  if (!options.password_file.empty() || isatty(STDIN_FILENO) == 0) {
    const auto text =
        runtime::ReadFile(options.password_file.empty() ? "/dev/stdin" : options.password_file,
                          2 * kMaxPasswordBytes);
    if (!text.ok()) return text.status();
    return text->substr(0, text->find_first_of("\r\n"));
  }
  const auto ask = [](const char* prompt) {
    const char* typed = getpass(prompt);
    return std::string(typed != nullptr ? typed : "");
  };
  std::string password = ask("Password: ");
  if (password != ask("Again: ")) return absl::InvalidArgumentError("the two passwords differ");
  return password;
}

absl::Status SetUser(const UserOptions& options, Users& users) {
  const auto old = users.find(options.name);
  std::vector<std::string> words = {options.name, "dispatcher", "normal", "*", ""};
  if (old != users.end()) words = old->second.Words();
  if (!options.role.empty()) words[1] = options.role;
  if (!options.priority.empty()) words[2] = options.priority;
  if (!options.desks.empty()) words[3] = options.desks;
  PENTONE_RETURN_IF_ERROR(runtime::Caller::User(words[0], words[1], words[2]).status());
  if (old == users.end() || options.new_password || !options.password_file.empty()) {
    const absl::StatusOr<std::string> password = AskForPassword(options);
    const absl::StatusOr<std::string> hash = password.ok() ? HashPassword(*password) : password;
    if (!hash.ok()) return hash.status();
    words[4] = *hash;
  }
  const absl::StatusOr<User> user = User::FromWords(words);
  if (user.ok()) users[options.name] = *user;
  return user.status();
}

absl::Status RemoveUser(const UserOptions& options, Users& users) {
  if (users.erase(options.name) > 0) return absl::OkStatus();
  return absl::NotFoundError(options.file + " has no user " + options.name);
}

absl::Status ChangeUsers(const UserOptions& options,
                         absl::Status (*change)(const UserOptions&, Users&)) {
  // The file itself is replaced, so two admins take turns on its folder.
  const std::string folder = std::filesystem::absolute(options.file).parent_path();
  const runtime::Descriptor lock(open(folder.c_str(), O_RDONLY | O_CLOEXEC));
  if (!lock.valid() || flock(lock.get(), LOCK_EX) != 0) return runtime::SystemError(folder);
  struct stat before {};
  const bool exists = stat(options.file.c_str(), &before) == 0;
  absl::StatusOr<Users> users = exists ? ReadUsers(options.file) : Users();
  if (!users.ok()) return users.status();
  PENTONE_RETURN_IF_ERROR(change(options, *users));
  PENTONE_RETURN_IF_ERROR(runtime::ReplaceFile(options.file, FormatUsers(*users)));
  // The gateway must still be able to read what root has changed.
  if (exists && (chown(options.file.c_str(), before.st_uid, before.st_gid) != 0 ||
                 chmod(options.file.c_str(), before.st_mode) != 0)) {
    return runtime::SystemError(options.file + " is changed, but has lost its owner");
  }
  return absl::OkStatus();
}

absl::Status ListUsers(const UserOptions& options) {
  const absl::StatusOr<Users> users = ReadUsers(options.file);
  if (!users.ok()) return users.status();
  for (const auto& [name, user] : *users) {
    const std::vector<std::string> words = user.Words();
    std::cout << absl::StrJoin(words.begin(), words.end() - 1, " ") << "\n";
  }
  return absl::OkStatus();
}

}  // namespace

int RunUserCommand(int argc, char** argv) try {
  UserOptions options;
  CLI::App app("Changes who may sign in. A running console follows within a second.",
               "console-gateway user");
  app.require_subcommand(1);
  CLI::App* set = app.add_subcommand("set", "Adds or changes a user, and ends their sign-ins");
  CLI::App* remove = app.add_subcommand("remove", "Removes a user, and ends their sign-ins");
  CLI::App* list = app.add_subcommand("list", "Prints each user's role, priority and desks");
  for (CLI::App* command : {set, remove, list}) {
    command->add_option("--users", options.file, "The users file")
        ->envname("PENTONE_USERS")
        ->required();
    if (command != list) command->add_option("name", options.name, "The user's name")->required();
  }
  set->add_option("--role", options.role, "admin, dispatcher (for a new user) or listener");
  set->add_option("--priority", options.priority, "The highest; normal for a new user");
  set->add_option("--desks", options.desks, "Ids with commas between them; * (any) for a new user");
  set->add_flag("--password", options.new_password, "Asks for a password, as for a new user");
  set->add_option("--password-file", options.password_file, "Has the password as its first line");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  const absl::Status status =
      *list ? ListUsers(options) : ChangeUsers(options, *set ? SetUser : RemoveUser);
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}

}  // namespace pentone::console
