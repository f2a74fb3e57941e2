#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/rule_table.h"
#include "phone/phone_call.h"

namespace pentone::manager {

// Calls one radio for a telephone caller: sends its code, and awaits its acknowledgement and its
// picking up, as far as the settings ask for them. Destroying it stops the waiting.
class Paging {
 public:
  enum class Outcome { kAnswered, kNoAnswer, kNotSent };

  // `done` runs once, later, and may destroy this. `settings` must outlive it.
  Paging(Context& context, RuleTable& rules, PhoneCall& call, const v1::Answering& settings,
         std::string number, const google::protobuf::Duration& pick_up_time,
         std::function<void(Outcome)> done);

 private:
  bool NeedsPickUp() const;
  // No radio of a group acknowledges, and any may pick up.
  bool IsGroup() const;
  void OnSent();
  void OnAcknowledged(const std::string& channel);
  void AwaitPickUp();
  void AwaitCarrier();
  // With no pattern, any code will do.
  Subscription AwaitCode(const std::string& pattern, std::function<void(const std::string&)> heard);
  void PickUp(const std::string& channel);
  void Finish(Outcome outcome);

  Context& context_;
  RuleTable& rules_;
  PhoneCall& call_;
  const v1::Answering& settings_;
  const std::string number_;
  const google::protobuf::Duration pick_up_time_;
  std::function<void(Outcome)> done_;
  std::vector<Subscription> awaited_;
  runtime::Timer limit_;
  runtime::Timer echo_;
};

}  // namespace pentone::manager
