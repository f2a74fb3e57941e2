#include "channels/receivers.h"

#include "absl/strings/ascii.h"
#include "runtime/names.h"

namespace pentone::manager {

Receivers::Receivers(Context& context, Faults& faults, const v1::ZoneCalls& saved)
    : context_(context), faults_(faults) {
  for (const v1::ReceiverState& state : saved.receivers()) Apply(state);
}

void Receivers::Configure() {
  for (auto next = states_.begin(); next != states_.end();) {
    v1::ReceiverState in_use;
    in_use.set_channel((next++)->first);
    if (!context_.IsMine(in_use.channel())) Apply(in_use);
  }
}

absl::StatusOr<v1::ReceiverState> Receivers::Set(const v1::SetReceiverRequest& request) {
  if (!v1::ReceiverMode_IsValid(request.mode()))
    return absl::InvalidArgumentError("mode: there is no such receiver mode");
  v1::ReceiverState state;
  state.set_channel(request.channel());
  state.set_mode(request.mode());
  state.set_desk(request.desk());
  const auto old = states_.find(request.channel());
  if (old == states_.end() && request.mode() == v1::RECEIVER_MODE_UNSPECIFIED) return state;
  if (old != states_.end() && old->second.mode() == request.mode()) return old->second;
  v1::Event event = ActOf(request);
  event.set_channel(request.channel());
  event.set_reason(request.mode() == v1::RECEIVER_MODE_UNSPECIFIED
                       ? "ON"
                       : absl::AsciiStrToUpper(runtime::ShortName(request.mode())));
  context_.Record(v1::Event::RECEIVER_CHANGED, std::move(event));
  Apply(state);
  return state;
}

void Receivers::Apply(const v1::ReceiverState& state) {
  const std::string& id = state.channel();
  Arrange(state);
  faults_.Set("receiver " + id,
              state.mode() == v1::RECEIVER_MODE_DISABLED
                  ? "desk " + state.desk() + " has disabled it, so its emergencies are not heard"
                  : "",
              id);
  states_.erase(id);
  if (state.mode() != v1::RECEIVER_MODE_UNSPECIFIED) states_[id] = state;
  context_.outputs.CallsChanged();
}

void Receivers::Arrange(const v1::ReceiverState& state) {
  const bool lifted = state.mode() == v1::RECEIVER_MODE_MUTED && lifted_.contains(state.channel());
  context_.channel(state.channel())
      .SetReceiverMode(lifted ? v1::RECEIVER_MODE_UNSPECIFIED : state.mode());
}

void Receivers::LiftMutes(std::set<std::string> channels) {
  lifted_ = std::move(channels);
  for (const auto& [id, state] : states_) Arrange(state);
}

void Receivers::AddTo(v1::ZoneCalls& snapshot) const {
  for (const auto& [id, state] : states_) *snapshot.add_receivers() = state;
}

}  // namespace pentone::manager
