#pragma once

#include <string>
#include <vector>

#include "connection.h"
#include "pentone/v1/recording.pb.h"

namespace pentone::cli {

// The arguments of the commands below. Each takes those that it needs.
struct ChannelOptions {
  std::vector<std::string> channels;
  std::string channel;
  std::string desk;
  // A point's or a recording's id, or a profile's name.
  std::string id;
  // Such as `on` or `muted`.
  std::string state;
  // Where to write a recording.
  std::string output;
  v1::Priority priority = v1::PRIORITY_UNSPECIFIED;
  absl::Duration duration = absl::Seconds(5);
  int probes = 20;
  // Ends a patch, or leaves a profile.
  bool end = false;
};

// `pentone patch`: lists, makes or ends patches.
absl::Status Patch(Connection& connection, const ChannelOptions& options);
// `pentone receiver`
absl::Status SetReceiver(Connection& connection, const ChannelOptions& options);
// `pentone point`: lists, shows or sets points.
absl::Status Point(Connection& connection, const ChannelOptions& options);
// `pentone profile`: lists or switches a desk's profiles.
absl::Status Profile(Connection& connection, const ChannelOptions& options);
// `pentone link-test`: fails unless every link is healthy.
absl::Status TestLinks(Connection& connection, const ChannelOptions& options);
// `pentone tone`
absl::Status SendTestTone(Connection& connection, const ChannelOptions& options);
// `pentone recording`
absl::Status FetchRecording(Connection& connection, const ChannelOptions& options);

// From the relay of the zone that the id names.
absl::StatusOr<v1::Recording> GetRecording(Connection& connection, const std::string& id);
// The id of the patch that has these channels, or of the desk's only one.
absl::StatusOr<std::string> PatchToEnd(const v1::DeskState& desk,
                                       const std::vector<std::string>& channels);
// From `on`, `muted` or `disabled`.
absl::StatusOr<v1::ReceiverMode> ParseReceiverMode(const std::string& text);

}  // namespace pentone::cli
