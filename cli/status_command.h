#pragma once

#include <string>

#include "connection.h"

namespace pentone::cli {

// `pentone status`: every zone and channel, and what a desk shows.
absl::Status ShowStatus(Connection& connection, const std::string& desk);

// `pentone health`
absl::Status ShowHealth(Connection& connection, const std::string& address);

}  // namespace pentone::cli
