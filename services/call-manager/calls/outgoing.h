#pragma once

#include <list>
#include <memory>
#include <string>

#include "calls/sessions.h"
#include "core/transmission.h"
#include "pentone/v1/call_manager.pb.h"

namespace pentone::manager {

// Calls from desks, until the radio acknowledges them; and fixed calls.
class Outgoing {
 public:
  Outgoing(Context& context, CallBook& book, Sessions& sessions)
      : context_(context), book_(book), sessions_(sessions) {}

  // Calls on those of `channels` that can take it. All are in this zone.
  absl::StatusOr<v1::Call> Place(const v1::PlaceCallRequest& request, const ChannelIds& channels,
                                 const v1::Profile& profile);

  // `subscriber` is empty for a fixed acknowledgement.
  void HearAcknowledgement(const std::string& subscriber, const std::string& channel);

  // Stops calling a subscriber who has answered `theirs`, in another zone.
  void CompareWith(const v1::Call& theirs);

  // Queues a fixed call on those of `channels` that can take it. All are in this zone.
  absl::Status SendFixed(const v1::FixedCall& fixed, const ChannelIds& channels,
                         const v1::Event& about);

 private:
  class Calling;

  absl::Status CheckFree(const std::string& channel, const v1::PlaceCallRequest& request);

  Context& context_;
  CallBook& book_;
  Sessions& sessions_;
  std::list<std::unique_ptr<Transmission>> fixed_calls_;
};

}  // namespace pentone::manager
