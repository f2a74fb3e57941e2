#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/context.h"
#include "server/outbox.h"

namespace pentone::manager {

// Holds back what the core has done until it is on disk: stored before acknowledged.
//
// If the disk fails, desks still see calls, since an unseen emergency is worse than an unstored
// one. Radios get no acknowledgement, so that they go on calling.
class Recorder final : public Outputs {
 public:
  struct Hooks {
    std::function<v1::ZoneCalls()> snapshot;
    std::function<void(v1::RelayCommand)> send;
    // An acknowledgement was held back.
    std::function<void(const v1::RelayReport&)> refuse;
    // After each attempt to store, with the calls if they changed.
    std::function<void(const absl::Status&, const v1::ZoneCalls*)> stored;
    // Optional. While it is true nothing is stored, as another may have taken the zone over.
    std::function<bool()> in_doubt;
    // Optional. Whether the checkpoint with this sequence has yet to reach a standby.
    std::function<bool(uint64_t)> awaits_copy;
    std::function<void(const v1::ProgramBoxRequest&)> program;
    std::function<void(const std::string& frame)> transmit;
  };

  Recorder(runtime::Clock& clock, Outbox& outbox, Hooks hooks)
      : clock_(clock),
        outbox_(outbox),
        hooks_(std::move(hooks)),
        tone_cursor_(outbox.checkpoint().tone_cursor()) {}

  void Record(v1::Event event) override;
  void Send(v1::RelayCommand command, When when) override;
  void Transmit(std::string frame, When when) override;
  void CallsChanged() override;
  void Program(const v1::ProgramBoxRequest& request) override { hooks_.program(request); }

  // Runs `then` after the attempt to store what has happened so far.
  void AfterStoring(std::function<void()> then);
  // Stores it now, and not at the end of the current piece of work.
  void Flush();
  // To be called when one of the optional hooks may have become false.
  void Resume();

  // It is stored with the events that those tones led to, so none is handled twice or not at all.
  void SetToneCursor(const std::string& cursor);
  const std::string& tone_cursor() const { return tone_cursor_; }

 private:
  struct Command {
    // For the relay, or a frame for the other zones.
    std::variant<v1::RelayCommand, std::string> command;
    When when;
    // That of the checkpoint which it follows, once there has been an attempt to store that.
    std::optional<uint64_t> sequence;
  };

  void FlushSoon();
  void SendCommands();

  runtime::Clock& clock_;
  Outbox& outbox_;
  Hooks hooks_;
  std::string tone_cursor_;
  std::vector<v1::Event> events_;
  bool calls_changed_ = false;
  absl::Status storage_;
  std::vector<std::function<void()>> waiting_;
  // The first waits for the disk or the standby, and the others must not pass it.
  std::deque<Command> commands_;
  bool held_ = false;
  runtime::Timer flush_;
  runtime::Timer retry_;
};

}  // namespace pentone::manager
