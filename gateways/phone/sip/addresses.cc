#include "sip/addresses.h"

#include <ifaddrs.h>
#include <netdb.h>

#include <algorithm>
#include <array>
#include <thread>

#include "absl/strings/numbers.h"
#include "runtime/files.h"

namespace pentone::phone {
namespace {

// An IPv4 address takes the first four.
std::array<uint8_t, 16> BytesOf(const sa& address) {
  std::array<uint8_t, 16> bytes{};
  if (sa_af(&address) == AF_INET6) {
    sa_in6(&address, bytes.data());
  } else {
    std::copy_n(reinterpret_cast<const uint8_t*>(&address.u.in.sin_addr), 4, bytes.begin());
  }
  return bytes;
}

absl::StatusOr<std::vector<sa>> Resolve(const std::string& host, uint16_t port, int family) {
  const addrinfo hints = {.ai_family = family, .ai_socktype = SOCK_DGRAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), nullptr, &hints, &found); error != 0)
    return absl::UnavailableError("cannot find the server " + host + ": " + gai_strerror(error));
  std::vector<sa> addresses;
  for (const addrinfo* entry = found; entry != nullptr; entry = entry->ai_next) {
    sa_set_sa(&addresses.emplace_back(), entry->ai_addr);
    sa_set_port(&addresses.back(), port);
  }
  freeaddrinfo(found);
  return addresses;
}

}  // namespace

std::optional<sa> ParseIp(std::string text) {
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  sa address{};
  if (sa_set_str(&address, text.c_str(), 0) != 0) return std::nullopt;
  return address;
}

bool IsInNetwork(const sa& address, const std::string& network) {
  const size_t slash = network.find('/');
  const std::optional<sa> base = ParseIp(network.substr(0, slash));
  if (!base || sa_af(&*base) != sa_af(&address)) return false;
  const unsigned all = sa_af(&address) == AF_INET6 ? 128 : 32;
  unsigned bits = all;
  if (slash != std::string::npos && !absl::SimpleAtoi(network.substr(slash + 1), &bits))
    return false;
  if (bits > all) return false;
  const auto ours = BytesOf(*base);
  const auto theirs = BytesOf(address);
  for (unsigned bit = 0; bit < bits; ++bit) {
    if (((ours[bit / 8] ^ theirs[bit / 8]) & 0x80 >> bit % 8) != 0) return false;
  }
  return true;
}

std::vector<sa> OwnAddresses(int family) {
  std::vector<sa> addresses;
  ifaddrs* found = nullptr;
  if (getifaddrs(&found) != 0) return addresses;
  for (const ifaddrs* entry = found; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr == nullptr || entry->ifa_addr->sa_family != family) continue;
    sa address{};
    sa_set_sa(&address, entry->ifa_addr);
    // A link-local address of IPv6 needs an interface's name, for which SIP has no place.
    if (family == AF_INET || !sa_is_linklocal(&address)) addresses.push_back(address);
  }
  freeifaddrs(found);
  std::stable_partition(addresses.begin(), addresses.end(),
                        [](const sa& each) { return !sa_is_loopback(&each); });
  return addresses;
}

std::optional<sa> OwnAddressTowards(const sa& peer) {
  const runtime::Descriptor probe(socket(sa_af(&peer), SOCK_DGRAM | SOCK_CLOEXEC, 0));
  sa own{.len = sizeof(own.u)};
  if (connect(probe.get(), &peer.u.sa, peer.len) != 0 ||
      getsockname(probe.get(), &own.u.sa, &own.len) != 0) {
    return std::nullopt;
  }
  return own;
}

LookUp FindServer(const std::string& server, int family) {
  std::string host = server;
  int port = SIP_PORT;
  if (const size_t colon = server.rfind(':'); colon != std::string::npos && !ParseIp(server)) {
    host.resize(colon);
    if (!absl::SimpleAtoi(server.substr(colon + 1), &port)) port = 0;
  }
  std::promise<absl::StatusOr<std::vector<sa>>> result;
  LookUp look_up = result.get_future();
  std::optional<sa> address = ParseIp(host);
  if (port < 1 || port > 65535) {
    result.set_value(absl::InvalidArgumentError("the server " + server + " has no valid port"));
  } else if (address && sa_af(&*address) != family) {
    result.set_value(absl::InvalidArgumentError("`server` and `listen` differ in IP version"));
  } else if (address) {
    sa_set_port(&*address, port);
    result.set_value(std::vector{*address});
  } else {
    std::thread([host, port, family, result = std::move(result)]() mutable {
      result.set_value(Resolve(host, port, family));
    }).detach();
  }
  return look_up;
}

}  // namespace pentone::phone
