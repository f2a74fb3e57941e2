#pragma once

#include <string>

#include "pentone/v1/call_manager.pb.h"
#include "runtime/link.h"
#include "runtime/program.h"
#include "server/journal_drain.h"

namespace pentone::manager {

// A standby's side of FollowZone: copies into its own outbox all that the leader stores.
class Following {
 public:
  // `rivals` are the addresses of the zone's other call-managers, with commas between them.
  Following(runtime::Context& context, const std::string& rivals, std::string own_address,
            Outbox& outbox, JournalDrain& drain);

  const std::string& rivals() const { return peer_.address(); }

 private:
  void Greet(v1::FollowZoneRequest& hello) const;
  void Store(const v1::FollowZoneResponse& response);

  const std::string zone_;
  const std::string own_address_;
  Outbox& outbox_;
  JournalDrain& drain_;
  runtime::Peer peer_;
  runtime::Link<v1::FollowZoneRequest, v1::FollowZoneResponse> link_;
};

}  // namespace pentone::manager
