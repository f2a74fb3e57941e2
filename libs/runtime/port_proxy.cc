#include "runtime/port_proxy.h"

#include <arpa/inet.h>

#include <chrono>
#include <fstream>
#include <mutex>
#include <sstream>

namespace pentone::runtime {
namespace {

constexpr char kRouter[] = "router";

std::string& PortProxySetting() {
  static std::string setting;
  return setting;
}

// The next hop of the default route. Empty if there is none.
std::string ReadRouter() {
  std::ifstream table("/proc/net/route");
  for (std::string line; std::getline(table, line);) {
    std::string interface;
    std::string destination;
    in_addr next_hop{};
    std::istringstream(line) >> interface >> destination >> std::hex >> next_hop.s_addr;
    char text[INET_ADDRSTRLEN];
    if (destination == "00000000") return inet_ntop(AF_INET, &next_hop, text, sizeof text);
  }
  return "";
}

// A container may be moved to another network, but a flood must not cost a read for each datagram.
std::string Router() {
  static std::mutex mutex;
  static std::string router;
  static std::chrono::steady_clock::time_point stale_at;
  const std::lock_guard lock(mutex);
  if (const auto now = std::chrono::steady_clock::now(); now >= stale_at) {
    router = ReadRouter();
    stale_at = now + std::chrono::seconds(1);
  }
  return router;
}

}  // namespace

absl::Status SetPortProxy(const std::string& proxy) {
  in_addr address{};
  if (!proxy.empty() && proxy != kRouter && inet_pton(AF_INET, proxy.c_str(), &address) != 1) {
    return absl::InvalidArgumentError("--port-proxy: \"" + proxy +
                                      "\" is neither `router` nor an IPv4 address");
  }
  PortProxySetting() = proxy;
  return absl::OkStatus();
}

bool HasPortProxy() { return !PortProxySetting().empty(); }

bool IsPortProxy(const std::string& host) {
  return host == (PortProxySetting() == kRouter ? Router() : PortProxySetting());
}

}  // namespace pentone::runtime
