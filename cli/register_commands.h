#pragma once

// `pentone register ...`

#include <string>
#include <vector>

#include "connection.h"

namespace pentone::cli {

struct RegisterOptions {
  std::string box;
  std::string address;
  // Addresses and values by turns.
  std::vector<std::string> pairs;
  // For `set`: the value that the first register must still have.
  std::optional<std::string> expected;
  bool all = false;
  bool remove = false;
};

absl::Status ShowRegisters(Connection& connection, const RegisterOptions& options);
absl::Status ShowRegister(Connection& connection, const RegisterOptions& options);
absl::Status WriteRegisters(Connection& connection, const RegisterOptions& options);
// From standard input, where no list of processes shows it.
absl::Status SetAccessCode(Connection& connection, const RegisterOptions& options);

}  // namespace pentone::cli
