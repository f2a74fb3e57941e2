#pragma once

#include <map>
#include <memory>
#include <string>

#include "alarms/automation.h"
#include "phone/exchange.h"

namespace pentone::manager {

// Outputs that radios switch with five-tone codes, and telephone parties with keys.
class RemoteControl {
 public:
  RemoteControl(Context& context, RuleTable& rules, Points& points, Automation& automation,
                Exchange& exchange);

  void Configure();

 private:
  enum class Result { kNoMatch, kDone, kRefused };
  struct Echo {
    std::string code;
    std::unique_ptr<Transmission> transmission;
    // The same code is not echoed again while this runs.
    runtime::Timer rest;
  };

  void Hear(const v1::RemoteControl& settings, const v1::ToneEvent& heard);
  void OnKey(PhoneCall& call, char key);
  // `about` has the code.
  Result Apply(const v1::RemoteControl& settings, const site::Burst& burst, const v1::Event& about);
  void Set(const std::string& point, bool on, const v1::Event& about);
  void Reset(const v1::RemoteControl& settings, const v1::Event& about);

  Context& context_;
  RuleTable& rules_;
  Points& points_;
  Automation& automation_;
  // By point.
  std::map<std::string, runtime::Timer> pulses_;
  // By channel.
  std::map<std::string, Echo> echoes_;
  // By line: the call, and its keys since the last `#`.
  std::map<std::string, std::pair<std::string, std::string>> keyed_;
  Subscription keys_;
};

}  // namespace pentone::manager
