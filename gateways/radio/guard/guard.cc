#include "guard/guard.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>

#include "runtime/status.h"

namespace pentone::radio {

std::shared_ptr<void> Guard::Leave(const Command& unkey) {
  const std::lock_guard lock(mutex_);
  const uint64_t will = ++last_will_;
  wills_[will] = unkey;
  SendToBoth({GuardMessage::Kind::kLeave, will, unkey});
  return {this, [self = shared_from_this(), will](void*) {
            const std::lock_guard lock(self->mutex_);
            self->wills_.erase(will);
            self->SendToBoth({GuardMessage::Kind::kWithdraw, will});
          }};
}

bool Guard::Beat() {
  const std::lock_guard lock(mutex_);
  bool unkeyed = false;
  for (const Connection* guard : {&child_, &second_}) {
    for (char answer = 0; recv(guard->socket.get(), &answer, 1, MSG_DONTWAIT) > 0;) unkeyed = true;
  }
  SendToBoth({GuardMessage::Kind::kAlive});
  std::erase_if(killed_, [](pid_t pid) { return waitpid(pid, nullptr, WNOHANG) != 0; });
  absl::Status status;
  if (!child_.socket.valid()) status.Update(Spawn());
  if (!second_.socket.valid() && !socket_path_.empty()) status.Update(Connect());
  fault_ = runtime::MessageOf(status);
  return unkeyed;
}

std::string Guard::fault() const {
  const std::lock_guard lock(mutex_);
  return fault_;
}

absl::Status Guard::Spawn() {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
    return runtime::SystemError(program_);
  runtime::Descriptor ours(ends[0]);
  const runtime::Descriptor theirs(ends[1]);

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, theirs.get(), STDIN_FILENO);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  // In a session of its own, it is spared by what stops or kills the gateway's process group.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  std::string name = program_;
  char* arguments[] = {name.data(), nullptr};
  const int error = posix_spawn(&child_.pid, name.c_str(), &files, &attributes, arguments, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  errno = error;
  if (error != 0) return runtime::SystemError("no guard against a stuck transmitter: " + program_);
  Adopt(child_, std::move(ours));
  return absl::OkStatus();
}

absl::Status Guard::Connect() {
  runtime::Descriptor ours(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  const std::optional<sockaddr_un> address = GuardAddress(socket_path_);
  if (!address ||
      connect(ours.get(), reinterpret_cast<const sockaddr*>(&*address), sizeof *address) != 0) {
    return runtime::SystemError("no second guard against a stuck transmitter: " + socket_path_);
  }
  Adopt(second_, std::move(ours));
  return absl::OkStatus();
}

void Guard::Adopt(Connection& guard, runtime::Descriptor socket) {
  // Room for every channel keying at once.
  const int buffer_bytes = 4 << 20;
  setsockopt(socket.get(), SOL_SOCKET, SO_SNDBUF, &buffer_bytes, sizeof buffer_bytes);
  guard.socket = std::move(socket);
  for (const auto& [will, unkey] : wills_) Send(guard, {GuardMessage::Kind::kLeave, will, unkey});
}

void Guard::SendToBoth(const GuardMessage& message) {
  Send(child_, message);
  Send(second_, message);
}

void Guard::Send(Connection& guard, const GuardMessage& message) {
  if (!guard.socket.valid()) return;
  iovec data{const_cast<GuardMessage*>(&message), sizeof message};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(int))] = {};
  msghdr header{.msg_iov = &data, .msg_iovlen = 1};
  if (message.kind == GuardMessage::Kind::kLeave) {
    header.msg_control = control;
    header.msg_controllen = sizeof control;
    cmsghdr* rights = CMSG_FIRSTHDR(&header);
    *rights = {
        .cmsg_len = CMSG_LEN(sizeof(int)), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    std::memcpy(CMSG_DATA(rights), &message.command.fd, sizeof(int));
  }
  if (sendmsg(guard.socket.get(), &header, MSG_DONTWAIT | MSG_NOSIGNAL) >= 0) return;
  // It is dead or frozen. Were it to wake, it would take the closed socket for our death. That
  // cannot be helped in another container, and at worst cuts one transmission short.
  if (guard.pid != 0) {
    kill(guard.pid, SIGKILL);
    killed_.push_back(guard.pid);
  }
  guard = Connection();
}

}  // namespace pentone::radio
