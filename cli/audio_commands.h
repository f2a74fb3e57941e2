#pragma once

#include <string>

#include "connection.h"

namespace pentone::cli {

struct TalkOptions {
  // With commas between them.
  std::string channels;
  // An audio file, or `-` for raw PCM on standard input; or else `text` is spoken.
  std::string file;
  std::string text;
  std::string desk;
  v1::Priority priority = v1::PRIORITY_UNSPECIFIED;
};

// `pentone talk`: fails if any of the channels does not carry it all.
absl::Status Talk(Connection& connection, const TalkOptions& options);

struct ListenOptions {
  std::string channel;
  // `-` is raw PCM on standard output.
  std::string output;
  absl::Duration duration = absl::InfiniteDuration();
};

// `pentone listen`: both directions of a channel, mixed, with silence between transmissions.
absl::Status Listen(Connection& connection, const ListenOptions& options);

}  // namespace pentone::cli
