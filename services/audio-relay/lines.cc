#include "lines.h"

#include <algorithm>

#include "relay.h"

namespace pentone::relay {

constexpr size_t kMaxLineText = 200;

void Lines::ReportAll() {
  for (const auto& [id, state] : states_) Report(state);
}

void Lines::OnStatus(const Channel& channel) {
  if (channel.gateway() != nullptr && !channel.settings().disabled()) return;
  const auto lost = states_.extract(channel.id());
  if (lost.empty()) return;
  v1::LineState state;
  state.set_channel(channel.id());
  state.set_call(lost.mapped().call());
  state.set_cause(v1::LineState::LOST);
  state.set_detail("the line lost its gateway");
  Report(state);
}

absl::Status Lines::TakeReport(const Gateway& gateway, v1::LineState state) {
  const Channel* channel = relay_.Find(state.channel());
  if (channel == nullptr) return relay_.UnknownChannel(state.channel());
  if (channel->gateway() != &gateway || !channel->settings().has_line()) {
    return absl::FailedPreconditionError("channel " + channel->id() +
                                         " is no telephone line of this gateway");
  }
  if (std::max({state.call().size(), state.number().size(), state.name().size(),
                state.called_number().size(), state.detail().size(), state.keys().size()}) >
      kMaxLineText) {
    return absl::InvalidArgumentError("a text of the line's state is over 200 bytes");
  }
  v1::LineState& known = states_[channel->id()];
  if (site::Same(known, state)) return absl::OkStatus();
  Report(state);
  state.clear_keys();
  known = std::move(state);
  return absl::OkStatus();
}

void Lines::Command(const v1::LineCommand& command) {
  const Channel* channel = relay_.Find(command.channel());
  if (channel != nullptr && channel->gateway() != nullptr)
    *channel->gateway()->message().add_lines() = command;
}

void Lines::Report(const v1::LineState& state) {
  v1::RelayReport report;
  *report.mutable_line() = state;
  relay_.Report(std::move(report));
}

}  // namespace pentone::relay
