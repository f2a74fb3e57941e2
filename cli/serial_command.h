#pragma once

#include <string>

#include "connection.h"

namespace pentone::cli {

struct SerialOptions {
  std::string channel;
  // Optional: a symbolic link to make to the pseudo-terminal.
  std::string link;
};

// `pentone serial`: offers the serial port at a channel's gateway as a pseudo-terminal.
absl::Status Serial(Connection& connection, const SerialOptions& options);

}  // namespace pentone::cli
