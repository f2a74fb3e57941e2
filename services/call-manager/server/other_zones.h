#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "core/faults.h"
#include "pentone/v1/call_manager.pb.h"
#include "runtime/link.h"
#include "runtime/program.h"
#include "server/link_medium.h"
#include "site/follower.h"

namespace pentone::manager {

// The other zones' call-managers: follows their calls, and joins them to the medium of the links.
class OtherZones {
 public:
  struct Hooks {
    std::function<void(const v1::ZoneCalls&)> calls;
    std::function<void(const std::string& zone)> lost;
  };

  OtherZones(runtime::Context& context, site::Follower& site, Faults& faults, LinkMedium& medium,
             Hooks hooks)
      : context_(context),
        site_(site),
        faults_(faults),
        medium_(medium),
        hooks_(std::move(hooks)) {}

  // Takes up a change of the site or of the addresses.
  void Configure();

  // Null if the zone's address is not known.
  runtime::Peer* Find(const std::string& zone);

 private:
  struct Other {
    std::unique_ptr<runtime::Peer> peer;
    std::unique_ptr<runtime::Link<v1::WatchZoneCallsRequest, v1::ZoneCalls>> link;
    std::shared_ptr<void> frames;
  };

  void Connect(const std::string& zone, const std::string& address);

  runtime::Context& context_;
  site::Follower& site_;
  Faults& faults_;
  LinkMedium& medium_;
  Hooks hooks_;
  std::map<std::string, Other> others_;
};

}  // namespace pentone::manager
