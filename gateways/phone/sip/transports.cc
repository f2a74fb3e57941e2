#include "sip/transports.h"

#include <algorithm>
#include <vector>

#include "runtime/port_proxy.h"
#include "sip/addresses.h"

namespace pentone::phone {

Transports::Transports(sip* stack, const sa& listen, Callbacks callbacks)
    : stack_(stack), listen_(listen), callbacks_(std::move(callbacks)) {}

Transports::~Transports() {
  sockets_.clear();
  sip_transp_flush(stack_);
}

int Transports::Listen(const sa* server) {
  const bool wildcard = sa_is_any(&listen_);
  std::vector<sa> addresses = wildcard ? OwnAddresses(sa_af(&listen_)) : std::vector{listen_};
  // libre names its first address in every request, and that is best the one that the server sees.
  if (const std::optional<sa> own = server ? OwnAddressTowards(*server) : std::nullopt) {
    std::stable_partition(addresses.begin(), addresses.end(),
                          [&](const sa& each) { return sa_cmp(&each, &*own, SA_ADDR); });
  }
  if (addresses.empty()) return EADDRNOTAVAIL;
  int first_error = 0;
  for (sa& address : addresses) {
    sa_set_port(&address, sa_port(&listen_));
    for (const sip_transp kind : {SIP_TRANSP_UDP, SIP_TRANSP_TCP}) {
      const int error = Add(kind, address);
      // An address may be listed just after it has gone, or before it can be used.
      if (first_error == 0 && !(wildcard && error == EADDRNOTAVAIL)) first_error = error;
    }
  }
  return first_error;
}

int Transports::Add(sip_transp kind, const sa& address) {
  if (sip_transp_isladdr(stack_, kind, &address)) return 0;
  if (const int error = sip_transp_add(stack_, kind, &address); error != 0) return error;
  if (kind != SIP_TRANSP_UDP) return 0;
  // A request from ourselves, for Notice() to find the socket by.
  Ref<mbuf> greeting;
  FillBuffer(greeting, "ACK sip:self SIP/2.0\r\nVia: SIP/2.0/UDP self;branch=z9hG4bK0\r\n\r\n");
  udp_send_anon(&address, greeting.get());
  return 0;
}

void Transports::Notice(const sip_msg& request) {
  const auto is_known = [&](const Socket& socket) { return socket.udp.get() == request.sock; };
  if (request.tp != SIP_TRANSP_UDP || std::ranges::any_of(sockets_, is_known)) return;
  Socket& socket = sockets_.emplace_back(*this, request.dst);
  *socket.udp.Fill() = static_cast<udp_sock*>(mem_ref(request.sock));
  const auto sending = [](int* error, sa* peer, mbuf* datagram, void* argument) {
    const Socket& from = *static_cast<Socket*>(argument);
    const std::optional<int> outcome = from.owner.SendFromAnother(from, *peer, datagram);
    *error = outcome.value_or(0);
    return outcome.has_value();
  };
  const auto receiving = [](sa* source, mbuf* datagram, void* argument) {
    return static_cast<Socket*>(argument)->owner.Screen(*source, datagram);
  };
  udp_register_helper(socket.helper.Fill(), socket.udp.get(), 0, sending, receiving, &socket);
}

// True drops the datagram. libre would drop what it cannot read too, but uncounted and with a line
// on standard error.
bool Transports::Screen(sa& source, mbuf* datagram) const {
  const bool keep_alive =
      View(datagram).find_first_not_of({"\r\n \0", 4}) == std::string_view::npos;
  if (keep_alive) return true;
  const size_t start = datagram->pos;
  Ref<sip_msg> message;
  const bool malformed = sip_msg_decode(message.Fill(), datagram) != 0;
  datagram->pos = start;
  if (malformed) {
    callbacks_.malformed();
    return true;
  }
  // Docker's proxy hides the source, so the sender's own word for it has to do. The responses go
  // there, so one who lies gets none.
  const sip_msg& request = *message.get();
  if (request.req && runtime::IsPortProxy(HostText(source)) &&
      callbacks_.trusts(request.via.addr)) {
    source = request.via.addr;
    if (sa_port(&source) == 0) sa_set_port(&source, SIP_PORT);
  }
  return false;
}

// libre sends every request from its first socket, whose address may have gone, or be on another
// network than the peer. A response rightly leaves by the socket that had its request.
std::optional<int> Transports::SendFromAnother(const Socket& from, const sa& peer, mbuf* datagram) {
  if (sockets_.size() == 1 || View(datagram).starts_with("SIP/")) return std::nullopt;
  const std::optional<sa> own = OwnAddressTowards(peer);
  for (const Socket& socket : sockets_) {
    if (own && &socket != &from && sa_cmp(&socket.address, &*own, SA_ADDR))
      return udp_send(socket.udp.get(), &peer, datagram);
  }
  return std::nullopt;
}

}  // namespace pentone::phone
