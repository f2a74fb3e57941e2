#pragma once

#include <functional>
#include <string>

#include "core/context.h"

namespace pentone::manager {

// Has the relay play something on a channel whose floor the owner holds. Destroying it stops it.
class Playout {
 public:
  // `ended` takes why it failed, or nothing. It runs once, later, and may destroy this.
  Playout(Context& context, Channel& channel, v1::RelayCommand::Play play, Outputs::When when,
          std::function<void(const std::string& failure)> ended);
  ~Playout() { Stop(); }

 private:
  void Stop();
  void End(const std::string& failure);

  Context& context_;
  // Zero once the relay is no longer playing it.
  uint64_t id_;
  std::function<void(const std::string&)> ended_;
  runtime::Timer limit_;
  Subscription reports_;
  Subscription status_;
};

}  // namespace pentone::manager
