#pragma once

#include <optional>

#include "absl/time/time.h"

namespace pentone::radio {

// Follows a contact once its readings have agreed for a time. The first reading counts at once.
class Debouncer {
 public:
  explicit Debouncer(absl::Duration steady_for) : steady_for_(steady_for) {}

  bool Take(bool reading, absl::Duration now) {
    if (reading != last_) since_ = now;
    last_ = reading;
    if (!state_ || now - since_ >= steady_for_) state_ = reading;
    return *state_;
  }

 private:
  absl::Duration steady_for_;
  std::optional<bool> state_;
  bool last_ = false;
  absl::Duration since_;
};

}  // namespace pentone::radio
