#pragma once

#include <map>
#include <set>
#include <string>

#include "calls/call_book.h"
#include "channels/receivers.h"
#include "pentone/v1/tone_event.pb.h"

namespace pentone::manager {

// Makes way for an open emergency on its channel: marks the channel, and has the receivers that
// heard it pass its caller's voice on even if they are muted.
class Emergencies {
 public:
  Emergencies(Context& context, CallBook& book, Receivers& receivers);

  // After the rules have acted on it.
  void Hear(const v1::ToneEvent& event);

 private:
  void Review();

  Context& context_;
  CallBook& book_;
  Receivers& receivers_;
  // By call. One that is not known here was heard by its channel's own receiver.
  std::map<std::string, std::set<std::string>> heard_by_;
  std::set<std::string> marked_;
  runtime::Timer soon_;
  Subscription changes_;
};

}  // namespace pentone::manager
