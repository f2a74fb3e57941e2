#include "server/recorder.h"

#include "runtime/metrics.h"
#include "runtime/status.h"

namespace pentone::manager {

// What memory holds while the disk is failing.
constexpr size_t kMaxUnstoredEvents = 100'000;
// Links repeat what they say, so their frames need not wait in any number.
constexpr size_t kMaxWaitingFrames = 10'000;

void Recorder::Record(v1::Event event) {
  runtime::Counter("pentone_events_total", "Events recorded, by type.",
                   {{"type", v1::Event::Type_Name(event.type())}})
      .Add();
  if (events_.size() < kMaxUnstoredEvents) {
    events_.push_back(std::move(event));
  } else {
    runtime::Counter("pentone_outbox_events_lost_total", "Events that never reached the journal.")
        .Add();
  }
  FlushSoon();
}

void Recorder::Send(v1::RelayCommand command, When when) {
  // A talker need not wait for the disk.
  if (when == When::kAlways && commands_.empty()) return hooks_.send(std::move(command));
  commands_.push_back({std::move(command), when});
  FlushSoon();
}

void Recorder::Transmit(std::string frame, When when) {
  if (when == When::kAlways && commands_.empty()) return hooks_.transmit(frame);
  if (commands_.size() < kMaxWaitingFrames) commands_.push_back({std::move(frame), when});
  FlushSoon();
}

void Recorder::SendCommands() {
  while (!commands_.empty()) {
    const Command& first = commands_.front();
    const bool guarded = first.when == When::kIfStored;
    if (guarded && (!first.sequence ||
                    (storage_.ok() && hooks_.awaits_copy && hooks_.awaits_copy(*first.sequence))))
      return;
    auto next = std::move(commands_.front().command);
    commands_.pop_front();
    if (const auto* frame = std::get_if<std::string>(&next)) {
      if (!guarded || storage_.ok()) hooks_.transmit(*frame);
      continue;
    }
    auto& command = std::get<v1::RelayCommand>(next);
    if (!guarded || storage_.ok()) {
      hooks_.send(std::move(command));
      continue;
    }
    v1::RelayReport report;
    report.mutable_playout_ended()->set_playout_id(command.play().playout_id());
    report.mutable_playout_ended()->set_failure("the call is not stored: " +
                                                runtime::MessageOf(storage_));
    hooks_.refuse(report);
  }
}

void Recorder::Resume() { held_ ? FlushSoon() : SendCommands(); }

void Recorder::CallsChanged() {
  calls_changed_ = true;
  FlushSoon();
}

void Recorder::SetToneCursor(const std::string& cursor) {
  // Without one on disk, a restart would miss what was heard meanwhile, so the first is stored now.
  if (std::exchange(tone_cursor_, cursor).empty()) CallsChanged();
}

void Recorder::AfterStoring(std::function<void()> then) {
  waiting_.push_back(std::move(then));
  FlushSoon();
}

void Recorder::FlushSoon() {
  if (!flush_.pending()) flush_ = clock_.After(absl::ZeroDuration(), [this] { Flush(); });
}

void Recorder::Flush() {
  flush_.Cancel();
  held_ = hooks_.in_doubt && hooks_.in_doubt();
  if (held_) return;
  const auto waiting = std::exchange(waiting_, {});
  const bool with_calls = std::exchange(calls_changed_, false) || !storage_.ok();
  if (with_calls || !events_.empty()) {
    const v1::ZoneCalls calls = with_calls ? hooks_.snapshot() : v1::ZoneCalls();
    storage_ = outbox_.Commit(events_, with_calls ? &calls : nullptr, tone_cursor_);
    if (storage_.ok()) {
      events_.clear();
    } else {
      retry_ = clock_.After(absl::Seconds(1), [this] { FlushSoon(); });
    }
    hooks_.stored(storage_, with_calls ? &calls : nullptr);
  }
  for (Command& command : commands_)
    command.sequence = command.sequence.value_or(outbox_.checkpoint().sequence());
  for (const auto& then : waiting) then();
  SendCommands();
}

}  // namespace pentone::manager
