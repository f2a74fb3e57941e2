#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "calls/call_book.h"
#include "links/call_links.h"

namespace pentone::manager {

// Call sessions: one on a channel at a time, until a desk, a timer or a higher priority ends it.
class Sessions {
 public:
  Sessions(Context& context, CallBook& book, const CallLinks& links)
      : context_(context), book_(book), links_(links) {}

  // Says what would keep `desk` from having a call of this priority on the channel.
  absl::Status CheckAvailable(const std::string& channel, v1::Priority priority,
                              const std::string& desk);

  // Makes the call the session of its channel, or, if that has one which it may join, a part of
  // that; `open` is then gone. Returns the session. On failure nothing has changed.
  absl::StatusOr<v1::Call> Open(OpenCall& open, const std::string& desk, const std::string& user);

  // Lists a subscriber in a session. With no number it is a group call, and sounds its tone.
  void Join(OpenCall& session, const v1::Party& party);

  // Moves a group call's new session to another channel, if that is free.
  bool Move(OpenCall& open, const std::string& channel);

  // Takes up an ACTIVE call after a restart.
  void Resume(OpenCall& open);

 private:
  class Session;

  Context& context_;
  CallBook& book_;
  const CallLinks& links_;
};

}  // namespace pentone::manager
