#pragma once

#include <string>

#include "connection.h"

namespace pentone::cli {

struct MessageOptions {
  std::string id;
  // To upload, or to write.
  std::string file;
  // The id of a recorded transmission to upload in place of a file.
  std::string recording;
};

// `pentone message ...`
absl::Status ListMessages(Connection& connection, const MessageOptions& options);
absl::Status UploadMessage(Connection& connection, const MessageOptions& options);
absl::Status GetMessage(Connection& connection, const MessageOptions& options);
absl::Status DeleteMessage(Connection& connection, const MessageOptions& options);

// Warns on standard error of each of the site's messages that has neither text nor a recording, or
// whose recording is too long for a scenario.
void WarnOfMessages(Connection& connection, const v1::Site& site);

}  // namespace pentone::cli
