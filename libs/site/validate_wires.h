#pragma once

// What the checks of radios and of wires share. For libs/site alone.

#include <map>
#include <optional>
#include <string>

#include "runtime/address.h"
#include "site/findings.h"

namespace pentone::site {

// The sockets, lines and ports of each gateway that can serve only one purpose.
class Hardware {
 public:
  explicit Hardware(Findings& findings) : findings_(findings) {}

  // What follows belongs to this gateway.
  void At(const std::string& zone, const std::string& gateway) { host_ = zone + " " + gateway; }

  // Gives `thing` to `field`, or says who has it. Those that are `sharing` may have it together.
  void Claim(const std::string& thing, const std::string& field, bool sharing = false);

 private:
  struct Owner {
    std::string field;
    bool sharing;
  };

  Findings& findings_;
  std::string host_;
  std::map<std::pair<std::string, std::string>, Owner> owners_;
};

// An IP address with a port that is not 0.
std::optional<runtime::Address> CheckSocketAddress(const std::string& text,
                                                   const std::string& field, Findings& findings);

// The keying, the carrier, the CTCSS tone and the tunnel.
void CheckRadioWires(const v1::RadioSettings& radio, const std::string& path, Hardware& hardware,
                     Findings& findings);
void CheckPointWire(const v1::Point& point, const std::string& path, Hardware& hardware,
                    Findings& findings);

}  // namespace pentone::site
