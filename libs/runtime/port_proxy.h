// Docker's proxy for published ports, which hides who has sent a datagram.
//
// Datagrams normally reach a container with their own source. But if a peer sends while the
// container is away, the host remembers that flow as one for itself, until it has been silent for
// 30 s. Once the container is back, the flow reaches it through the proxy, and so seems to come
// from the container's router. A gateway that took that for a stranger would stay deaf to its
// radio.

#pragma once

#include <string>

#include "absl/status/status.h"

namespace pentone::runtime {

inline constexpr char kPortProxyHelp[] =
    "Where a peer's datagrams come from when Docker's proxy passes them on: `router`, or an IPv4 "
    "address";

// For the whole process, before it starts other threads. `proxy` is as in kPortProxyHelp, or empty.
absl::Status SetPortProxy(const std::string& proxy);

// Whether the process is behind Docker's NAT, as far as SetPortProxy() has said.
bool HasPortProxy();

// Whether this IP address is the proxy's. Thread-safe.
bool IsPortProxy(const std::string& host);

}  // namespace pentone::runtime
