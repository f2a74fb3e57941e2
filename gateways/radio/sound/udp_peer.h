#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "guard/command.h"
#include "runtime/address.h"
#include "runtime/event_loop.h"
#include "runtime/files.h"

namespace pentone::radio {

// A UDP socket that talks to one peer. Datagrams from anywhere else are counted and dropped,
// apart from one flow through Docker's proxy while the peer itself is silent.
class UdpPeer {
 public:
  struct Settings {
    // For metrics and logs.
    std::string channel;
    std::string listen;
    // Without a port, any port of that host.
    std::string peer;
    bool any_source_port = false;
  };
  struct Callbacks {
    // Returns false for a datagram that is malformed.
    std::function<bool(std::string_view)> datagram;
    // Sending has begun to fail, or works again.
    std::function<void(const std::string& fault)> fault;
  };

  static absl::StatusOr<std::unique_ptr<UdpPeer>> Open(runtime::EventLoop& loop,
                                                       const Settings& settings,
                                                       Callbacks callbacks);

  // Delivers what is waiting now, as the loop would soon.
  void Read();
  // Returns whether it went out.
  bool Send(std::string_view datagram);
  // What would send this short datagram.
  Command CommandFor(std::string_view datagram) const;

 private:
  UdpPeer(runtime::EventLoop& loop, Settings settings, Callbacks callbacks,
          runtime::Descriptor socket, runtime::Descriptor sender, const runtime::Address& peer);
  int sending_socket() const { return sender_.valid() ? sender_.get() : socket_.get(); }
  void ReadFrom(int socket);
  bool IsPeer(const runtime::Address& from) const;
  bool MayStandIn(const runtime::Address& from) const;
  void Drop(const std::string& reason, const runtime::Address& from);

  runtime::EventLoop& loop_;
  const Settings settings_;
  const Callbacks callbacks_;
  const runtime::Address peer_;
  // The proxy's port for the flow that is being admitted, or 0.
  int proxy_port_ = 0;
  absl::Duration last_admitted_ = -absl::InfiniteDuration();
  bool send_failed_ = false;
  runtime::Timer quiet_;
  runtime::Descriptor socket_;
  runtime::Descriptor sender_;
  std::shared_ptr<void> watch_;
  std::shared_ptr<void> sender_watch_;
};

}  // namespace pentone::radio
