#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"

namespace pentone::cli {

struct InitOptions {
  std::string folder;
  // By default the folder's own, or else the demo's.
  std::string site;
  std::string encoding;
  std::string host;
  // As for Layout::Place().
  std::vector<std::string> zones;
};

// `pentone init`: writes a deployment, or brings one up to date. It keeps every secret that is
// there.
absl::Status Init(const InitOptions& options);

}  // namespace pentone::cli
