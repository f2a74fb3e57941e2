#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "guard/command.h"

namespace pentone::radio {

// One on/off line of a Port. The port says what `bank` and `number` mean.
struct Pin {
  int bank = 0;
  int number = 0;
  bool output = false;
  // It is high when off.
  bool inverted = false;

  auto operator<=>(const Pin&) const = default;
};

// An open device with on/off lines. It lives on a DeviceThread, so its calls may block. An error of
// FAILED_PRECONDITION is about one pin; after any other, the device is opened again.
class Port {
 public:
  virtual ~Port() = default;

  virtual absl::Status Set(const Pin& pin, bool high) = 0;
  virtual absl::StatusOr<bool> Get(const Pin& pin) = 0;
  // What turns off an output that has been Set(), for the guard. Nothing if it cannot key a radio.
  virtual std::optional<Command> OffCommand(const Pin& /*pin*/) { return std::nullopt; }
  // These pins are in use, and are about to be read.
  virtual void Prepare(std::span<const Pin> /*pins*/) {}
};

// Where a line is.
struct PinAddress {
  // Lines with the same name share one Port.
  std::string device;
  // Opens it for these pins, and turns on none of them.
  std::function<absl::StatusOr<std::unique_ptr<Port>>(std::span<const Pin>)> open;
  Pin pin;
  // How often to read it.
  absl::Duration interval = absl::Milliseconds(10);
};

}  // namespace pentone::radio
