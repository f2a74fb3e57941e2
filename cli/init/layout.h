#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace pentone::cli {

// Which host runs what. It is kept in a deployment's `layout` file, so that a zone keeps its ports.
struct Layout {
  struct Zone {
    std::string id;
    // The first of its ten ports.
    int port = 0;
    // With none it is on the centre's host. A second one has its standby.
    std::vector<std::string> hosts;
  };

  static absl::StatusOr<Layout> Parse(const std::string& text, const std::string& file);
  std::string ToText() const;

  absl::Status SetCentre(const std::string& host);
  // Adds or moves a zone: `ID`, `ID@HOST` or `ID@HOST,HOST`. A bare id moves none.
  absl::Status Place(const std::string& placement);

  // Of a zone: one or two.
  std::vector<std::string> HostsOf(const Zone& zone) const {
    return zone.hosts.empty() ? std::vector{centre} : zone.hosts;
  }
  // The centre's comes first.
  std::vector<std::string> Hosts() const;

  // The name or IP address of the centre's host. Empty if no other host needs to reach it.
  std::string centre;
  std::vector<Zone> zones;
};

}  // namespace pentone::cli
