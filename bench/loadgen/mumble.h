#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <string>

#include "runtime/clock.h"
#include "runtime/files.h"
#include "traffic.h"

struct ssl_st;

namespace pentone::load {

// A loop for plain sockets. EventLoop watches those on a second thread, whose delay would be
// counted against the server.
class SocketLoop final : public runtime::Clock {
 public:
  SocketLoop();

  absl::Time Now() const override;
  absl::Duration Elapsed() const override;
  void RunUntil(const std::function<bool()>& done);
  void WhenReadable(int fd, std::function<void()> callback);

 private:
  runtime::Descriptor epoll_;
  std::map<int, std::function<void()>> readers_;
};

// The same channels and desks as users of a Mumble 1.3 server on loopback, with voice tunnelled
// through TLS. Each channel whispers to the desks that watch it.
class MumbleUsers {
 public:
  MumbleUsers(SocketLoop& loop, Traffic& traffic) : loop_(loop), traffic_(traffic) {}

  absl::Status Join(int port);
  void Send(int channel, const Traffic::Frame& frame);

 private:
  struct User {
    runtime::Descriptor socket;
    std::shared_ptr<ssl_st> tls;
    std::string unread;
    uint64_t session = 0;
  };

  absl::Status Connect(int port, const std::string& name);
  void Read(User& user);
  void Hear(std::string_view voice);

  SocketLoop& loop_;
  Traffic& traffic_;
  // The channels, and then the desks.
  std::deque<User> users_;
  absl::flat_hash_map<uint64_t, int> channel_of_session_;
  std::deque<runtime::Ticker> pings_;
};

}  // namespace pentone::load
