// The modem lines of a serial port. A pin's number is its TIOCM bit.

#include "ports/pins.h"
#include "ports/terminal.h"

namespace pentone::radio {
namespace {

class SerialPort final : public Port {
 public:
  SerialPort(std::string path, runtime::Descriptor terminal)
      : path_(std::move(path)), terminal_(std::move(terminal)) {}

  absl::Status Set(const Pin& pin, bool high) override {
    // Closing the port drops its lines, which would key a radio that is wired this way.
    if (termios settings{}; pin.inverted && high && tcgetattr(terminal_.get(), &settings) == 0 &&
                            (settings.c_cflag & HUPCL) != 0) {
      settings.c_cflag &= ~HUPCL;
      tcsetattr(terminal_.get(), TCSANOW, &settings);
    }
    return CommandFor(pin, high).Run() ? absl::OkStatus() : Failure();
  }

  absl::StatusOr<bool> Get(const Pin& pin) override {
    int lines = 0;
    if (ioctl(terminal_.get(), TIOCMGET, &lines) != 0) return Failure();
    return (lines & pin.number) != 0;
  }

  std::optional<Command> OffCommand(const Pin& pin) override {
    return CommandFor(pin, pin.inverted);
  }

 private:
  Command CommandFor(const Pin& pin, bool high) const {
    return Command::Control(terminal_.get(), high ? TIOCMBIS : TIOCMBIC, pin.number);
  }

  absl::Status Failure() const { return runtime::SystemError("the modem lines of " + path_); }

  const std::string path_;
  runtime::Descriptor terminal_;
};

}  // namespace

PinAddress PinOf(const v1::SerialLine& line) {
  static constexpr int kBits[] = {0, TIOCM_RTS, TIOCM_DTR, TIOCM_CTS, TIOCM_CD, TIOCM_DSR};
  const auto open =
      [path = line.device()](std::span<const Pin> pins) -> absl::StatusOr<std::unique_ptr<Port>> {
    int asserted = 0;
    for (const Pin& pin : pins) asserted |= pin.output && pin.inverted ? pin.number : 0;
    auto terminal = OpenTerminal(path, asserted);
    if (!terminal.ok()) return terminal.status();
    return std::make_unique<SerialPort>(path, *std::move(terminal));
  };
  const int bit = v1::SerialLine::Line_IsValid(line.line()) ? kBits[line.line()] : 0;
  return {"serial port " + line.device(), open, {.number = bit}};
}

}  // namespace pentone::radio
