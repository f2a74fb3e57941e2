// pentone-entrypoint COMMAND...: runs a container's program, and outlives it.
//
// A container ends when its first program does, and takes every other process with it. That would
// be the end of a radio-gateway's guard just when it has a transmitter to unkey. So this waits for
// what the program has left running, and then exits as the program did.

#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <optional>

namespace {

// Longer than a guard tries to unkey, and shorter than `docker stop` waits.
constexpr unsigned kSecondsForOrphans = 8;
// What a shell gives for a command that cannot be run, and adds to the number of a fatal signal.
constexpr int kNotRun = 127;
constexpr int kBySignal = 128;

// Returns 0 or an errno.
int Start(char** command, const sigset_t& blocked, pid_t& pid) {
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &blocked);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  const int error = posix_spawnp(&pid, command[0], nullptr, &attributes, command, environ);
  posix_spawnattr_destroy(&attributes);
  return error;
}

// Passes `signals` on to the program, and returns its exit code once no process is left.
int Outlive(pid_t program, const sigset_t& signals) {
  std::optional<int> code;
  while (true) {
    siginfo_t signal{};
    if (sigwaitinfo(&signals, &signal) < 0) continue;
    if (signal.si_signo == SIGALRM && code) return *code;
    // What a terminal sends has reached the program already.
    if (signal.si_signo != SIGCHLD && signal.si_code != SI_KERNEL && !code)
      kill(program, signal.si_signo);

    int status = 0;
    pid_t ended = 0;
    while ((ended = waitpid(-1, &status, WNOHANG)) > 0) {
      if (ended != program) continue;
      code = WIFEXITED(status) ? WEXITSTATUS(status) : kBySignal + WTERMSIG(status);
      alarm(kSecondsForOrphans);
    }
    if (ended < 0 && code) return *code;
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 2) {
    std::fputs("Name a program to run, such as `pentone --help`.\n", stderr);
    return 2;
  }
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGALRM, SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2})
    sigaddset(&signals, number);
  sigset_t before;
  sigprocmask(SIG_BLOCK, &signals, &before);
  prctl(PR_SET_CHILD_SUBREAPER, 1);

  pid_t program = 0;
  if (const int error = Start(argv + 1, before, program); error != 0) {
    std::fprintf(stderr, "%s: %s\n", argv[1], std::strerror(error));
    return kNotRun;
  }
  return Outlive(program, signals);
}
