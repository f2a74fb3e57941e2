#include "device_thread.h"

#include <sys/eventfd.h>

#include <condition_variable>
#include <list>
#include <map>
#include <thread>

namespace pentone::radio {
namespace {

// For each device, the thread that has it and those that wait.
struct Turns {
  std::mutex mutex;
  std::condition_variable changed;
  std::map<std::string, std::list<const void*>> queues;
};

// Never destroyed, as a hung thread may outlast main().
Turns& AllTurns() {
  static Turns& turns = *new Turns;
  return turns;
}

}  // namespace

DeviceThread::Self::Self(runtime::EventLoop& loop)
    : loop_(loop), wake_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {}

int DeviceThread::Self::Wait(absl::Duration time, pollfd also) const {
  pollfd both[] = {{.fd = wake_.get(), .events = POLLIN}, also};
  const timespec limit = absl::ToTimespec(std::max(time, absl::ZeroDuration()));
  if (ppoll(both, 2, &limit, nullptr) <= 0) return 0;
  eventfd_t count = 0;
  eventfd_read(wake_.get(), &count);
  return both[1].revents;
}

void DeviceThread::Self::Post(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  if (stopping_) return;
  loop_.Post([self = shared_from_this(), task = std::move(task)] {
    if (!self->stopping_) task();
  });
}

DeviceThread::DeviceThread(runtime::EventLoop& loop, const std::string& device,
                           std::function<void(Self&)> body)
    : self_(std::make_shared<Self>(loop)) {
  Turns& turns = AllTurns();
  const std::lock_guard lock(turns.mutex);
  turns.queues[device].push_back(self_.get());
  std::thread([&turns, device, self = self_, body = std::move(body)]() mutable {
    std::unique_lock lock(turns.mutex);
    std::list<const void*>& queue = turns.queues[device];
    turns.changed.wait(lock, [&] { return queue.front() == self.get() || self->stopping(); });
    const bool has_turn = queue.front() == self.get();
    lock.unlock();
    if (has_turn) body(*self);
    body = nullptr;
    lock.lock();
    queue.remove(self.get());
    if (queue.empty()) turns.queues.erase(device);
    turns.changed.notify_all();
  }).detach();
}

DeviceThread::~DeviceThread() {
  const std::scoped_lock lock(self_->mutex_, AllTurns().mutex);
  self_->stopping_ = true;
  AllTurns().changed.notify_all();
  Wake();
}

void DeviceThread::Wake() const { eventfd_write(self_->wake_.get(), 1); }

absl::Duration DeviceThread::Now() {
  return absl::FromChrono(std::chrono::steady_clock::now().time_since_epoch());
}

void DeviceThread::WaitForAll(absl::Duration limit) {
  Turns& turns = AllTurns();
  std::unique_lock lock(turns.mutex);
  turns.changed.wait_for(lock, absl::ToChronoMilliseconds(limit),
                         [&] { return turns.queues.empty(); });
}

}  // namespace pentone::radio
