#include "serial_tunnels.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <optional>

#include "device_thread.h"
#include "fault_text.h"
#include "ports/terminal.h"
#include "runtime/status.h"
#include "site/config.h"

namespace pentone::radio {
namespace {

constexpr size_t kMostFromPort = 4 << 10;
// Four times what the relay lets a client be ahead.
constexpr size_t kMostToPort = 64 << 10;

// What the loop and a port's thread share.
struct TunnelQueues {
  std::mutex mutex;
  // Guarded by mutex.
  std::string to_port;
  // Nothing until there is something to tell the relay.
  std::optional<v1::SerialData> news;

  v1::SerialData& News() { return news ? *news : news.emplace(); }
};

absl::StatusOr<runtime::Descriptor> OpenTunnelPort(const v1::SerialTunnel& tunnel) {
  static constexpr tcflag_t kSizes[] = {CS5, CS6, CS7, CS8};
  return OpenTerminal(tunnel.device(), tunnel.raise_lines() ? TIOCM_RTS | TIOCM_DTR : 0,
                      [&](termios& port) {
                        cfsetspeed(&port, tunnel.baud());
                        port.c_cflag &= ~(CSIZE | CSTOPB | PARENB | PARODD);
                        port.c_cflag |= kSizes[std::clamp(tunnel.data_bits(), 5, 8) - 5];
                        if (tunnel.stop_bits() == 2) port.c_cflag |= CSTOPB;
                        if (tunnel.parity() == v1::SerialTunnel::EVEN) port.c_cflag |= PARENB;
                        if (tunnel.parity() == v1::SerialTunnel::ODD)
                          port.c_cflag |= PARENB | PARODD;
                      });
}

// Until the port fails or the session ends.
absl::Status Carry(DeviceThread::Self& self, const v1::SerialTunnel& tunnel, TunnelQueues& queues,
                   const std::function<void()>& tell) {
  const auto port = OpenTunnelPort(tunnel);
  if (!port.ok()) return port.status();
  tcflush(port->get(), TCIFLUSH);
  std::unique_lock lock(queues.mutex);
  queues.News();
  tell();
  while (true) {
    const std::string out = queues.to_port;
    const size_t room = kMostFromPort - (queues.news ? queues.news->data().size() : 0);
    lock.unlock();
    // What the client sent just before it left is still given to the port, if that takes it.
    const bool last = self.stopping();
    const int16_t wanted = (room > 0 ? POLLIN : 0) | (out.empty() ? 0 : POLLOUT);
    const int ready = self.Wait(absl::Seconds(last ? 0 : 1), {port->get(), wanted});
    char in[kMostFromPort];
    const ssize_t got = (ready & POLLIN) != 0 ? read(port->get(), in, room) : 0;
    if (got < 0 && errno != EAGAIN) return runtime::SystemError(tunnel.device());
    if (got <= 0 && (ready & (POLLHUP | POLLERR)) != 0)
      return absl::UnavailableError(tunnel.device() + " is gone");
    const ssize_t put = (ready & POLLOUT) != 0 ? write(port->get(), out.data(), out.size()) : 0;
    if (put < 0 && errno != EAGAIN) return runtime::SystemError(tunnel.device());
    if (last) return absl::OkStatus();
    lock.lock();
    if (!queues.news && (got > 0 || put > 0)) tell();
    if (got > 0) queues.News().mutable_data()->append(in, got);
    if (put <= 0) continue;
    queues.to_port.erase(0, put);
    queues.News().set_written(queues.News().written() + put);
  }
}

}  // namespace

class SerialTunnels::Session {
 public:
  Session(runtime::EventLoop& loop, const v1::SerialTunnel& tunnel,
          const std::function<void()>& wake)
      : thread_(loop, "serial port " + tunnel.device(),
                [tunnel, wake, queues = queues_](DeviceThread::Self& self) {
                  const absl::Status end = Carry(self, tunnel, *queues, [&] { self.Post(wake); });
                  const std::lock_guard lock(queues->mutex);
                  queues->News().set_closed(true);
                  queues->News().set_fault(ShortFault(runtime::MessageOf(end)));
                  self.Post(wake);
                }) {}

  // False if too much is waiting.
  bool Write(const std::string& data) {
    const std::lock_guard lock(queues_->mutex);
    if (queues_->to_port.size() + data.size() > kMostToPort) return false;
    queues_->to_port += data;
    thread_.Wake();
    return true;
  }

  std::optional<v1::SerialData> TakeNews() {
    const std::lock_guard lock(queues_->mutex);
    if (queues_->news) thread_.Wake();
    return std::exchange(queues_->news, std::nullopt);
  }

 private:
  const std::shared_ptr<TunnelQueues> queues_ = std::make_shared<TunnelQueues>();
  DeviceThread thread_;
};

SerialTunnels::SerialTunnels(runtime::EventLoop& loop, std::function<void()> wake)
    : loop_(loop), wake_(std::move(wake)) {}

SerialTunnels::~SerialTunnels() = default;

void SerialTunnels::Configure(std::map<std::string, v1::SerialTunnel> tunnels) {
  for (const auto& [channel, tunnel] : tunnels_) {
    const auto found = tunnels.find(channel);
    if ((found == tunnels.end() || !site::Same(found->second, tunnel)) &&
        sessions_.erase(channel) > 0)
      Refuse(channel, last_session_[channel], "the tunnel's settings have changed");
  }
  tunnels_ = std::move(tunnels);
}

void SerialTunnels::Take(const v1::SerialData& message) {
  const std::string& channel = message.channel();
  if (!tunnels_.contains(channel)) {
    if (!message.closed()) Refuse(channel, message.session(), "the gateway has no such tunnel");
    return;
  }
  if (last_session_[channel] != message.session()) {
    if (message.closed()) return;
    last_session_[channel] = message.session();
    sessions_.erase(channel);
    sessions_[channel] = std::make_unique<Session>(loop_, tunnels_.at(channel), wake_);
  }
  const auto found = sessions_.find(channel);
  if (found == sessions_.end()) return;
  const bool taken = found->second->Write(message.data());
  if (!taken) Refuse(channel, message.session(), "more than 64 KiB wait for the port");
  if (!taken || message.closed()) sessions_.erase(found);
}

void SerialTunnels::Refuse(const std::string& channel, uint64_t session, const std::string& fault) {
  v1::SerialData& ending = endings_.emplace_back();
  ending.set_channel(channel);
  ending.set_session(session);
  ending.set_closed(true);
  ending.set_fault(fault);
  wake_();
}

std::vector<v1::SerialData> SerialTunnels::Collect() {
  std::vector<v1::SerialData> messages = std::exchange(endings_, {});
  std::erase_if(sessions_, [&](const auto& entry) {
    std::optional<v1::SerialData> news = entry.second->TakeNews();
    if (!news) return false;
    news->set_channel(entry.first);
    news->set_session(last_session_[entry.first]);
    return messages.emplace_back(*std::move(news)).closed();
  });
  return messages;
}

void SerialTunnels::EndAll() {
  sessions_.clear();
  last_session_.clear();
  endings_.clear();
}

}  // namespace pentone::radio
