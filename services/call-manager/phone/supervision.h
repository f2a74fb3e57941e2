#pragma once

#include <functional>

#include "core/context.h"
#include "pentone/v1/phone_call.pb.h"

namespace pentone::manager {

// Watches a conversation between a telephone and radios for silence and for unbroken turns.
class Supervision {
 public:
  // Neither runs from inside a method.
  struct Callbacks {
    std::function<void(v1::PhoneCall::EndReason)> end;
    // lively() has become false.
    std::function<void()> lull;
  };

  Supervision(Context& context, v1::PhoneLimits limits, bool duplex, Callbacks callbacks);

  void Note(bool telephone_speaks, bool radio_speaks);
  // Somebody has spoken lately, so a duplex transmitter should be on.
  bool lively() const { return speech_ || lull_.pending(); }

 private:
  void Watch(runtime::Timer& timer, bool runs, const google::protobuf::Duration& limit,
             v1::PhoneCall::EndReason reason);

  Context& context_;
  const v1::PhoneLimits limits_;
  const bool duplex_;
  Callbacks callbacks_;
  bool speech_ = true;
  runtime::Timer silence_;
  runtime::Timer telephone_turn_;
  runtime::Timer radio_turn_;
  runtime::Timer lull_;
};

}  // namespace pentone::manager
