#pragma once

#include <deque>
#include <list>
#include <map>
#include <string>

#include "core/rule_table.h"
#include "phone/modes.h"
#include "phone/phone_call.h"

namespace pentone::manager {

// The zone's telephone lines and the calls on them.
class Exchange {
 public:
  Exchange(Context& context, RuleTable& rules, Points& points, Modes& modes);

  // Takes up the calls from before a restart.
  void Restore(const v1::ZoneCalls& saved);
  void OnLineState(const v1::LineState& state);
  void OnRelayLost();
  // An emergency in another zone ends a call that was put through to its channel.
  void OnPeerCalls(const v1::ZoneCalls& peer);

  // Gives the record its id, zone and time.
  PhoneCall& Add(v1::PhoneCall record);
  // Of the open calls; or null.
  PhoneCall* FindIf(const std::function<bool(const v1::PhoneCall&)>& fits);
  const v1::PhoneCall* FindEnded(const std::string& id) const;

  // RESOURCE_EXHAUSTED if all that is wrong is that the line is in use.
  absl::Status CheckCanDial(const std::string& line);
  // The last free one, as calls that come in take the first. Otherwise, why there is none.
  absl::StatusOr<std::string> FreeLine(const ChannelIds& lines);
  // Those of the zone.
  ChannelIds Lines() const;

  std::list<PhoneCall>& calls() { return calls_; }
  void AddTo(v1::ZoneCalls& snapshot) const;

  // Calls or lines may have changed. It comes from a timer, so anything may be done in it.
  Signal<> reviewed;
  // Takes a line whose `open_to` has changed.
  Signal<std::string> line_reopened;
  // A key of the telephone party.
  Signal<PhoneCall*, char> key;

 private:
  PhoneCall& Place(v1::PhoneCall record);
  void Receive(const v1::LineState& state);
  void ReviewSoon();
  void Review();
  void UpdateLines();
  void UpdatePoints();

  Context& context_;
  RuleTable& rules_;
  Points& points_;
  Modes& modes_;
  runtime::Timer review_;
  std::map<std::string, v1::LineState> lines_;
  std::deque<v1::PhoneCall> ended_;
  std::list<PhoneCall> calls_;
};

}  // namespace pentone::manager
