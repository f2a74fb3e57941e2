#pragma once

#include <string>
#include <vector>

#include "init/services.h"

namespace pentone::cli {

// The text of a host's compose.yaml. Its secrets are files in `secrets/` beside it.
std::string ComposeFile(const std::vector<Service>& services);

}  // namespace pentone::cli
