#pragma once

#include <memory>
#include <string>

#include "phone/modes.h"
#include "phone/paging.h"

namespace pentone::manager {

// The script of a call that comes in: lets it ring, and puts it through as its telephone patch
// says.
class Answering {
 public:
  Answering(Context& context, RuleTable& rules, Modes& modes, PhoneCall& call);

 private:
  void Begin();
  void Proceed();
  void Page(const std::string& number, const google::protobuf::Duration& time,
            std::function<void()> no_answer);

  void GiveUp();

  void Hunt(int left, int index);
  int FirstToHunt();

  // `prompt` plays first, and any key cuts it short.
  void AwaitDigits(Sound prompt);
  void AwaitDigit();
  void OnKey(char key);
  void OnEntryKey(char key);
  void Overdial(const std::string& number);
  void OfferRetry();

  Context& context_;
  RuleTable& rules_;
  Modes& modes_;
  PhoneCall& call_;
  v1::Answering settings_;
  std::unique_ptr<Paging> paging_;
  runtime::Timer timer_;

  Subscription keys_;
  bool entering_ = false;
  // Since the last `*` or `#`.
  std::string digits_;
  // The number that `#` alone calls again, while `resend_` runs or a retry is on offer.
  std::string last_number_;
  bool retry_offered_ = false;
  runtime::Timer resend_;
};

}  // namespace pentone::manager
