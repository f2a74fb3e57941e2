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
// A second one may run in another container, in case this one is killed or paused as a whole.
// Thread-safe, and never blocks. It must be owned by a shared_ptr.
class Guard : public std::enable_shared_from_this<Guard> {
 public:
  static constexpr absl::Duration kBeatInterval = absl::Milliseconds(100);

  // The process is started by the first Beat(). `socket` is the second guard's, if there is one.
  explicit Guard(std::string program, std::string socket = "")
      : program_(std::move(program)), socket_path_(std::move(socket)) {}

  // Before keying: has the guard carry out `unkey` if need be, for as long as the result lives.
  // Drop the result before closing the command's descriptor.
  [[nodiscard]] std::shared_ptr<void> Leave(const Command& unkey);

  // Every kBeatInterval, from the thread whose freezing matters. Returns whether the guard has
  // unkeyed the transmitters since the last call.
  bool Beat();

  // Why a guard process is missing. Empty while none is.
  std::string fault() const;

 private:
  struct Connection {
    runtime::Descriptor socket;
    // 0 for a guard that is not our child.
    pid_t pid = 0;
  };

  absl::Status Spawn();
  absl::Status Connect();
  void Adopt(Connection& guard, runtime::Descriptor socket);
  void SendToBoth(const GuardMessage& message);
  void Send(Connection& guard, const GuardMessage& message);

  const std::string program_;
  const std::string socket_path_;
  mutable std::mutex mutex_;
  // All guarded by mutex_.
  Connection child_;
  Connection second_;
  std::vector<pid_t> killed_;
  std::string fault_;
  std::map<uint64_t, Command> wills_;
  uint64_t last_will_ = 0;
};

}  // namespace pentone::radio
