#pragma once

#include <list>
#include <string>

#include "alarms/alarm_book.h"
#include "alarms/memos.h"
#include "phone/exchange.h"

namespace pentone::manager {

// Calls the numbers of every alarm that is not acknowledged, in turn. Alarms that wait for a line
// take turns too, one call each.
class Escalation {
 public:
  Escalation(Context& context, AlarmBook& book, Memos& memos, Exchange& exchange);

 private:
  struct Cycle {
    std::string alarm;
    // The id of the telephone call in progress.
    std::string call;
    runtime::Timer pause;
    // Runs from the first failure to get a line, and then tells the desks.
    runtime::Timer grace;
    // A call of this round did not get into the network, so the round does not count.
    bool failed = false;
  };

  void ReviewSoon();
  void Review();
  void CallOff(const Cycle& cycle);
  void OnCallEnded(Cycle& cycle, v1::Alarm& alarm);
  void Dial(Cycle& cycle, v1::Alarm& alarm);
  // Ends an ordinary call of a telephone patch on one of them.
  void ClearLine(const ChannelIds& lines);
  void SetTrouble(v1::Alarm& alarm, const std::string& trouble);

  Context& context_;
  AlarmBook& book_;
  Memos& memos_;
  Exchange& exchange_;
  // Those that have waited longest first.
  std::list<Cycle> cycles_;
  runtime::Timer review_;
  Subscription alarms_;
  Subscription lines_;
};

}  // namespace pentone::manager
