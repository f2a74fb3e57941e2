#pragma once

#include <map>
#include <string>

#include "core/faults.h"

namespace pentone::manager {

// Turns what the relay says of its channels and of itself into the zone's faults.
class Health {
 public:
  Health(Context& context, Faults& faults) : context_(context), faults_(faults) {}

  void Configure();
  // After the channel has taken a status.
  void OnReport(const v1::RelayReport& report);
  void OnRelayLost();

 private:
  void Review(const Channel& channel);

  Context& context_;
  Faults& faults_;
  // The relay's own, and whether the present relay has reported each.
  std::map<std::string, bool> relay_faults_;
  bool relay_lost_ = false;
  runtime::Timer forget_;
};

}  // namespace pentone::manager
