#pragma once

#include <functional>
#include <memory>

#include "runtime/clock.h"

namespace pentone::runtime {

class CompletionQueue;
class DescriptorWatcher;

// The thread on which a program's logic runs: gRPC completions, timers, file descriptors and work
// posted by other threads. It must outlive everything that uses it.
class EventLoop final : public Clock {
 public:
  EventLoop();
  ~EventLoop() override;

  absl::Time Now() const override;
  absl::Duration Elapsed() const override;

  // Runs until `done` says so, which it is asked after each piece of work. Work that is ready
  // goes before timers that are due, for up to 2 ms. So the busier the loop, the more is sent or
  // stored at once.
  void RunUntil(const std::function<bool()>& done);
  // How long it has had nothing to do, in all.
  absl::Duration Waited() const { return waited_; }

  // Runs `task` on the loop. The only method that other threads may call.
  void Post(std::function<void()> task);

  // Calls back whenever `fd` can be read, for as long as the result lives. Drop the result before
  // closing `fd`.
  [[nodiscard]] std::shared_ptr<void> WhenReadable(int fd, std::function<void()> callback);

  // From now on SIGINT, SIGTERM and SIGHUP only make interrupted() true.
  void CatchStopSignals();
  bool interrupted() const { return interrupted_; }

  CompletionQueue& queue() { return *queue_; }

 private:
  std::unique_ptr<CompletionQueue> queue_;
  std::unique_ptr<DescriptorWatcher> descriptors_;
  std::shared_ptr<void> signals_;
  absl::Duration waited_;
  bool interrupted_ = false;
};

}  // namespace pentone::runtime
