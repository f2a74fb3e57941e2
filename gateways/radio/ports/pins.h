#pragma once

// The kinds of Port, one to a file.

#include "pentone/v1/radio.pb.h"
#include "ports/port.h"

namespace pentone::radio {

PinAddress PinOf(const v1::SerialLine& line);
PinAddress PinOf(const v1::Cm108Output& output);
PinAddress PinOf(const v1::Cm108Input& input);
PinAddress PinOf(const v1::GpioLine& line);
PinAddress PinOf(const v1::HamlibRig& rig);
PinAddress PinOf(const v1::PseudoTerminal& terminal);
PinAddress PinOf(const v1::ModbusPoint& point);

// The line of a v1::Keying or a v1::Carrier, if it names one.
template <class Settings>
std::optional<PinAddress> RadioPinOf(const Settings& settings) {
  PinAddress address;
  if (settings.has_serial()) address = PinOf(settings.serial());
  if (settings.has_cm108()) address = PinOf(settings.cm108());
  if (settings.has_gpio()) address = PinOf(settings.gpio());
  if (settings.has_hamlib()) address = PinOf(settings.hamlib());
  if (settings.has_pty()) address = PinOf(settings.pty());
  if (!address.open) return std::nullopt;
  address.pin.inverted = settings.inverted();
  return address;
}

}  // namespace pentone::radio
