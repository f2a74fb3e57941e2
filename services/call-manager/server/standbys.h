#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "pentone/v1/call_manager.pb.h"
#include "runtime/stream.h"
#include "server/journal_drain.h"

namespace pentone::manager {

// The leader's side of FollowZone. It knows how far the zone's state has been copied, to a standby
// or to the journal: either is enough for the next leader.
class Standbys {
 public:
  using Stream = runtime::Stream<v1::FollowZoneRequest, v1::FollowZoneResponse>;
  struct Hooks {
    // A standby has what this leader's state did not grow from.
    std::function<void(const v1::ZoneCalls&)> adopt;
    // AwaitsCopy() or Addresses() may have changed.
    std::function<void()> changed;
  };

  Standbys(runtime::Clock& clock, std::string zone, const Outbox& outbox, JournalDrain& drain,
           Hooks hooks);
  ~Standbys();

  std::unique_ptr<Stream> Serve();
  // To be called when the outbox has changed.
  void OnStored();

  // False also when no copy can be expected soon: an acknowledgement must go out regardless.
  bool AwaitsCopy(uint64_t sequence) const;
  std::vector<std::string> Addresses() const;

 private:
  class Feed;

  void OnCopied(Version version);

  runtime::Clock& clock_;
  const std::string zone_;
  const Outbox& outbox_;
  JournalDrain& drain_;
  Hooks hooks_;

  Version copied_;
  // Since when the newest checkpoint has been ahead of every copy.
  std::optional<absl::Duration> behind_since_;
  std::set<Feed*> feeds_;
  Subscription journal_;
};

}  // namespace pentone::manager
