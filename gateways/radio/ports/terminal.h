#pragma once

#include <termios.h>

#include <functional>
#include <string>

#include "runtime/files.h"

namespace pentone::radio {

// Opens a serial port or a pseudo-terminal: raw, without flow control, and never blocking on a read
// or a write. Linux asserts RTS and DTR on opening, so the first thing done is to leave only those
// of `asserted`, a set of TIOCM bits. `adjust` may change the settings further.
absl::StatusOr<runtime::Descriptor> OpenTerminal(const std::string& path, int asserted,
                                                 const std::function<void(termios&)>& adjust = {});

}  // namespace pentone::radio
