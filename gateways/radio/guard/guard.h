#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "guard/command.h"
#include "runtime/files.h"

namespace pentone::radio {

// Keeps a radio-guard process running, which unkeys the transmitters if this one dies or freezes.
// Thread-safe, and never blocks. It must be owned by a shared_ptr.
class Guard : public std::enable_shared_from_this<Guard> {
 public:
  static constexpr absl::Duration kBeatInterval = absl::Milliseconds(100);

  // The process is started by the first Beat().
  explicit Guard(std::string program) : program_(std::move(program)) {}

  // Before keying: has the guard carry out `unkey` if need be, for as long as the result lives.
  // Drop the result before closing the command's descriptor.
  [[nodiscard]] std::shared_ptr<void> Leave(const Command& unkey);

  // Every kBeatInterval, from the thread whose freezing matters. Returns whether the guard has
  // unkeyed the transmitters since the last call.
  bool Beat();

  // Why there is no guard process. Empty while there is one.
  std::string fault() const;

 private:
  absl::Status Spawn();
  void Send(const GuardMessage& message);

  const std::string program_;
  mutable std::mutex mutex_;
  // All guarded by mutex_.
  runtime::Descriptor socket_;
  pid_t pid_ = 0;
  std::vector<pid_t> killed_;
  std::string fault_;
  std::map<uint64_t, Command> wills_;
  uint64_t last_will_ = 0;
};

}  // namespace pentone::radio
