#pragma once

// The containers of a deployment.

#include <map>
#include <set>
#include <string>
#include <vector>

#include "init/layout.h"
#include "pentone/v1/site.pb.h"

namespace pentone::cli {

inline constexpr char kSecretsPath[] = "/run/secrets/";
inline constexpr char kStatePath[] = "/var/lib/pentone";
// Before a trunk's id, in the name of its password's file.
inline constexpr char kTrunkSecretPrefix[] = "sip-";
inline constexpr int kConsolePort = 7400;

struct Service {
  std::string name;
  std::vector<std::string> command;
  // A value that starts with kSecretsPath gives the service that secret.
  std::map<std::string, std::string> environment;
  // Those that only its command names.
  std::set<std::string> secrets;
  std::vector<std::string> ports;
  std::set<std::string> devices;
  // It runs only through `docker compose run`.
  bool on_request = false;
  // The name of its volume at kStatePath, if it has one.
  std::string volume;
  // In place of pentone-health.
  std::vector<std::string> health_check;
  // In place of SIGTERM.
  std::string stop_signal;

  std::set<std::string> AllSecrets() const;
};

// `site` has its defaults.
std::vector<Service> ServicesOn(const std::string& host, const Layout& layout,
                                const v1::Site& site);

// Where others reach the config-stores.
std::string StoreAddresses(const Layout& layout, bool from_outside);

// What would keep the site's radios and trunks from working in a container.
std::vector<std::string> ContainerWarnings(const v1::Site& site);

}  // namespace pentone::cli
