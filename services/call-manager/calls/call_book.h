#pragma once

#include <functional>
#include <list>
#include <memory>
#include <string>

#include "calls/call_facts.h"
#include "core/context.h"

namespace pentone::manager {

// A call that has not ended.
struct OpenCall {
  v1::Call call;
  // The timers and claims of its present state. Replacing it, or ending the call, cancels them.
  std::shared_ptr<void> activity;
};

// How a call ends.
struct Ending {
  v1::Call::EndReason reason;
  // What preempted it, or the call that it joined.
  std::string by;
  // The desk and the credential that ended it, if any did.
  std::string desk;
  std::string user;
};

// A zone's open, missed and lately ended calls.
class CallBook {
 public:
  explicit CallBook(Context& context) : context_(context) {}

  // A new call on these channels, with the first as its `channel`. It has no state or id yet.
  v1::Call Draft(v1::Call::Kind kind, const std::string& subscriber,
                 const ChannelIds& channels) const;
  OpenCall& Add(v1::Call call);
  // Destroys `open`, and returns the call as it ended.
  v1::Call End(OpenCall& open, const Ending& ending);
  // To be called after changing a call.
  void Changed() {
    context_.outputs.CallsChanged();
    changed.Emit();
  }

  // The oldest open call that fits, or null.
  OpenCall* FindIf(const std::function<bool(const v1::Call&)>& fits);
  OpenCall* Find(const std::string& id);
  OpenCall* SessionOn(const std::string& channel);
  const v1::Call* FindEnded(const std::string& id) const;
  // The call that something on the channel since `time` belongs to, or null.
  const v1::Call* FindAround(const std::string& channel, absl::Time time);
  std::list<OpenCall>& open() { return open_; }

  // Moves to the missed calls whatever no desk would show beside `newer`.
  void DisplaceWith(const v1::Call& newer);
  void AddMissedUnlessListed(const v1::MissedCall& row);
  // Returns how many rows went.
  int DeleteMissedIf(const std::function<bool(const v1::MissedCall&)>& fits);
  // Takes a subscriber who has been reached at `when` off the missed calls.
  void Reached(const v1::Party& subscriber, const google::protobuf::Timestamp& when);

  v1::ZoneCalls Snapshot() const;
  // Its open calls are then without activity.
  void Restore(const v1::ZoneCalls& calls);

  // A call may be in the middle of its change.
  Signal<> changed;
  Signal<v1::Call> ended;
  // An emergency has come to a channel, and all lower traffic must stop.
  Signal<v1::Call> emergency;

 private:
  void AddMissed(v1::MissedCall row);

  Context& context_;
  std::list<OpenCall> open_;
  // Its missed and ended calls.
  v1::ZoneCalls past_;
};

}  // namespace pentone::manager
