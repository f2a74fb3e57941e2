#pragma once

#include <deque>
#include <string>

#include "runtime/clock.h"

namespace pentone::console {

// Limits the guessing of passwords. A name is never barred everywhere, because then anybody could
// keep a dispatcher from the desk.
class Attempts {
 public:
  static constexpr absl::Duration kWindow = absl::Minutes(5);
  static constexpr int kPerName = 5;
  static constexpr int kPerAddress = 20;
  static constexpr size_t kRemembered = 10'000;

  explicit Attempts(const runtime::Clock& clock) : clock_(clock) {}

  // Zero if the attempt may go ahead, and it then counts as failed until it is forgiven. Otherwise
  // how long to wait.
  absl::Duration Begin(const std::string& address, const std::string& name);
  void Forgive(const std::string& address, const std::string& name);

 private:
  struct Attempt {
    std::string address;
    std::string name;
    absl::Duration expires;
  };

  const runtime::Clock& clock_;
  // Oldest first.
  std::deque<Attempt> failed_;
};

}  // namespace pentone::console
