#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "ports/port_driver.h"
#include "runtime/event_loop.h"

namespace pentone::radio {

class DrivenPort;

// The devices that have wires. Each is opened once, and has a thread of its own.
struct Ports {
  runtime::EventLoop& loop;
  std::shared_ptr<Guard> guard;
  std::map<std::string, std::weak_ptr<DrivenPort>> in_use;
};

// One on/off line, as the event loop sees it. Nothing here waits for the device.
class Wire {
 public:
  enum class Use {
    kInput,
    // Left as it is found until Set(), and as it is when the wire is destroyed.
    kOutput,
    // Turned off at first, when the wire is destroyed, and by the guard.
    kKeying,
    // Likewise, but read back and set again as an output is.
    kFallingOutput,
  };

  // `changed` follows each change of state(), and may not destroy a wire.
  Wire(Ports& ports, const PinAddress& address, Use use, std::function<void()> changed,
       absl::Duration debounce = absl::ZeroDuration());
  Wire(const Wire&) = delete;
  Wire& operator=(const Wire&) = delete;
  ~Wire();

  // Tried until it has worked, and again whenever the device has been away.
  void Set(bool on);
  // Whether the last Set() has worked.
  bool settled() const { return state_.order == line_->order; }

  std::optional<bool> on() const { return state_.on; }
  // Empty while it works.
  std::string fault() const;

 private:
  friend class DrivenPort;

  std::shared_ptr<PortDriver::Line> line_;
  std::shared_ptr<DrivenPort> port_;
  std::function<void()> changed_;
  WireState state_;
};

}  // namespace pentone::radio
