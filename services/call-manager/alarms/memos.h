#pragma once

#include <map>
#include <memory>
#include <string>

#include "core/rule_table.h"
#include "core/transmission.h"

namespace pentone::manager {

// The voice memos that workers leave over the air, one for each alarm plan. A memo is one of the
// relay's recordings.
class Memos {
 public:
  Memos(Context& context, RuleTable& rules, const v1::ZoneCalls& saved);

  void Configure();
  void OnRecording(const v1::Recording& recording);

  // Empty with none.
  std::string Of(const std::string& plan) const;
  void AddTo(v1::ZoneCalls& snapshot) const;

 private:
  struct Prompt {
    std::string channel;
    absl::Time time;
  };

  void Send(const std::string& channel, const Sound& sound);

  Context& context_;
  RuleTable& rules_;
  // Both by plan.
  std::map<std::string, std::string> recordings_;
  std::map<std::string, Prompt> prompts_;
  // By channel.
  std::map<std::string, std::unique_ptr<Transmission>> sending_;
};

}  // namespace pentone::manager
