#pragma once

#include <string>

#include "audio_commands.h"
#include "connection.h"

namespace pentone::cli {

// The arguments of the commands below. Each takes those that it needs.
struct AnnouncementOptions {
  v1::StartAnnouncementRequest start;
  // Channels, areas and groups, with commas between them.
  std::string targets;
  // An announcement's, or a loudspeaker line's.
  std::string id;
  bool all = false;
  TalkOptions talk;
};

// `pentone announce ...`
absl::Status ShowAnnouncements(Connection& connection, const AnnouncementOptions& options);
absl::Status StartAnnouncement(Connection& connection, const AnnouncementOptions& options);
// Without an id or `all`, it takes the only one.
absl::Status StopAnnouncement(Connection& connection, const AnnouncementOptions& options);
absl::Status PageTargets(Connection& connection, const AnnouncementOptions& options);
absl::Status SilenceZoneFaults(Connection& connection, const AnnouncementOptions& options);

// `pentone loudspeaker calibrate`
absl::Status CalibrateLoudspeaker(Connection& connection, const AnnouncementOptions& options);

// What happened, for an event about an announcement; or else nothing.
std::string AnnouncementSentence(const v1::Event& event);

}  // namespace pentone::cli
