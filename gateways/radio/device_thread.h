#pragma once

#include <poll.h>

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <string>

#include "runtime/event_loop.h"
#include "runtime/files.h"

namespace pentone::radio {

// A thread for one device, whose calls may block for any time. Nothing waits for it: when this is
// destroyed the thread is only told to stop, so its body must own all that it uses.
class DeviceThread {
 public:
  // What the body is given.
  class Self : public std::enable_shared_from_this<Self> {
   public:
    explicit Self(runtime::EventLoop& loop);

    bool stopping() const { return stopping_; }
    // Until the time is up, Wake() is called, the thread is told to stop, or `also` is ready.
    // Returns the events of `also`.
    int Wait(absl::Duration time, pollfd also = {.fd = -1}) const;
    // Runs `task` on the loop, unless the DeviceThread is gone by then.
    void Post(std::function<void()> task);

   private:
    friend class DeviceThread;

    std::mutex mutex_;
    runtime::EventLoop& loop_;  // Used under mutex_, and only until stopping_.
    std::atomic<bool> stopping_ = false;
    runtime::Descriptor wake_;
  };

  // The body starts once every earlier one for the same `device` has returned.
  DeviceThread(runtime::EventLoop& loop, const std::string& device,
               std::function<void(Self&)> body);
  DeviceThread(const DeviceThread&) = delete;
  DeviceThread& operator=(const DeviceThread&) = delete;
  ~DeviceThread();

  void Wake() const;

  // A clock that never jumps, for any thread.
  static absl::Duration Now();

  // Before the program ends: lets the threads that were told to stop put their devices to rest.
  static void WaitForAll(absl::Duration limit);

 private:
  std::shared_ptr<Self> self_;
};

}  // namespace pentone::radio
