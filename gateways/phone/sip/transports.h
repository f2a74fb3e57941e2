#pragma once

#include <functional>
#include <list>
#include <optional>

#include "sip/libre.h"

namespace pentone::phone {

// The UDP and TCP sockets of one SIP stack. libre cannot listen on a wildcard such as 0.0.0.0, so
// for that it gets sockets on each of the host's addresses. Lives on the SIP thread.
class Transports {
 public:
  struct Callbacks {
    // A datagram was dropped because it is not SIP.
    std::function<void()> malformed;
    // Whether requests from this address are served.
    std::function<bool(const sa&)> trusts;
  };

  Transports(sip* stack, const sa& listen, Callbacks callbacks);
  ~Transports();

  // Listens on the addresses that it does not yet, and returns 0 or an errno. It is to be called
  // again and again, since a host's addresses come and go. `server` may be null.
  int Listen(const sa* server);

  // Must see every request, because libre shows a socket only with a request that came on it.
  void Notice(const sip_msg& request);

 private:
  struct Socket {
    Socket(Transports& owner, const sa& address) : owner(owner), address(address) {}

    Transports& owner;
    sa address;
    Ref<udp_sock> udp;
    Ref<udp_helper> helper;
  };

  int Add(sip_transp kind, const sa& address);
  bool Screen(sa& source, mbuf* datagram) const;
  std::optional<int> SendFromAnother(const Socket& from, const sa& peer, mbuf* datagram);

  sip* const stack_;
  const sa listen_;
  const Callbacks callbacks_;
  std::list<Socket> sockets_;
};

}  // namespace pentone::phone
