#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/clock.h"
#include "runtime/files.h"

struct tmr;

namespace pentone::phone {

// The thread that runs libre's loop, and the clock of everything on it. A process can have one.
// A timer that is made inside one of libre's callbacks may be up to 20 ms late.
class SipThread final : public runtime::Clock {
 public:
  static absl::StatusOr<std::unique_ptr<SipThread>> Start();
  // Runs what has been posted, and stops. By then nothing may be left that uses libre or this
  // clock.
  ~SipThread() override;

  absl::Time Now() const override;
  absl::Duration Elapsed() const override;

  // Runs `task` on the thread. With backlog(), the only method that other threads may call.
  void Post(std::function<void()> task);
  // How many tasks are waiting.
  size_t backlog();

 private:
  SipThread();
  void RunPosted();
  void RunTimers();

  runtime::Descriptor wake_;
  std::unique_ptr<tmr> timer_;
  std::mutex mutex_;
  std::vector<std::function<void()>> posted_;  // Guarded by mutex_.
  std::thread thread_;
};

}  // namespace pentone::phone
