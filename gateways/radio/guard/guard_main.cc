// radio-guard: unkeys the transmitters of a radio-gateway that has died or frozen.

#include <sys/stat.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <optional>
#include <thread>

#include "command.h"
#include "watch.h"

namespace pentone::radio {
namespace {

int GuardParent() {
  int type = 0;
  socklen_t size = sizeof type;
  if (getsockopt(STDIN_FILENO, SOL_SOCKET, SO_TYPE, &type, &size) != 0 || type != SOCK_SEQPACKET) {
    std::fputs(
        "radio-guard is started by radio-gateway. In a container of its own, it is run as\n"
        "`radio-guard --socket PATH`, and the gateway has `--guard-socket PATH`.\n",
        stderr);
    return 2;
  }
  // It ends when the gateway has, and no sooner.
  for (const int number : {SIGHUP, SIGINT, SIGTERM}) std::signal(number, SIG_IGN);
  WatchGateway(STDIN_FILENO, GuardPlace::kBesideGateway);
  return 0;
}

// A gateway has a guard beside it as well, so this one may be stopped at any time.
int GuardWhoeverConnects(const char* path) {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int) { _exit(0); });
  const std::optional<sockaddr_un> address = GuardAddress(path);
  const int listener = socket(AF_UNIX, SOCK_SEQPACKET, 0);
  if (struct stat old{}; address && lstat(path, &old) == 0 && S_ISSOCK(old.st_mode)) unlink(path);
  if (!address ||
      bind(listener, reinterpret_cast<const sockaddr*>(&*address), sizeof *address) != 0 ||
      listen(listener, 4) != 0) {
    std::fprintf(stderr, "radio-guard cannot listen on %s: %s\n", path, std::strerror(errno));
    return 1;
  }
  while (true) {
    const int gateway = accept(listener, nullptr, nullptr);
    if (gateway >= 0) {
      std::thread(WatchGateway, gateway, GuardPlace::kInAnotherContainer).detach();
    } else {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }
}

}  // namespace
}  // namespace pentone::radio

int main(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  if (argc == 3 && std::strcmp(argv[1], "--socket") == 0)
    return pentone::radio::GuardWhoeverConnects(argv[2]);
  return pentone::radio::GuardParent();
}
