#pragma once

#include <map>
#include <string>
#include <vector>

#include "runtime/rate_limit.h"
#include "runtime/tokens.h"

namespace pentone::runtime {

// Decides which calls a server takes. Where tokens are in use, no person or outside system can use
// up what the others need.
class Door {
 public:
  static constexpr int kMaxOpenCalls = 10'000;
  static constexpr int kMaxOpenCallsEach = 1000;
  static constexpr int kCallsPerSecondEach = 500;
  static constexpr int kMessagesPerSecond = 5000;

  // What a call presents.
  struct Headers {
    std::string authorization;
    // The values of kUserHeader.
    std::vector<std::string> users;
  };

  // Without `needs_tokens`, every caller is an admin. `zone` is the server's, if it has one.
  Door(bool needs_tokens, std::string zone) : needs_tokens_(needs_tokens), zone_(std::move(zone)) {}

  absl::StatusOr<Caller> Identify(const Headers& headers,
                                  const google::protobuf::MethodDescriptor& method) const;

  // Each Enter() that succeeds needs its Leave().
  absl::Status Enter(const Caller& caller, absl::Duration now);
  void Leave(const Caller& caller);
  // The site's own programs have no limits of their own.
  bool IsLimited(const Caller& caller) const {
    return needs_tokens_ && caller.role != v1::ROLE_SERVICE && caller.role != v1::ROLE_GATEWAY;
  }

  Tokens tokens;

 private:
  struct Account {
    int open = 0;
    RateLimit rate{kCallsPerSecondEach};
  };

  const bool needs_tokens_;
  const std::string zone_;
  int open_ = 0;
  // By name.
  std::map<std::string, Account> accounts_;
};

}  // namespace pentone::runtime
