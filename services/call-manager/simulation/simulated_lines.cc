#include "simulation/simulated_lines.h"

#include "absl/strings/str_cat.h"
#include "runtime/status.h"

namespace pentone::manager {

SimulatedLines::Line& SimulatedLines::Of(const std::string& line) {
  lines_[line].state.set_channel(line);
  return lines_[line];
}

void SimulatedLines::Open(Line& line, const std::string& call, const std::string& number,
                          v1::LineState::State state) {
  const std::string id = line.state.channel();
  line = {};
  line.state.set_channel(id);
  line.state.set_call(call);
  line.state.set_number(number);
  line.state.set_state(state);
}

void SimulatedLines::Execute(const v1::LineCommand& command) {
  Line& line = Of(command.channel());
  v1::LineState& state = line.state;
  const bool idle = state.state() == v1::LineState::STATE_UNSPECIFIED;
  if (command.has_dial() ? !idle : idle || command.call() != state.call()) return;
  if (command.has_dial()) Open(line, command.call(), command.dial(), v1::LineState::DIALLING);
  if (command.has_answer()) state.set_state(v1::LineState::CONNECTED);
  if (command.has_switching()) line.switching = command.switching();
  if (command.has_keys()) {
    line.keys_sent += command.keys();
    state.set_keys_sent(state.keys_sent() + 1);
  }
  if (command.has_hang_up()) {
    line.refusal = command.hang_up();
    state.clear_state();
    state.set_cause(v1::LineState::HUNG_UP);
  }
  report_(state);
}

absl::Status SimulatedLines::Ring(const std::string& id, const std::string& number) {
  Line& line = Of(id);
  if (line.state.state() != v1::LineState::STATE_UNSPECIFIED)
    return absl::FailedPreconditionError("line " + id + " is busy");
  Open(line, absl::StrCat("in", ++calls_), number, v1::LineState::RINGING);
  report_(line.state);
  return absl::OkStatus();
}

absl::Status SimulatedLines::Answer(const std::string& id) {
  v1::LineState& state = Of(id).state;
  if (state.state() != v1::LineState::DIALLING)
    return absl::FailedPreconditionError("line " + id + " is not dialling");
  state.set_state(v1::LineState::CONNECTED);
  report_(state);
  return absl::OkStatus();
}

absl::Status SimulatedLines::HangUp(const std::string& id, v1::LineState::Cause cause) {
  v1::LineState& state = Of(id).state;
  if (state.state() == v1::LineState::STATE_UNSPECIFIED)
    return absl::FailedPreconditionError("line " + id + " has no call");
  state.clear_state();
  state.set_cause(cause);
  report_(state);
  return absl::OkStatus();
}

absl::Status SimulatedLines::CheckConnected(const std::string& id) {
  if (Of(id).state.state() == v1::LineState::CONNECTED) return absl::OkStatus();
  return absl::FailedPreconditionError("line " + id + " has no call that is answered");
}

absl::Status SimulatedLines::Press(const std::string& id, const std::string& keys) {
  PENTONE_RETURN_IF_ERROR(CheckConnected(id));
  v1::LineState state = Of(id).state;
  for (const char key : keys) {
    state.set_keys({key});
    report_(state);
  }
  return absl::OkStatus();
}

absl::Status SimulatedLines::SetTone(const std::string& id, v1::ProgressTone tone) {
  PENTONE_RETURN_IF_ERROR(CheckConnected(id));
  Of(id).state.set_tone(tone);
  Report(id);
  return absl::OkStatus();
}

void SimulatedLines::SetQuiet(const std::string& id, bool quiet) {
  Of(id).state.set_quiet(quiet);
  Report(id);
}

}  // namespace pentone::manager
