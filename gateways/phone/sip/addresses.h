// IP addresses: of the server, of the peers, and our own.

#pragma once

#include <future>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "sip/libre.h"

namespace pentone::phone {

// An IP address without a port. One of IPv6 may have brackets.
std::optional<sa> ParseIp(std::string text);

// Whether `address` is the one that `network` names, or within one such as `10.1.0.0/24`.
bool IsInNetwork(const sa& address, const std::string& network);

// This host's addresses of one IP version, with those on loopback last.
std::vector<sa> OwnAddresses(int family);

// The address that this host has on the way to `peer`. Nothing is sent.
std::optional<sa> OwnAddressTowards(const sa& peer);

using LookUp = std::future<absl::StatusOr<std::vector<sa>>>;

// Finds the addresses of `host` or `host:port`, with port 5060 by default. The result is ready at
// once for an IP address. A name takes a thread, which nothing has to wait for.
LookUp FindServer(const std::string& server, int family);

}  // namespace pentone::phone
