#include "sound/udp_peer.h"

#include <cstring>

#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/port_proxy.h"
#include "runtime/status.h"

namespace pentone::radio {

constexpr int kSocketType = SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC;
constexpr int kDatagramsPerTurn = 100;
constexpr ssize_t kBytesPerTurn = 64 << 10;
constexpr absl::Duration kSilenceBeforeProxy = absl::Seconds(1);

absl::StatusOr<std::unique_ptr<UdpPeer>> UdpPeer::Open(runtime::EventLoop& loop,
                                                       const Settings& settings,
                                                       Callbacks callbacks) {
  const auto own = runtime::Address::Parse(settings.listen);
  if (!own.ok()) return own.status();
  auto peer = runtime::Address::Parse(settings.peer);
  if (!peer.ok()) peer = runtime::Address::Parse(settings.peer + ":0");
  if (!peer.ok()) return peer.status();
  runtime::Descriptor udp(socket(own->family(), kSocketType, 0));
  if (!udp.valid() || bind(udp.get(), own->get(), own->size()) != 0)
    return runtime::SystemError("listening on " + settings.listen);
  const int buffer_bytes = 1 << 20;
  setsockopt(udp.get(), SOL_SOCKET, SO_RCVBUF, &buffer_bytes, sizeof buffer_bytes);
  // Behind Docker's NAT it sends from another port. The host would take the peer's datagrams for
  // answers in a flow that we had begun, and send them to our old address once we had a new one.
  runtime::Descriptor sender;
  if (runtime::HasPortProxy()) {
    sender = runtime::Descriptor(socket(own->family(), kSocketType, 0));
    if (!sender.valid()) return runtime::SystemError("sending to " + settings.peer);
  }
  return std::unique_ptr<UdpPeer>(
      new UdpPeer(loop, settings, std::move(callbacks), std::move(udp), std::move(sender), *peer));
}

UdpPeer::UdpPeer(runtime::EventLoop& loop, Settings settings, Callbacks callbacks,
                 runtime::Descriptor socket, runtime::Descriptor sender,
                 const runtime::Address& peer)
    : loop_(loop),
      settings_(std::move(settings)),
      callbacks_(std::move(callbacks)),
      peer_(peer),
      socket_(std::move(socket)),
      sender_(std::move(sender)),
      watch_(loop.WhenReadable(socket_.get(), [this] { Read(); })) {
  if (sender_.valid()) sender_watch_ = loop.WhenReadable(sender_.get(), [this] { Read(); });
}

bool UdpPeer::Send(std::string_view datagram) {
  const bool failed =
      sendto(sending_socket(), datagram.data(), datagram.size(), 0, peer_.get(), peer_.size()) < 0;
  if (std::exchange(send_failed_, failed) != failed) {
    callbacks_.fault(
        failed ? runtime::MessageOf(runtime::SystemError("sending to " + peer_.ToString())) : "");
  }
  return !failed;
}

Command UdpPeer::CommandFor(std::string_view datagram) const {
  Command command = Command::Write(sending_socket(), datagram);
  command.to_size = peer_.size();
  std::memcpy(&command.to, peer_.get(), peer_.size());
  return command;
}

void UdpPeer::Read() {
  ReadFrom(socket_.get());
  // A peer may answer to where our datagrams come from.
  if (sender_.valid()) ReadFrom(sender_.get());
}

void UdpPeer::ReadFrom(int socket) {
  ssize_t total = 0;
  for (int i = 0; i < kDatagramsPerTurn && total < kBytesPerTurn; ++i) {
    char bytes[64 << 10];
    sockaddr_storage source{};
    socklen_t source_size = sizeof source;
    const ssize_t size = recvfrom(socket, bytes, sizeof bytes, 0,
                                  reinterpret_cast<sockaddr*>(&source), &source_size);
    if (size < 0) return;
    total += size;
    const runtime::Address from(source);
    const bool direct = IsPeer(from);
    if (!direct && !MayStandIn(from)) {
      Drop("stranger", from);
    } else if (!callbacks_.datagram({bytes, static_cast<size_t>(size)})) {
      Drop("malformed", from);
    } else {
      proxy_port_ = direct ? 0 : from.port();
      last_admitted_ = loop_.Elapsed();
    }
  }
}

bool UdpPeer::IsPeer(const runtime::Address& from) const {
  const bool any_port = settings_.any_source_port || peer_.port() == 0;
  return from.host() == peer_.host() && (any_port || from.port() == peer_.port());
}

bool UdpPeer::MayStandIn(const runtime::Address& from) const {
  return runtime::IsPortProxy(from.host()) &&
         (from.port() == proxy_port_ || loop_.Elapsed() - last_admitted_ > kSilenceBeforeProxy);
}

void UdpPeer::Drop(const std::string& reason, const runtime::Address& from) {
  runtime::Counter("pentone_radio_datagrams_dropped_total", "Datagrams that were not accepted.",
                   {{"channel", settings_.channel}, {"reason", reason}})
      .Add();
  if (quiet_.pending()) return;
  quiet_ = loop_.After(absl::Seconds(10), [] {});
  runtime::LogWarning("dropping datagrams", {{"channel", settings_.channel},
                                             {"reason", reason},
                                             {"from", from.ToString()},
                                             {"peer", settings_.peer}});
}

}  // namespace pentone::radio
