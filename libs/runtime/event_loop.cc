#include "runtime/event_loop.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>

#include <chrono>
#include <csignal>
#include <map>
#include <thread>

#include "absl/time/clock.h"
#include "runtime/completion_queue.h"
#include "runtime/files.h"

namespace pentone::runtime {
namespace {

// Written by the signal handler, and so never closed.
int stop_signal_fd = -1;

}  // namespace

// gRPC's queue cannot wait for other file descriptors, so a thread waits and tells the loop.
class DescriptorWatcher {
 public:
  explicit DescriptorWatcher(EventLoop& loop) : loop_(loop) {
    Control(EPOLL_CTL_ADD, quit_.get(), 0);
    thread_ = std::thread([this] { Wait(); });
  }

  ~DescriptorWatcher() {
    eventfd_write(quit_.get(), 1);
    thread_.join();
  }

  std::shared_ptr<void> Add(int fd, std::function<void()> callback) {
    const uint64_t id = ++last_id_;
    watches_[id] = {fd, std::move(callback)};
    Control(EPOLL_CTL_ADD, fd, id);
    return {this, [fd, id](DescriptorWatcher* self) {
              self->Control(EPOLL_CTL_DEL, fd, id);
              self->watches_.erase(id);
            }};
  }

 private:
  struct Watch {
    int fd = -1;
    std::function<void()> callback;
  };

  void Control(int operation, int fd, uint64_t id) {
    epoll_event event{.events = EPOLLIN | EPOLLONESHOT, .data = {.u64 = id}};
    epoll_ctl(epoll_.get(), operation, fd, &event);
  }

  void Wait() {
    while (true) {
      epoll_event events[64];
      const int count = epoll_wait(epoll_.get(), events, std::size(events), -1);
      for (int i = 0; i < count; ++i) {
        const uint64_t id = events[i].data.u64;
        if (id == 0) return;
        loop_.Post([this, id] { Dispatch(id); });
      }
    }
  }

  void Dispatch(uint64_t id) {
    const auto found = watches_.find(id);
    if (found == watches_.end()) return;
    const Watch watch = found->second;
    watch.callback();
    if (watches_.contains(id)) Control(EPOLL_CTL_MOD, watch.fd, id);
  }

  EventLoop& loop_;
  Descriptor epoll_{epoll_create1(EPOLL_CLOEXEC)};
  Descriptor quit_{eventfd(0, EFD_CLOEXEC)};
  std::map<uint64_t, Watch> watches_;
  uint64_t last_id_ = 0;
  std::thread thread_;
};

EventLoop::EventLoop()
    : queue_(std::make_unique<CompletionQueue>()),
      descriptors_(std::make_unique<DescriptorWatcher>(*this)) {}

EventLoop::~EventLoop() = default;

absl::Time EventLoop::Now() const { return absl::Now(); }

absl::Duration EventLoop::Elapsed() const {
  return absl::FromChrono(std::chrono::steady_clock::now().time_since_epoch());
}

void EventLoop::RunUntil(const std::function<bool()>& done) {
  // Bounded, so that a chain of immediate timers cannot starve the network.
  constexpr int kTimersPerTurn = 1000;
  constexpr absl::Duration kLongestTurn = absl::Milliseconds(2);
  while (true) {
    for (int i = 0; i < kTimersPerTurn && NextDue() <= Elapsed(); ++i) FireNext();
    if (done()) return;
    CompletionQueue::Ready ready = queue_->Next(absl::ZeroDuration());
    if (const absl::Duration now = Elapsed(); ready.completion == nullptr && NextDue() > now) {
      ready = queue_->Next(NextDue() - now);
      waited_ += Elapsed() - now;
    }
    const absl::Duration turn_ends = Elapsed() + kLongestTurn;
    while (ready.completion != nullptr) {
      (*std::exchange(ready.completion, nullptr))(ready.ok);
      if (Elapsed() < turn_ends && !done()) ready = queue_->Next(absl::ZeroDuration());
    }
    if (Elapsed() >= turn_ends) queue_->ReadSockets();
  }
}

void EventLoop::Post(std::function<void()> task) { queue_->Post(std::move(task)); }

std::shared_ptr<void> EventLoop::WhenReadable(int fd, std::function<void()> callback) {
  return descriptors_->Add(fd, std::move(callback));
}

void EventLoop::CatchStopSignals() {
  if (signals_ != nullptr) return;
  stop_signal_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  struct sigaction action {};
  action.sa_handler = [](int) { eventfd_write(stop_signal_fd, 1); };
  action.sa_flags = SA_RESTART;
  for (int number : {SIGINT, SIGTERM, SIGHUP}) sigaction(number, &action, nullptr);
  signals_ = WhenReadable(stop_signal_fd, [this] {
    eventfd_t count = 0;
    eventfd_read(stop_signal_fd, &count);
    interrupted_ = true;
  });
}

}  // namespace pentone::runtime
