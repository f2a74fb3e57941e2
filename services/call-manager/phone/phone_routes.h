#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "channels/patches.h"
#include "phone/exchange.h"

namespace pentone::manager {

// Carries speech between telephone lines and the channels that their calls are on the air on, and
// those patched to them. Each zone routes to its own channels, whichever zone has the call.
class PhoneRoutes {
 public:
  PhoneRoutes(Context& context, Exchange& exchange, Patches& patches);

  void OnPeerCalls(const v1::ZoneCalls& peer);
  // Nobody could end that zone's calls, so they leave the air.
  void OnPeerLost(const std::string& zone);

 private:
  // A channel and a route's name.
  using Key = std::pair<std::string, std::string>;

  void Add(const v1::PhoneCall& call, std::map<Key, v1::RelayCommand::Route>& routes) const;
  void Update();

  Context& context_;
  Exchange& exchange_;
  Patches& patches_;
  // Those that are on the air, by zone.
  std::map<std::string, std::vector<v1::PhoneCall>> elsewhere_;
  std::set<Key> routed_;
  Subscription calls_changed_;
  Subscription patches_changed_;
};

}  // namespace pentone::manager
