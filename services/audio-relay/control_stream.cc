#include "control_stream.h"

namespace pentone::relay {

// gRPC answers pings by itself, so only messages show that a call-manager is still deciding.
constexpr absl::Duration kSilenceLimit = absl::Milliseconds(1500);

void ControlStream::OnMessage(const v1::ControlRelayRequest& request) {
  if (const absl::Status status = relay_.CheckZone(request.zone()); !status.ok())
    return Dismiss(status);
  if (const absl::Status status = relay_.SetController(*this, request.epoch()); !status.ok()) {
    return Dismiss(status);
  }
  if (!std::exchange(greeted_, true)) Outgoing();
  silence_ = relay_.clock().After(kSilenceLimit, [this] {
    Dismiss(absl::DeadlineExceededError("the call-manager was silent for 1.5 s"));
  });
  for (const v1::RelayCommand& command : request.commands()) {
    if (command.has_decide()) relay_.Decide(command.decide());
    if (command.has_play()) Play(command.play());
    if (command.has_arrange()) relay_.Arrange(command.arrange());
    if (command.has_set_output()) relay_.points().SetOutput(command.set_output());
    if (command.has_line()) relay_.lines().Command(command.line());
    if (command.has_stop_playout()) playouts_.erase(command.stop_playout());
  }
}

void ControlStream::Play(const v1::RelayCommand::Play& play) {
  const uint64_t id = play.playout_id();
  playouts_[id] = std::make_unique<Playout>(relay_, play, [this, id](const std::string& failure) {
    playouts_.erase(id);
    v1::RelayReport report;
    report.mutable_playout_ended()->set_playout_id(id);
    report.mutable_playout_ended()->set_failure(failure);
    Report(std::move(report));
  });
}

void ControlStream::OnReplaced() {
  Dismiss(absl::AbortedError("another call-manager has taken over zone " + relay_.zone()));
}

void ControlStream::Dismiss(const absl::Status& why) {
  LetGo();
  Finish(why);
}

void ControlStream::LetGo() {
  silence_.Cancel();
  relay_.RemoveController(*this);
  playouts_.clear();
}

}  // namespace pentone::relay
