// One line of a GPIO chip, through the character device of Linux 5.10 and later. The guard needs
// the line's descriptor, which libgpiod 1.6 does not give out for an output.

#include <fcntl.h>
#include <linux/gpio.h>

#include "absl/strings/str_cat.h"
#include "ports/pins.h"
#include "runtime/files.h"

namespace pentone::radio {
namespace {

class GpioPort final : public Port {
 public:
  GpioPort(std::string name, runtime::Descriptor line)
      : name_(std::move(name)), line_(std::move(line)) {}

  absl::Status Set(const Pin&, bool high) override {
    return CommandFor(high).Run() ? absl::OkStatus() : runtime::SystemError(name_);
  }

  absl::StatusOr<bool> Get(const Pin&) override {
    gpio_v2_line_values values{.mask = 1};
    if (ioctl(line_.get(), GPIO_V2_LINE_GET_VALUES_IOCTL, &values) != 0)
      return runtime::SystemError(name_);
    return (values.bits & 1) != 0;
  }

  std::optional<Command> OffCommand(const Pin& pin) override { return CommandFor(pin.inverted); }

 private:
  Command CommandFor(bool high) const {
    return Command::Control(line_.get(), GPIO_V2_LINE_SET_VALUES_IOCTL,
                            gpio_v2_line_values{.bits = high ? 1U : 0U, .mask = 1});
  }

  const std::string name_;
  runtime::Descriptor line_;
};

absl::StatusOr<std::unique_ptr<Port>> RequestLine(const v1::GpioLine& line, const std::string& name,
                                                  const Pin& pin) {
  const runtime::Descriptor chip(open(line.chip().c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  gpio_v2_line_info info{};
  info.offset = line.line();
  if (!chip.valid() || ioctl(chip.get(), GPIO_V2_GET_LINEINFO_IOCTL, &info) != 0)
    return runtime::SystemError(name);

  gpio_v2_line_request request{.offsets = {info.offset}, .consumer = "pentone", .num_lines = 1};
  gpio_v2_line_config& config = request.config;
  if (!pin.output) {
    config.flags = GPIO_V2_LINE_FLAG_INPUT;
    if (line.pull() == v1::GpioLine::UP) config.flags |= GPIO_V2_LINE_FLAG_BIAS_PULL_UP;
    if (line.pull() == v1::GpioLine::DOWN) config.flags |= GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN;
  } else if ((info.flags & GPIO_V2_LINE_FLAG_OUTPUT) == 0) {
    // Asked for with no direction, a line that is an output already keeps its level.
    config.flags = GPIO_V2_LINE_FLAG_OUTPUT;
    config.num_attrs = 1;
    config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
    config.attrs[0].attr.values = pin.inverted ? 1 : 0;
    config.attrs[0].mask = 1;
  }
  if (ioctl(chip.get(), GPIO_V2_GET_LINE_IOCTL, &request) != 0) return runtime::SystemError(name);
  return std::make_unique<GpioPort>(name, runtime::Descriptor(request.fd));
}

}  // namespace

PinAddress PinOf(const v1::GpioLine& line) {
  const std::string name = absl::StrCat("line ", line.line(), " of ", line.chip());
  return {name,
          [line, name](std::span<const Pin> pins) { return RequestLine(line, name, pins[0]); }};
}

}  // namespace pentone::radio
