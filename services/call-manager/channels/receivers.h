#pragma once

#include <map>
#include <set>
#include <string>

#include "core/faults.h"
#include "pentone/v1/call_manager.pb.h"

namespace pentone::manager {

// The receivers that dispatchers have muted or disabled. A disabled one is listed as a fault, so
// that it is not forgotten.
class Receivers {
 public:
  Receivers(Context& context, Faults& faults, const v1::ZoneCalls& saved);

  void Configure();
  // The request's channel is in this zone, and its desk watches it.
  absl::StatusOr<v1::ReceiverState> Set(const v1::SetReceiverRequest& request);
  // These pass their audio on for now, if they are only muted.
  void LiftMutes(std::set<std::string> channels);
  void AddTo(v1::ZoneCalls& snapshot) const;

 private:
  void Apply(const v1::ReceiverState& state);
  void Arrange(const v1::ReceiverState& state);

  Context& context_;
  Faults& faults_;
  std::map<std::string, v1::ReceiverState> states_;
  std::set<std::string> lifted_;
};

}  // namespace pentone::manager
