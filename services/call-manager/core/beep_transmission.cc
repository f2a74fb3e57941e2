#include "core/beep_transmission.h"

#include "runtime/proto_time.h"

namespace pentone::manager {

BeepTransmission::BeepTransmission(Context& context, Channel& channel, Request request)
    : context_(context), channel_(channel), request_(std::move(request)) {
  ClaimFloor();
}

void BeepTransmission::ClaimFloor() {
  claim_ = channel_.transmitter.Request(
      {.priority = request_.priority,
       .name = request_.name,
       .on_granted =
           [this] { again_ = context_.clock.After(absl::ZeroDuration(), [this] { Play(); }); },
       .on_preempted = [this](const std::string&) { OnPreempted(); }});
  if (claim_.granted()) Play();
}

void BeepTransmission::Play() {
  v1::RelayCommand::Play play;
  play.set_name(request_.name);
  play.set_priority(request_.priority);
  v1::RelayCommand::Beeps& beeps = *play.mutable_beeps();
  beeps.set_hz(request_.hz);
  beeps.set_level(request_.level);
  *beeps.mutable_length() = runtime::ToProto(request_.length);
  beeps.set_count(request_.count);
  playout_.emplace(context_, channel_, std::move(play), Outputs::When::kAlways,
                   [this](const std::string&) { claim_.Release(); });
}

void BeepTransmission::OnPreempted() {
  playout_.reset();
  again_.Cancel();
  if (request_.count == 0) ClaimFloor();
}

}  // namespace pentone::manager
