#pragma once

// With pump.h, the only header that includes gRPC. For libs/runtime alone.

#include <grpcpp/alarm.h>
#include <grpcpp/server_builder.h>

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/synchronization/notification.h"
#include "absl/time/time.h"

namespace pentone::runtime {

// The event loop's gRPC completion queue.
class CompletionQueue {
 public:
  using Completion = std::function<void(bool ok)>;

  CompletionQueue();
  // Operations that complete from here on are dropped without being run.
  ~CompletionQueue();

  // A tag for a gRPC operation, which runs `completion` once on the loop.
  static void* Tag(Completion completion) { return new Completion(std::move(completion)); }
  // Frees a tag that gRPC will never return.
  static void Discard(void* tag) { delete static_cast<Completion*>(tag); }

  // The next completion, ready to be run; or nothing if none comes within `limit`.
  struct Ready {
    std::unique_ptr<Completion> completion;
    bool ok = false;
  };
  Ready Next(absl::Duration limit);
  // Next() does this only when nothing is ready, so one stream with a backlog would starve all
  // other connections, and their pings.
  void ReadSockets();
  // Safe on any thread.
  void Post(std::function<void()> task);

  grpc::ServerCompletionQueue* get() { return queue_.get(); }
  // A server can only use a queue that its own builder made.
  grpc::ServerBuilder& builder() { return *builder_; }

 private:
  void RunPosted();
  void Poll(absl::Duration limit);
  void PollWhileLoopIsHeldUp();

  std::unique_ptr<grpc::ServerBuilder> builder_;
  std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  // Nothing ever completes on it.
  std::unique_ptr<grpc::CompletionQueue> empty_;
  std::mutex mutex_;
  std::vector<std::function<void()>> posted_;  // Guarded by mutex_.
  std::unique_ptr<grpc::Alarm> wake_;          // Guarded by mutex_.
  // Counts the loop's entering and leaving gRPC, so it is odd while the loop is in there.
  std::atomic<uint64_t> crossings_ = 0;
  absl::Notification closing_;
  std::thread deputy_;
};

}  // namespace pentone::runtime
