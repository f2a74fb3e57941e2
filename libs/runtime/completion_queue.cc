#include "runtime/completion_queue.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>

#include <algorithm>

#include "absl/synchronization/mutex.h"
#include "runtime/log.h"

namespace pentone::runtime {

static gpr_timespec DeadlineIn(absl::Duration wait) {
  if (wait <= absl::ZeroDuration()) return gpr_inf_past(GPR_CLOCK_MONOTONIC);
  const int64_t nanos = absl::ToInt64Nanoseconds(std::min(wait, absl::Hours(1)));
  return gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC), gpr_time_from_nanos(nanos, GPR_TIMESPAN));
}

CompletionQueue::CompletionQueue() {
  // Debian builds Abseil with this debugging aid on, and gRPC locks several times for each message.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  gpr_set_log_function([](gpr_log_func_args* entry) {
    LogWarning("gRPC reports", {{"report", entry->message}});
  });
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& report) {
        LogWarning("Protobuf reports", {{"report", report}});
      });
  // A builder takes its plug-ins when it is made.
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  builder_ = std::make_unique<grpc::ServerBuilder>();
  queue_ = builder_->AddCompletionQueue();
  empty_ = std::make_unique<grpc::CompletionQueue>();
  deputy_ = std::thread([this] { PollWhileLoopIsHeldUp(); });
}

CompletionQueue::~CompletionQueue() {
  closing_.Notify();
  deputy_.join();
  queue_->Shutdown();
  void* tag = nullptr;
  bool ok = false;
  while (queue_->Next(&tag, &ok)) Discard(tag);
  empty_->Shutdown();
  empty_->Next(&tag, &ok);
}

CompletionQueue::Ready CompletionQueue::Next(absl::Duration limit) {
  void* tag = nullptr;
  bool ok = false;
  ++crossings_;
  const auto outcome = queue_->AsyncNext(&tag, &ok, DeadlineIn(limit));
  ++crossings_;
  if (outcome != grpc::CompletionQueue::GOT_EVENT) return {};
  return {std::unique_ptr<Completion>(static_cast<Completion*>(tag)), ok};
}

void CompletionQueue::ReadSockets() { Poll(absl::ZeroDuration()); }

void CompletionQueue::Poll(absl::Duration limit) {
  void* tag = nullptr;
  bool ok = false;
  empty_->AsyncNext(&tag, &ok, DeadlineIn(limit));
}

// gRPC reads its sockets only on a thread that waits on a queue, whichever queue that is. Without
// this, a long piece of work would leave pings unanswered, and cost every connection.
void CompletionQueue::PollWhileLoopIsHeldUp() {
  for (uint64_t seen = crossings_;
       !closing_.WaitForNotificationWithTimeout(absl::Milliseconds(200)); seen = crossings_) {
    while (seen % 2 == 0 && seen == crossings_ && !closing_.HasBeenNotified())
      Poll(absl::Milliseconds(20));
  }
}

void CompletionQueue::Post(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  posted_.push_back(std::move(task));
  if (posted_.size() > 1) return;
  wake_ = std::make_unique<grpc::Alarm>();
  wake_->Set(queue_.get(), gpr_inf_past(GPR_CLOCK_MONOTONIC), Tag([this](bool) { RunPosted(); }));
}

void CompletionQueue::RunPosted() {
  std::vector<std::function<void()>> tasks;
  {
    const std::lock_guard lock(mutex_);
    tasks.swap(posted_);
  }
  for (const auto& task : tasks) task();
}

}  // namespace pentone::runtime
