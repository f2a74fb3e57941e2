#include "sip/sip_thread.h"

#include <sys/eventfd.h>

#include <algorithm>
#include <chrono>
#include <cstring>

#include "absl/time/clock.h"
#include "runtime/log.h"
#include "runtime/rate_limit.h"
#include "sip/libre.h"
#include "sip/network_text.h"

#define DEBUG_MODULE "pentone"
#define DEBUG_LEVEL 0
#include <re/re_dbg.h>

namespace pentone::phone {
namespace {

constexpr int kMaxDescriptors = 8192;
constexpr absl::Duration kLongestSleep = absl::Milliseconds(20);

void LogForLibre(int, const char* text, size_t size, void* clock) {
  static runtime::RateLimit limit(1);
  if (limit.Allow(static_cast<runtime::Clock*>(clock)->Elapsed()))
    runtime::LogWarning("libre warns", {{"cause", CleanText({text, size})}});
}

}  // namespace

SipThread::SipThread()
    : wake_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)), timer_(std::make_unique<tmr>()) {}

absl::StatusOr<std::unique_ptr<SipThread>> SipThread::Start() {
  std::unique_ptr<SipThread> self(new SipThread);
  dbg_init(DBG_WARNING, DBG_NONE);
  dbg_handler_set(LogForLibre, static_cast<runtime::Clock*>(self.get()));
  int error = libre_init();
  if (error == 0) error = fd_setsize(kMaxDescriptors);
  const auto woken = [](int, void* thread) { static_cast<SipThread*>(thread)->RunPosted(); };
  if (error == 0) error = fd_listen(self->wake_.get(), FD_READ, woken, self.get());
  if (error != 0) return absl::InternalError(std::string("libre: ") + std::strerror(error));
  self->thread_ = std::thread([] {
    if (const int failure = re_main(nullptr); failure != 0) {
      // Lines that look well and do nothing would be worse than a restart.
      runtime::LogError("the SIP thread failed", {{"cause", std::strerror(failure)}});
      std::_Exit(1);
    }
  });
  return self;
}

SipThread::~SipThread() {
  if (thread_.joinable()) {
    Post(re_cancel);
    thread_.join();
  }
  tmr_cancel(timer_.get());
  fd_close(wake_.get());
  dbg_handler_set(nullptr, nullptr);
}

absl::Time SipThread::Now() const { return absl::Now(); }

absl::Duration SipThread::Elapsed() const {
  return absl::FromChrono(std::chrono::steady_clock::now().time_since_epoch());
}

void SipThread::Post(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  posted_.push_back(std::move(task));
  if (posted_.size() == 1) eventfd_write(wake_.get(), 1);
}

size_t SipThread::backlog() {
  const std::lock_guard lock(mutex_);
  return posted_.size();
}

void SipThread::RunPosted() {
  std::vector<std::function<void()>> tasks;
  {
    const std::lock_guard lock(mutex_);
    eventfd_t count = 0;
    eventfd_read(wake_.get(), &count);
    tasks.swap(posted_);
  }
  for (const auto& task : tasks) task();
  RunTimers();
}

void SipThread::RunTimers() {
  // Only those that are due now, so that a backlog of ticks cannot starve the network.
  for (const absl::Duration now = Elapsed(); NextDue() <= now;) FireNext();
  const absl::Duration sleep =
      std::clamp(NextDue() - Elapsed(), absl::Milliseconds(1), kLongestSleep);
  const auto due = [](void* thread) { static_cast<SipThread*>(thread)->RunTimers(); };
  tmr_start(timer_.get(), absl::ToInt64Milliseconds(absl::Ceil(sleep, absl::Milliseconds(1))), due,
            this);
}

}  // namespace pentone::phone
