// Checks the on/off lines and the serial ports of radios and points.

#include "site/validate_wires.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_join.h"
#include "tones/standards.h"

namespace pentone::site {
namespace {

constexpr std::array kTunnelBauds = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};

void CheckCtcssTone(double hz, const std::string& field, Findings& findings) {
  const double nearest =
      std::ranges::min(tones::kCtcssHz, {}, [&](double tone) { return std::abs(tone - hz); });
  if (std::abs(nearest - hz) > 0.01)
    findings.Add(field, hz, " Hz is not a CTCSS tone; the nearest is ", nearest);
}

void CheckGpioLine(const v1::GpioLine& line, bool output, const std::string& path,
                   Hardware& hardware, Findings& findings) {
  hardware.Claim(absl::StrCat("line ", line.line(), " of ", line.chip()), path + ".line");
  if (output && line.pull() != v1::GpioLine::PULL_UNSPECIFIED)
    findings.Add(path + ".pull", "is for inputs");
}

// What v1::Keying and v1::Carrier have in common.
template <class Settings>
void CheckRadioLine(const Settings& settings, bool output, const std::string& path,
                    Hardware& hardware, Findings& findings) {
  if (settings.has_serial()) {
    const v1::SerialLine::Line line = settings.serial().line();
    if ((line == v1::SerialLine::RTS || line == v1::SerialLine::DTR) != output)
      findings.Add(path + ".serial.line",
                   output ? "must be rts or dtr" : "must be cts, dcd or dsr");
    hardware.Claim(settings.serial().device(), path + ".serial.device", true);
  }
  if (settings.has_gpio())
    CheckGpioLine(settings.gpio(), output, path + ".gpio", hardware, findings);
  if (settings.has_hamlib())
    CheckSocketAddress(settings.hamlib().address(), path + ".hamlib.address", findings);
}

void CheckKeying(const v1::Keying& keying, const std::string& path, Hardware& hardware,
                 Findings& findings) {
  CheckRadioLine(keying, true, path, hardware, findings);
  switch (keying.by_case()) {
    case v1::Keying::kSerial:
      return hardware.Claim(absl::StrCat(v1::SerialLine::Line_Name(keying.serial().line()), " of ",
                                         keying.serial().device()),
                            path + ".serial.line");
    case v1::Keying::kCm108:
      return hardware.Claim(
          absl::StrCat("GPIO", keying.cm108().gpio(), " of ", keying.cm108().device()),
          path + ".cm108.gpio");
    case v1::Keying::kGpio:
      return;
    case v1::Keying::kHamlib:
      hardware.Claim("the rig at " + keying.hamlib().address(), path + ".hamlib.address");
      break;
    case v1::Keying::kPty:
      hardware.Claim(keying.pty().path(), path + ".pty.path");
      break;
    case v1::Keying::BY_NOT_SET:
      return findings.Add(path, "needs one of serial, cm108, gpio, hamlib and pty");
  }
  if (keying.inverted()) findings.Add(path + ".inverted", "is for serial, cm108 and gpio");
}

void CheckCarrier(const v1::RadioSettings& radio, const std::string& path, Hardware& hardware,
                  Findings& findings) {
  const v1::Carrier& carrier = radio.carrier();
  CheckRadioLine(carrier, false, path, hardware, findings);
  if (carrier.by_case() == v1::Carrier::BY_NOT_SET)
    findings.Add(path, "needs one of serial, cm108, gpio, hamlib, pty, in_band, voice and ctcss");
  if (carrier.has_ctcss()) CheckCtcssTone(carrier.ctcss(), path + ".ctcss", findings);
  if (carrier.has_in_band() && radio.has_alsa())
    findings.Add(path + ".in_band",
                 "a sound card always gives audio, so the carrier would never end");
  if (carrier.inverted() && (carrier.has_in_band() || carrier.has_voice() || carrier.has_ctcss()))
    findings.Add(path + ".inverted", "is not for in_band, voice and ctcss");
}

void CheckModbusPoint(const v1::ModbusPoint& modbus, bool output, const std::string& path,
                      Hardware& hardware, Findings& findings) {
  CheckSocketAddress(modbus.address(), path + ".address", findings);
  if (modbus.unit() > 247 && modbus.unit() != 255)
    findings.Add(path + ".unit", "must be from 0 to 247, or 255");
  if (modbus.contact_case() == v1::ModbusPoint::CONTACT_NOT_SET) {
    findings.Add(path, "needs one of coil and discrete_input");
  } else if (output && modbus.has_discrete_input()) {
    findings.Add(path + ".discrete_input", "cannot be written: an output needs a coil");
  } else if (output) {
    hardware.Claim(
        absl::StrCat("coil ", modbus.coil(), " of unit ", modbus.unit(), " at ", modbus.address()),
        path + ".coil");
  }
}

}  // namespace

void Hardware::Claim(const std::string& thing, const std::string& field, bool sharing) {
  const auto [first, added] = owners_.try_emplace({host_, thing}, Owner{field, sharing});
  if (!added && !(sharing && first->second.sharing))
    findings_.Add(field, thing, " is already used by ", first->second.field);
}

std::optional<runtime::Address> CheckSocketAddress(const std::string& text,
                                                   const std::string& field, Findings& findings) {
  const absl::StatusOr<runtime::Address> address = runtime::Address::Parse(text);
  if (!findings.Check(field, address.status())) return std::nullopt;
  if (address->port() == 0) findings.Add(field, "needs a port from 1 to 65535");
  return *address;
}

void CheckRadioWires(const v1::RadioSettings& radio, const std::string& path, Hardware& hardware,
                     Findings& findings) {
  if (radio.has_keying()) CheckKeying(radio.keying(), path + ".keying", hardware, findings);
  if (radio.has_carrier()) CheckCarrier(radio, path + ".carrier", hardware, findings);
  if (radio.transmit_ctcss() != 0)
    CheckCtcssTone(radio.transmit_ctcss(), path + ".transmit_ctcss", findings);
  if (!radio.has_tunnel()) return;
  // Opening a port asserts its lines, which would key a radio.
  hardware.Claim(radio.tunnel().device(), path + ".tunnel.device");
  if (std::ranges::count(kTunnelBauds, radio.tunnel().baud()) == 0)
    findings.Add(path + ".tunnel.baud", "must be one of ", absl::StrJoin(kTunnelBauds, ", "));
}

void CheckPointWire(const v1::Point& point, const std::string& path, Hardware& hardware,
                    Findings& findings) {
  if (point.has_gpio())
    CheckGpioLine(point.gpio(), point.output(), path + ".gpio", hardware, findings);
  if (point.has_modbus())
    CheckModbusPoint(point.modbus(), point.output(), path + ".modbus", hardware, findings);
}

}  // namespace pentone::site
