#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "peers.h"
#include "pentone/v1/call_manager.pb.h"

namespace pentone::console {

// Follows a desk's state at one call-manager, and at the next zone's when that one is lost.
class DeskWatch final : private runtime::Stream<v1::DeskState, v1::WatchDeskRequest> {
 public:
  // `changed` runs on the loop after each new state or fault; never in here.
  DeskWatch(Peers& peers, std::string desk, std::function<void()> changed);

  // The last one, which is out of date while there is a fault.
  const std::optional<v1::DeskState>& state() const { return state_; }
  // Not OK once no zone has given the state.
  const absl::Status& fault() const { return fault_; }
  // The zone that gives it, or is being tried.
  const std::string& zone() const { return zone_; }

 private:
  // Those of the desk's own channels come first, as they need no other to see its calls.
  std::vector<std::string> Zones() const;
  void TryNextZone();
  void OnMessage(const v1::DeskState& state) override;
  void OnLost(const absl::Status& status);

  Peers& peers_;
  const std::string desk_;
  std::function<void()> changed_;
  std::optional<v1::DeskState> state_;
  absl::Status fault_;
  std::string zone_;
  size_t failures_ = 0;
  runtime::Timer next_;
  runtime::Timer patience_;
  std::shared_ptr<void> stream_;
};

}  // namespace pentone::console
