// The ports that need hardware, down to their system calls: this program has its own ioctl(), which
// plays the part of the kernel for modem lines and GPIO. A pseudo-terminal stands in for hidraw.

#include <fcntl.h>
#include <gmock/gmock.h>
#include <linux/gpio.h>
#include <sys/syscall.h>

#include <cstdarg>

#include "ports/pins.h"
#include "ports/port_driver.h"
#include "ports/terminal.h"

namespace pentone::radio {
namespace {

struct FakeKernel {
  // Linux asserts both on opening.
  int modem = TIOCM_RTS | TIOCM_DTR;
  uint64_t line_flags = GPIO_V2_LINE_FLAG_INPUT;
  uint32_t line_offset = 0;
  // Every level that the GPIO line has had.
  std::vector<bool> levels = {false};
  bool unplugged = false;

  void Request(gpio_v2_line_request& request) {
    line_offset = request.offsets[0];
    if (request.config.flags != 0) line_flags = request.config.flags;
    if ((request.config.flags & GPIO_V2_LINE_FLAG_OUTPUT) != 0)
      levels.push_back(request.config.num_attrs == 1 && request.config.attrs[0].attr.values == 1);
    request.fd = open("/dev/null", O_RDWR | O_CLOEXEC);
  }

  // False for a request that is not its business.
  bool Handle(uint64_t request, void* argument) {
    auto* bits = static_cast<int*>(argument);
    auto* values = static_cast<gpio_v2_line_values*>(argument);
    if (request == TIOCMSET) {
      modem = (modem & ~(TIOCM_RTS | TIOCM_DTR)) | *bits;
    } else if (request == TIOCMBIS || request == TIOCMBIC) {
      modem = request == TIOCMBIS ? modem | *bits : modem & ~*bits;
    } else if (request == TIOCMGET) {
      *bits = modem;
    } else if (request == GPIO_V2_GET_LINEINFO_IOCTL) {
      static_cast<gpio_v2_line_info*>(argument)->flags = line_flags;
    } else if (request == GPIO_V2_GET_LINE_IOCTL) {
      Request(*static_cast<gpio_v2_line_request*>(argument));
    } else if (request == GPIO_V2_LINE_GET_VALUES_IOCTL) {
      values->bits = levels.back() ? values->mask & 1 : 0;
    } else if (request == GPIO_V2_LINE_SET_VALUES_IOCTL) {
      levels.push_back((values->bits & values->mask & 1) != 0);
    } else {
      return false;
    }
    return true;
  }
} kernel;

class PortTest : public testing::Test {
 protected:
  PortTest() {
    kernel = {};
    unlockpt(far_end_.get());
    path_ = ptsname(far_end_.get());
    // Held open, it stays raw.
    near_end_ = OpenTerminal(path_, kernel.modem).value();
  }

  template <class Settings>
  PortDriver::Line& Add(const Settings& settings, bool output, bool keys, bool inverted = false) {
    PinAddress address = PinOf(settings);
    address.pin.output = output;
    address.pin.inverted = inverted;
    if (driver_ == nullptr)
      driver_ = std::make_unique<PortDriver>(address.open, std::make_shared<Guard>(""));
    const auto line = std::make_shared<PortDriver::Line>(address.pin, address.interval, keys,
                                                         absl::ZeroDuration());
    if (keys) line->order = 2;
    driver_->Add(line);
    return *line;
  }

  void Pass() {
    driver_->Pass(now_ += absl::Seconds(1), [](const auto&, const auto&) {});
  }

  void Order(PortDriver::Line& line, bool on) {
    line.order = (line.order / 2 + 1) * 2 + (on ? 1 : 0);
    Pass();
  }

  v1::SerialLine Serial(v1::SerialLine::Line which) const {
    v1::SerialLine line;
    line.set_device(path_);
    line.set_line(which);
    return line;
  }

  static v1::GpioLine Gpio() {
    v1::GpioLine line;
    line.set_chip("/dev/null");
    line.set_line(17);
    return line;
  }

  // Waits for exactly this many bytes from the port.
  std::string Written(size_t count) const {
    std::string bytes(count, '?');
    for (char& byte : bytes) EXPECT_EQ(read(far_end_.get(), &byte, 1), 1);
    return bytes;
  }

