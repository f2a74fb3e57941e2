#include "watch.h"

#include <poll.h>

#include <atomic>
#include <chrono>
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

constexpr milliseconds kLongestSilence(700);
constexpr int kTriesAfterDeath = 25;

struct OwnedSocket {
  explicit OwnedSocket(int fd) : fd(fd) {}
  OwnedSocket(const OwnedSocket&) = delete;
  OwnedSocket& operator=(const OwnedSocket&) = delete;
  ~OwnedSocket() { close(fd); }

  const int fd;
};

struct HeldWill {
  explicit HeldWill(const Command& unkey) : command(unkey) {}
  ~HeldWill() { close(command.fd); }

  const Command command;
  std::atomic<bool> running = false;
};
using Wills = std::map<uint64_t, std::shared_ptr<HeldWill>>;

// False once the gateway is gone.
bool Receive(int gateway, Wills& wills, steady_clock::time_point& deadline) {
  GuardMessage message;
  iovec data{&message, sizeof message};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(int))];
  msghdr header{
      .msg_iov = &data, .msg_iovlen = 1, .msg_control = control, .msg_controllen = sizeof control};
  const ssize_t size = recvmsg(gateway, &header, 0);
  // A gateway that died with our answers unread gives this once, ahead of its last messages. The
  // other comes when our own container is woken from a pause.
  if (size < 0 && (errno == ECONNRESET || errno == EINTR)) return true;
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
void UnkeyForFrozen(const std::shared_ptr<OwnedSocket>& gateway, const Wills& wills) {
  for (const auto& entry : wills) {
    if (entry.second->running.exchange(true)) continue;
    std::thread([gateway, will = entry.second] {
      will->command.Run();
      send(gateway->fd, "!", 1, MSG_DONTWAIT);
      will->running = false;
    }).detach();
  }
}

// 0 if it is no socket.
int SocketType(int fd) {
  int type = 0;
  socklen_t size = sizeof type;
  getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &size);
  return type;
}

// Closing a connection with answers unread resets it, and the server might then skip the command.
void LetServerRead(int fd) {
  if (SocketType(fd) == SOCK_STREAM) std::this_thread::sleep_for(milliseconds(2000));
}

void UnkeyForDead(std::shared_ptr<HeldWill> held) {
  const std::shared_ptr<HeldWill> will = std::move(held);
  for (int i = 0; i < kTriesAfterDeath && !will->command.Run(); ++i)
    std::this_thread::sleep_for(milliseconds(200));
  LetServerRead(will->command.fd);
}

// Sends the command to the same peer, from a socket of our own. It does nothing for a device.
void UnkeyOverOwnNetwork(std::shared_ptr<HeldWill> held) {
  Command command = held->command;
  const int type = SocketType(command.fd);
  sockaddr_storage peer = command.to;
  socklen_t size = type == SOCK_STREAM ? sizeof peer : command.to_size;
  auto* address = reinterpret_cast<sockaddr*>(&peer);
  if (type == 0 || (type == SOCK_STREAM && getpeername(command.fd, address, &size) != 0)) return;
  held.reset();
  const OwnedSocket own(socket(peer.ss_family, type, 0));
  const timeval patience = {.tv_sec = 5};
  setsockopt(own.fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  command.fd = own.fd;
  if (connect(own.fd, address, size) == 0 && command.Run()) LetServerRead(own.fd);
}

}  // namespace

void WatchGateway(int socket, GuardPlace place) {
  const auto gateway = std::make_shared<OwnedSocket>(socket);
  Wills wills;
  steady_clock::time_point deadline = steady_clock::now() + kLongestSilence;
  while (true) {
    const auto left = std::chrono::ceil<milliseconds>(deadline - steady_clock::now());
    pollfd waited{.fd = socket, .events = POLLIN};
    const int ready = poll(&waited, 1, std::max<int>(left.count(), 0));
    if (ready > 0 && !Receive(socket, wills, deadline)) break;
    if (ready != 0) continue;
    // Again and again, in case a device failed or one of the gateway's threads still keyed it.
    UnkeyForFrozen(gateway, wills);
    deadline = steady_clock::now() + kLongestSilence;
  }
  std::vector<std::jthread> threads;
  for (auto& [id, will] : wills) {
    if (place == GuardPlace::kInAnotherContainer) threads.emplace_back(UnkeyOverOwnNetwork, will);
    threads.emplace_back(UnkeyForDead, std::move(will));
  }
}

}  // namespace pentone::radio
