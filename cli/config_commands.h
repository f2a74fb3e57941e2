#pragma once

// `pentone config ...`

#include <cstdint>
#include <string>

#include "connection.h"
#include "pentone/v1/config_store.pb.h"

namespace pentone::cli {

struct ConfigOptions {
  std::string file;
  std::string encoding;
  std::string comment;
  bool keep_subscribers = false;
  // For export, diff and rollback; 0 is the current one.
  int64_t revision = 0;
  // For apply: the revision that must still be the current one, if not 0.
  int64_t if_revision = 0;
  // For apply: does nothing if there is a site already.
  bool first = false;
  int limit = 20;
};

// A stored revision; 0 is the current one.
absl::StatusOr<v1::GetSiteResponse> FetchSite(Connection& connection, int64_t revision,
                                              bool with_subscribers);

absl::Status CheckConfig(const ConfigOptions& options);
absl::Status DiffConfig(Connection& connection, const ConfigOptions& options);
absl::Status ApplyConfig(Connection& connection, const ConfigOptions& options);
absl::Status ExportConfig(Connection& connection, const ConfigOptions& options);
absl::Status ShowHistory(Connection& connection, const ConfigOptions& options);
absl::Status RollBackConfig(Connection& connection, const ConfigOptions& options);

}  // namespace pentone::cli
