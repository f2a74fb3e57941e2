#pragma once

// What the gateway and its guard process share.

#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <optional>
#include <string_view>

namespace pentone::radio {

// One system call on a descriptor, as plain data that another process can carry out.
struct Command {
  static Command Write(int fd, std::string_view text) {
    Command command{.fd = fd};
    command.size = text.copy(command.bytes.data(), command.bytes.size());
    return command;
  }

  template <class Argument>
  static Command Control(int fd, uint64_t request, const Argument& argument) {
    static_assert(sizeof argument <= sizeof bytes);
    Command command = Write(fd, {reinterpret_cast<const char*>(&argument), sizeof argument});
    command.request = request;
    return command;
  }

  // False, with errno set, if it failed.
  bool Run() const {
    auto argument = bytes;
    if (request != 0) return ioctl(fd, request, argument.data()) >= 0;
    errno = EAGAIN;  // For a short write.
    const auto* address = reinterpret_cast<const sockaddr*>(&to);
    return size == (to_size > 0 ? sendto(fd, bytes.data(), size, 0, address, to_size)
                                : write(fd, bytes.data(), size));
  }

  int fd = -1;
  // An ioctl with `bytes` as its argument, or 0 to write them.
  uint64_t request = 0;
  std::array<char, 64> bytes = {};
  ssize_t size = 0;
  // Where a datagram goes.
  sockaddr_storage to = {};
  socklen_t to_size = 0;
};

// The address of a guard in another container. Nothing, with errno set, if the path is too long.
inline std::optional<sockaddr_un> GuardAddress(std::string_view path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  errno = ENAMETOOLONG;
  if (path.size() >= sizeof address.sun_path) return std::nullopt;
  path.copy(address.sun_path, path.size());
  return address;
}

// To a guard, which answers with one byte each time that it has unkeyed. A gateway and a guard of
// different releases meet during an upgrade, so the layout must stay as it is.
struct GuardMessage {
  enum class Kind { kAlive, kLeave, kWithdraw };

  Kind kind = Kind::kAlive;
  uint64_t will = 0;
  // With kLeave. Its descriptor travels beside the message.
  Command command;
};

}  // namespace pentone::radio
