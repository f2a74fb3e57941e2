#include "ports/terminal.h"

#include <fcntl.h>
#include <sys/ioctl.h>

namespace pentone::radio {

absl::StatusOr<runtime::Descriptor> OpenTerminal(const std::string& path, int asserted,
                                                 const std::function<void(termios&)>& adjust) {
  runtime::Descriptor terminal(open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!terminal.valid()) return runtime::SystemError(path);
  // A pseudo-terminal has no modem lines, so this may fail.
  const auto set_lines = [&] { ioctl(terminal.get(), TIOCMSET, &asserted); };
  set_lines();
  termios settings{};
  if (tcgetattr(terminal.get(), &settings) != 0) return runtime::SystemError(path);
  cfmakeraw(&settings);
  settings.c_iflag &= ~(IXOFF | IXANY);
  settings.c_cflag = (settings.c_cflag & ~CRTSCTS) | CLOCAL | CREAD | HUPCL;
  if (adjust) adjust(settings);
  if (tcsetattr(terminal.get(), TCSANOW, &settings) != 0) return runtime::SystemError(path);
  // Leaving 0 baud or hardware flow control asserts them again.
  set_lines();
  return terminal;
}

}  // namespace pentone::radio
