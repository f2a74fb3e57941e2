#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "pentone/v1/radio.pb.h"
#include "ports/wire.h"

namespace pentone::radio {

// Tells a received signal from none. Lives on the event loop.
class Carrier {
 public:
  virtual ~Carrier() = default;

  // Takes the next audio, a frame or less. Returns whether there is a signal by its end.
  virtual bool Hear(std::span<const float> samples) = 0;
  // Just after Hear() has found a signal: how many samples before those may belong to it.
  virtual size_t lateness() const { return 0; }
  // The audio has stopped, and what comes next is unrelated.
  virtual void Reset() {}
  // Empty if all is well.
  virtual std::string fault() const { return ""; }
};

std::unique_ptr<Carrier> MakeVoiceCarrier(double level_db, absl::Duration hang_time);
absl::StatusOr<std::unique_ptr<Carrier>> MakeCtcssCarrier(double hz);
// While the wire has a fault it goes by voice level, so that calls are still heard.
std::unique_ptr<Carrier> MakeWireCarrier(Ports& ports, const PinAddress& address,
                                         std::function<void()> changed);

// Whichever the settings ask for. `changed` follows each change of fault().
absl::StatusOr<std::unique_ptr<Carrier>> MakeCarrier(Ports& ports, const v1::RadioSettings& radio,
                                                     std::function<void()> changed);

// Those of v1::Carrier::Voice.
inline constexpr double kDefaultVoiceLevel = -40;
inline constexpr absl::Duration kDefaultVoiceHang = absl::Milliseconds(500);

}  // namespace pentone::radio
