#pragma once

#include <string>
#include <vector>

#include "connection.h"

namespace pentone::cli {

// `pentone status`: every zone and channel, and what a desk shows.
absl::Status ShowStatus(Connection& connection, const std::string& desk);

// `pentone health`
absl::Status ShowHealth(Connection& connection, const std::string& address);

// Of every channel, in the order of the site. It needs Discover().
std::vector<v1::ChannelStatus> StatusOfChannels(Connection& connection);

}  // namespace pentone::cli
