// The pins of a CM108 sound chip, through hidraw. A pin's number is its bit in a report.

#include <fcntl.h>
#include <linux/hidraw.h>

#include "ports/pins.h"
#include "runtime/files.h"

namespace pentone::radio {
namespace {

class Cm108Port final : public Port {
 public:
  Cm108Port(std::string path, runtime::Descriptor device)
      : path_(std::move(path)), device_(std::move(device)) {
    // The chip reports only changes, so it is asked once. The first byte is the report's number.
    uint8_t report[5] = {};
    if (ioctl(device_.get(), HIDIOCGINPUT(sizeof report), report) > 1) buttons_ = report[1];
  }

  absl::Status Set(const Pin& pin, bool high) override {
    outputs_ |= pin.number;
    levels_ = high ? levels_ | pin.number : levels_ & ~pin.number;
    off_levels_ = pin.inverted ? off_levels_ | pin.number : off_levels_ & ~pin.number;
    return CommandFor(levels_).Run() ? absl::OkStatus() : runtime::SystemError(path_);
  }

  absl::StatusOr<bool> Get(const Pin& pin) override {
    constexpr int kMostQueued = 64;
    for (int i = 0; i < kMostQueued; ++i) {
      uint8_t report[4];
      const ssize_t size = read(device_.get(), report, sizeof report);
      if (size < 0 && errno == EAGAIN) break;
      if (size == 0) errno = ENODEV;
      if (size <= 0) return runtime::SystemError(path_);
      buttons_ = report[0];
    }
    return ((pin.output ? levels_ : buttons_) & pin.number) != 0;
  }

  // One report sets every pin, so this turns off all of them.
  std::optional<Command> OffCommand(const Pin&) override { return CommandFor(off_levels_); }

 private:
  Command CommandFor(int levels) const {
    const char report[] = {0, 0, static_cast<char>(levels), static_cast<char>(outputs_), 0};
    return Command::Write(device_.get(), {report, sizeof report});
  }

  const std::string path_;
  runtime::Descriptor device_;
  int outputs_ = 0;
  int levels_ = 0;
  int off_levels_ = 0;
  int buttons_ = 0;
};

PinAddress Cm108Pin(const std::string& path, int bit) {
  return {
      "CM108 " + path,
      [path](std::span<const Pin>) -> absl::StatusOr<std::unique_ptr<Port>> {
        runtime::Descriptor device(open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
        if (!device.valid()) return runtime::SystemError(path);
        return std::make_unique<Cm108Port>(path, std::move(device));
      },
      {.number = bit}};
}

}  // namespace

PinAddress PinOf(const v1::Cm108Output& output) {
  return Cm108Pin(output.device(), 1 << (output.gpio() - 1));
}

PinAddress PinOf(const v1::Cm108Input& input) {
  return Cm108Pin(input.device(), input.button() == v1::Cm108Input::VOLUME_UP ? 0x01 : 0x02);
}

}  // namespace pentone::radio
