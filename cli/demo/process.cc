#include "demo/process.h"

#include <fcntl.h>
#include <grp.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "runtime/address.h"
#include "runtime/files.h"

namespace pentone::cli {
namespace {

std::vector<char*> Pointers(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (std::string& text : strings) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

// Runs between fork() and exec, so makes system calls only.
[[noreturn]] void BecomeChild(const Process::Command& command, pid_t parent, int log,
                              char** arguments, char** environment) {
  setsid();
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(log, STDOUT_FILENO);
  dup2(log, STDERR_FILENO);
  if (command.shared_descriptor >= 0) {
    dup2(command.shared_descriptor, Process::kSharedDescriptor);
    fcntl(Process::kSharedDescriptor, F_SETFD, 0);
  }
  const auto& account = command.account;
  const bool switched = !account || (chdir("/") == 0 && setgroups(0, nullptr) == 0 &&
                                     setgid(account->group) == 0 && setuid(account->user) == 0);
  // A shell ignores SIGINT for its background jobs, and that would be inherited.
  std::signal(SIGINT, SIG_DFL);
  // A change of user clears this, so it comes last.
  prctl(PR_SET_PDEATHSIG, SIGINT);
  if (switched && getppid() == parent) execve(arguments[0], arguments, environment);
  _exit(127);
}

std::string EndOfLog(const std::string& path) {
  std::string log = runtime::ReadFile(path, 64 << 20).value_or("");
  absl::StripTrailingAsciiWhitespace(&log);
  if (log.size() > 1000) log.erase(0, log.find('\n', log.size() - 1000));
  return log.empty() || log[0] == '\n' ? log : "\n" + log;
}

}  // namespace

absl::Status Process::Start() {
  std::vector<std::string> arguments = command_.arguments;
  if (access(arguments[0].c_str(), X_OK) != 0) return runtime::SystemError(arguments[0]);
  std::vector<std::string> environment = command_.environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!absl::StartsWith(*entry, "PENTONE_") && !absl::StartsWith(*entry, "PG"))
      environment.emplace_back(*entry);
  }
  const runtime::Descriptor log(
      open(command_.log.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600));
  if (!log.valid()) return runtime::SystemError(command_.log);
  std::vector<char*> argument_pointers = Pointers(arguments);
  std::vector<char*> environment_pointers = Pointers(environment);
  const pid_t parent = getpid();
  const pid_t pid = fork();
  if (pid == 0)
    BecomeChild(command_, parent, log.get(), argument_pointers.data(), environment_pointers.data());
  if (pid < 0) return runtime::SystemError("starting " + name());
  pid_ = pid;
  return absl::OkStatus();
}

bool Process::Running() {
  if (pid_ != 0 && waitpid(pid_, &wait_status_, WNOHANG) != 0) pid_ = 0;
  return pid_ != 0;
}

absl::Status Process::Wait() {
  if (pid_ != 0) waitpid(std::exchange(pid_, 0), &wait_status_, 0);
  if (wait_status_ == 0) return absl::OkStatus();
  return absl::InternalError(absl::StrCat(
      name(), WIFSIGNALED(wait_status_) ? " was killed by signal " : " ended with exit status ",
      WIFSIGNALED(wait_status_) ? WTERMSIG(wait_status_) : WEXITSTATUS(wait_status_),
      EndOfLog(command_.log)));
}

absl::Status Process::Stop() {
  if (Running()) {
    // The whole group, in case the program is wrapped in a script.
    const pid_t group = -pid_;
    if (kill(group, SIGINT) != 0) kill(pid_, SIGINT);
    kill(group, SIGCONT);
    for (int i = 0; i < 600 && Running(); ++i) absl::SleepFor(absl::Milliseconds(10));
    if (Running() && kill(group, SIGKILL) != 0) kill(pid_, SIGKILL);
  }
  return Wait();
}

absl::StatusOr<int> FreePort() {
  constexpr int kFirst = 20000;
  constexpr int kCount = 12000;
  static int next = static_cast<int>(std::random_device()() % kCount);
  for (int tries = 0; tries < kCount; ++tries) {
    const int port = kFirst + next++ % kCount;
    const auto address = runtime::Address::Parse(absl::StrCat("127.0.0.1:", port));
    const auto is_free = [&](int type) {
      const runtime::Descriptor probe(socket(AF_INET, type | SOCK_CLOEXEC, 0));
      return bind(probe.get(), address->get(), address->size()) == 0;
    };
    if (is_free(SOCK_STREAM) && is_free(SOCK_DGRAM)) return port;
  }
  return runtime::SystemError("no port on 127.0.0.1 can be had");
}

}  // namespace pentone::cli
