// radio-guard: unkeys the transmitters of a radio-gateway that has died or frozen.

#include <poll.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <map>
#include <memory>
#include <thread>
#include <vector>

#include "command.h"

namespace pentone::radio {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

constexpr int kGateway = STDIN_FILENO;
constexpr milliseconds kLongestSilence(700);
constexpr int kTriesAfterDeath = 25;

struct HeldWill {
  explicit HeldWill(const Command& unkey) : command(unkey) {}
  ~HeldWill() { close(command.fd); }

  const Command command;
  std::atomic<bool> running = false;
};
using Wills = std::map<uint64_t, std::shared_ptr<HeldWill>>;

// False once the gateway is gone.
bool Receive(Wills& wills, steady_clock::time_point& deadline) {
  GuardMessage message;
  iovec data{&message, sizeof message};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(int))];
  msghdr header{
      .msg_iov = &data, .msg_iovlen = 1, .msg_control = control, .msg_controllen = sizeof control};
  const ssize_t size = recvmsg(kGateway, &header, 0);
  // A gateway that died with our answers unread gives this once, ahead of its last messages.
  if (size < 0 && errno == ECONNRESET) return true;
  if (size != sizeof message) return false;
  if (message.kind == GuardMessage::Kind::kAlive) {
    deadline = steady_clock::now() + kLongestSilence;
  } else if (const cmsghdr* rights = CMSG_FIRSTHDR(&header)) {
    std::memcpy(&message.command.fd, CMSG_DATA(rights), sizeof(int));
    wills[message.will] = std::make_shared<HeldWill>(message.command);
  } else if (message.kind == GuardMessage::Kind::kWithdraw) {
    wills.erase(message.will);
  }
  return true;
}

// Each on a thread of its own, so that a hung device holds up no other.
void UnkeyForFrozen(const Wills& wills) {
  for (const auto& entry : wills) {
    if (entry.second->running.exchange(true)) continue;
    std::thread([will = entry.second] {
      will->command.Run();
      send(kGateway, "!", 1, MSG_DONTWAIT);
      will->running = false;
    }).detach();
  }
}

void UnkeyForDead(std::shared_ptr<HeldWill> held) {
  const std::shared_ptr<HeldWill> will = std::move(held);
  for (int i = 0; i < kTriesAfterDeath && !will->command.Run(); ++i)
    std::this_thread::sleep_for(milliseconds(200));
  // Closing a connection with answers unread resets it, and the server might then skip the command.
  int type = 0;
  socklen_t size = sizeof type;
  if (getsockopt(will->command.fd, SOL_SOCKET, SO_TYPE, &type, &size) == 0 && type == SOCK_STREAM)
    std::this_thread::sleep_for(milliseconds(2000));
}

void StandGuard() {
  Wills wills;
  steady_clock::time_point deadline = steady_clock::now() + kLongestSilence;
  while (true) {
    const auto left = std::chrono::ceil<milliseconds>(deadline - steady_clock::now());
    pollfd gateway{.fd = kGateway, .events = POLLIN};
    const int ready = poll(&gateway, 1, std::max<int>(left.count(), 0));
    if (ready > 0 && !Receive(wills, deadline)) break;
    if (ready != 0) continue;
    // Again and again, in case a device failed or one of the gateway's threads still keyed it.
    UnkeyForFrozen(wills);
    deadline = steady_clock::now() + kLongestSilence;
  }
  std::vector<std::jthread> threads;
  threads.reserve(wills.size());
  for (auto& [id, will] : wills) threads.emplace_back(UnkeyForDead, std::move(will));
}

}  // namespace
}  // namespace pentone::radio

int main() {
  int type = 0;
  socklen_t size = sizeof type;
  if (getsockopt(STDIN_FILENO, SOL_SOCKET, SO_TYPE, &type, &size) != 0 || type != SOCK_SEQPACKET) {
    std::fputs("radio-guard is started by radio-gateway, and not by hand\n", stderr);
    return 2;
  }
  // It ends when the gateway has, and no sooner.
  for (const int number : {SIGHUP, SIGINT, SIGPIPE, SIGTERM}) std::signal(number, SIG_IGN);
  pentone::radio::StandGuard();
  return 0;
}
