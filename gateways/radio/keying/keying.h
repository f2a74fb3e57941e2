#pragma once

#include <functional>
#include <memory>
#include <string>

#include "pentone/v1/radio.pb.h"
#include "ports/wire.h"

namespace pentone::radio {

// Switches a transmitter. It is off at first, and when this is destroyed. Lives on the event loop.
class Keying {
 public:
  virtual ~Keying() = default;

  virtual void Set(bool keyed) = 0;
  // Whether the radio has been keyed as asked, so that the lead time may start.
  virtual bool ready() const = 0;
  // Whether it can key nothing now.
  virtual bool broken() const = 0;
  // Empty if all is well.
  virtual std::string fault() const = 0;
};

// `changed` follows each change of broken() or fault().
std::unique_ptr<Keying> MakeKeying(Ports& ports, const v1::Keying& settings,
                                   std::function<void()> changed);

}  // namespace pentone::radio
