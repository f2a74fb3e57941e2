#include "phone/supervision.h"

#include "runtime/proto_time.h"

namespace pentone::manager {

// Even with the silence limit off, a silent call keeps no transmitter on.
constexpr absl::Duration kLongestLull = absl::Seconds(10);

Supervision::Supervision(Context& context, v1::PhoneLimits limits, bool duplex, Callbacks callbacks)
    : context_(context),
      limits_(std::move(limits)),
      duplex_(duplex),
      callbacks_(std::move(callbacks)) {}

void Supervision::Note(bool telephone_speaks, bool radio_speaks) {
  const bool had_speech = std::exchange(speech_, telephone_speaks || radio_speaks);
  Watch(silence_, !speech_, limits_.silence(), v1::PhoneCall::SILENCE);
  Watch(telephone_turn_, telephone_speaks && !duplex_, limits_.telephone_turn(),
        v1::PhoneCall::UNBROKEN);
  Watch(radio_turn_, radio_speaks && !duplex_, limits_.radio_turn(), v1::PhoneCall::UNBROKEN);
  if (speech_) lull_.Cancel();
  if (had_speech && !speech_) lull_ = context_.clock.After(kLongestLull, callbacks_.lull);
}

void Supervision::Watch(runtime::Timer& timer, bool runs, const google::protobuf::Duration& limit,
                        v1::PhoneCall::EndReason reason) {
  if (!runs || runtime::FromProto(limit) == absl::ZeroDuration()) return timer.Cancel();
  if (!timer.pending())
    timer = context_.After(limit, [end = callbacks_.end, reason] { end(reason); });
}

}  // namespace pentone::manager