  runtime::Descriptor far_end_{posix_openpt(O_RDWR | O_NOCTTY)};
  runtime::Descriptor near_end_;
  std::string path_;
  absl::Duration now_;
  std::unique_ptr<PortDriver> driver_;
};

TEST_F(PortTest, OneSerialPortOpensUnkeyedAndServesKeyingAndCarrier) {
  auto& keying = Add(Serial(v1::SerialLine::RTS), true, true);
  auto& carrier = Add(Serial(v1::SerialLine::DCD), false, false, true);
  Pass();
  EXPECT_EQ(kernel.modem, 0);
  EXPECT_EQ(carrier.state.on, true);

  kernel.modem |= TIOCM_CD;
  Order(keying, true);
  EXPECT_EQ(kernel.modem, TIOCM_RTS | TIOCM_CD);
  EXPECT_EQ(carrier.state.on, false);
  EXPECT_NE(keying.will, nullptr);

  Order(keying, false);
  EXPECT_EQ(kernel.modem, TIOCM_CD);
  EXPECT_EQ(keying.will, nullptr);
}

TEST_F(PortTest, AnInvertedSerialLineIsAssertedWhileUnkeyedAndAfterClosing) {
  auto& keying = Add(Serial(v1::SerialLine::DTR), true, true, true);
  Pass();
  EXPECT_EQ(kernel.modem, TIOCM_DTR);
  termios settings{};
  tcgetattr(near_end_.get(), &settings);
  EXPECT_EQ(settings.c_cflag & HUPCL, 0);

  Order(keying, true);
  EXPECT_EQ(kernel.modem, 0);
  driver_.reset();
  EXPECT_EQ(kernel.modem, TIOCM_DTR);
}

TEST_F(PortTest, AFailedUnkeyIsAFaultAndIsTriedUntilItWorksEvenOnceTheLineIsRemoved) {
  auto& keying = Add(Gpio(), true, true);
  Order(keying, true);
  kernel.unplugged = true;
  keying.removed = true;
  Order(keying, false);
  Pass();
  EXPECT_THAT(keying.state.fault, testing::HasSubstr("line 17 of /dev/null: No such device"));
  EXPECT_TRUE(kernel.levels.back());

  kernel.unplugged = false;
  Pass();
  EXPECT_FALSE(kernel.levels.back());
  EXPECT_EQ(keying.state.fault, "");
}

TEST_F(PortTest, AnInvertedGpioKeyingLineIsNeverLowUntilKeyed) {
  auto& keying = Add(Gpio(), true, true, true);
  kernel.levels = {true};
  Pass();
  EXPECT_THAT(kernel.levels, testing::Each(true));
  EXPECT_EQ(kernel.line_offset, 17);

  Order(keying, true);
  EXPECT_FALSE(kernel.levels.back());
}

TEST_F(PortTest, AGpioOutputKeepsTheLevelThatItIsFoundWith) {
  kernel.line_flags = GPIO_V2_LINE_FLAG_OUTPUT;
  kernel.levels = {true};
  auto& output = Add(Gpio(), true, false);
  Pass();
  EXPECT_EQ(output.state.on, true);
  EXPECT_THAT(kernel.levels, testing::ElementsAre(true));

  Order(output, false);
  EXPECT_THAT(kernel.levels, testing::ElementsAre(true, false));
}

TEST_F(PortTest, AGpioInputGetsItsPull) {
  v1::GpioLine line = Gpio();
  line.set_pull(v1::GpioLine::UP);
  auto& input = Add(line, false, false, true);
  Pass();

  EXPECT_EQ(kernel.line_flags, GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP);
  EXPECT_EQ(input.state.on, true);
}

TEST_F(PortTest, ACm108GetsItsReportsForGpio3AndGivesVolumeDownAsCarrier) {
  v1::Cm108Output output;
  output.set_device(path_);
  output.set_gpio(3);
  v1::Cm108Input input;
  input.set_device(path_);
  auto& keying = Add(output, true, true);
  auto& carrier = Add(input, false, false);
  Pass();
  EXPECT_EQ(Written(5), std::string("\0\0\0\4\0", 5));
  EXPECT_EQ(carrier.state.on, false);

  ASSERT_EQ(write(far_end_.get(), "\2\0\0\0", 4), 4);
  Order(keying, true);
  EXPECT_EQ(Written(5), std::string("\0\0\4\4\0", 5));
  EXPECT_EQ(carrier.state.on, true);
}

TEST(DebouncerTest, AChangeCountsOnceItHasBeenSteady) {
  Debouncer debouncer(absl::Milliseconds(50));
  std::string followed;
  for (const char reading : std::string("0010111011111111000")) {
    followed +=
        debouncer.Take(reading == '1', followed.size() * absl::Milliseconds(10)) ? '1' : '0';
  }

  EXPECT_EQ(followed, "0000000000000111111");
}

}  // namespace
}  // namespace pentone::radio

extern "C" int ioctl(int fd, unsigned long request, ...) noexcept {
  va_list arguments;
  va_start(arguments, request);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);
  if (pentone::radio::kernel.unplugged) {
    errno = ENODEV;
    return -1;
  }
  return pentone::radio::kernel.Handle(request, argument)
             ? 0
             : syscall(SYS_ioctl, fd, request, argument);
}
