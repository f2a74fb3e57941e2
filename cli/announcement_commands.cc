#include "announcement_commands.h"

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "output.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/config.h"
#include "site/targets.h"

namespace pentone::cli {
namespace {

absl::StatusOr<v1::ListAnnouncementsResponse> FetchAnnouncements(Connection& connection) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  return connection.manager().Await<v1::ListAnnouncementsResponse>(v1::ListAnnouncementsRequest());
}

site::Targets::Ids SplitTargets(const std::string& text) {
  site::Targets::Ids ids;
  for (const absl::string_view id : absl::StrSplit(text, ',', absl::SkipEmpty()))
    *ids.Add() = std::string(id);
  return ids;
}

void PrintAnnouncement(Connection& connection, const v1::Announcement& announcement) {
  const bool waits = announcement.state() == v1::Announcement::WARNING;
  Print(connection.json() ? ToJson(announcement)
        : waits ? announcement.id() + " will play at " + FormatTime(announcement.start_time())
        : announcement.state() == v1::Announcement::ENDED ? announcement.id() + " is stopped"
                                                          : announcement.id() + " is playing");
}

}  // namespace

absl::Status ShowAnnouncements(Connection& connection, const AnnouncementOptions&) {
  const auto all = FetchAnnouncements(connection);
  if (!all.ok()) return all.status();
  if (connection.json()) {
    Print(ToJson(*all));
    return absl::OkStatus();
  }
  Table announcements = {{"ANNOUNCEMENT", "STATE", "START", "PLAYS", "WHERE"}};
  for (const v1::Announcement& each : all->announcements()) {
    announcements.push_back(
        {each.id(), runtime::ShortName(each.state()), FormatTime(each.start_time()),
         Labelled("scenario ", each.scenario()) + Labelled("message ", each.message()),
         absl::StrJoin(each.targets(), ",")});
  }
  Table lines = {{"LINE", "USE", "MESSAGE", "ANNOUNCEMENT"}};
  for (const v1::LoudspeakerState& line : all->loudspeakers())
    lines.push_back({line.channel(), InWords(runtime::ShortName(line.use())), line.message(),
                     line.announcement()});
  Table faults = {{"FAULT", "ZONE", "SINCE", "STATE", "CAUSE"}};
  for (const v1::Fault& fault : all->faults()) {
    faults.push_back({fault.what(), fault.zone(), FormatTime(fault.start_time()),
                      fault.has_clear_time() ? "cleared"
                      : fault.silenced()     ? "silenced"
                                             : "new",
                      fault.cause()});
  }
  announcements.size() == 1 ? Print("no announcements") : PrintTable(announcements);
  for (const Table* table : {&lines, &faults}) {
    if (table->size() > 1) Print("");
    PrintTable(*table);
  }
  return absl::OkStatus();
}

absl::Status StartAnnouncement(Connection& connection, const AnnouncementOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  v1::StartAnnouncementRequest request = options.start;
  *request.mutable_targets() = SplitTargets(options.targets);
  const auto started = connection.manager().Await<v1::Announcement>(request);
  if (started.ok()) PrintAnnouncement(connection, *started);
  return started.status();
}

absl::Status StopAnnouncement(Connection& connection, const AnnouncementOptions& options) {
  const auto all = FetchAnnouncements(connection);
  if (!all.ok()) return all.status();
  std::vector<std::string> ids;
  for (const v1::Announcement& each : all->announcements()) ids.push_back(each.id());
  if (!options.id.empty()) ids = {options.id};
  if (ids.empty()) return absl::NotFoundError("no announcement is running");
  if (ids.size() > 1 && !options.all)
    return absl::InvalidArgumentError("there are several: name one of " + absl::StrJoin(ids, ", ") +
                                      ", or give --all");
  for (const std::string& id : ids) {
    v1::StopAnnouncementRequest request;
    request.set_id(id);
    const auto stopped = connection.manager().Await<v1::Announcement>(request);
    if (!stopped.ok()) return stopped.status();
    PrintAnnouncement(connection, *stopped);
    if (!stopped->input().empty() && stopped->kind() != v1::Announcement::BELL)
      Warn("it will start again if the contact " + stopped->input() + " is still closed");
  }
  return absl::OkStatus();
}

absl::Status PageTargets(Connection& connection, const AnnouncementOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  const site::Config config(connection.site());
  const site::Targets targets(config.site());
  const site::Targets::Ids ids = SplitTargets(options.targets);
  for (const std::string& id : ids) PENTONE_RETURN_IF_ERROR(targets.Check(id));
  TalkOptions talk = options.talk;
  talk.channels = absl::StrJoin(targets.Lines(ids), ",",
                                [](std::string* out, const auto& line) { *out += line.first; });
  return Talk(connection, talk);
}

absl::Status SilenceZoneFaults(Connection& connection, const AnnouncementOptions&) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  PENTONE_RETURN_IF_ERROR(
      connection.manager().Await<google::protobuf::Empty>(v1::SilenceFaultsRequest()).status());
  Print(connection.json() ? "{}" : "the faults are silenced");
  return absl::OkStatus();
}

absl::Status CalibrateLoudspeaker(Connection& connection, const AnnouncementOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  const absl::StatusOr<runtime::Peer*> relay = connection.RelayOfChannel(options.id);
  if (!relay.ok()) return relay.status();
  v1::CalibrateLoudspeakerRequest request;
  request.set_channel(options.id);
  const auto status = (*relay)->Await<v1::ChannelStatus>(request);
  if (!status.ok()) return status.status();
  Print(connection.json()
            ? ToJson(*status)
            : "line " + options.id +
                  " is calibrated by its next probe, and `pentone status` shows any fault");
  return absl::OkStatus();
}

std::string AnnouncementSentence(const v1::Event& event) {
  const std::string what =
      Labelled("scenario ", event.scenario()) + Labelled("message ", event.message()) +
      Labelled(" for ", event.detail()) + Labelled(" from input ", event.point());
  const std::string delay = absl::FormatDuration(runtime::FromProto(event.duration()));
  switch (event.type()) {
    case v1::Event::ANNOUNCEMENT_WARNING:
      return "WARNING: " + what + " will play in " + delay;
    case v1::Event::ANNOUNCEMENT_STARTED:
      return what + " started (" + InWords(event.reason()) + ")" + Labelled(" by ", event.user());
    case v1::Event::ANNOUNCEMENT_DEFERRED:
      return what + " will play again in " + delay + ", as its contact is still closed";
    case v1::Event::ANNOUNCEMENT_ENDED:
      return what + " ended (" + InWords(event.reason()) + ")" + Labelled(" by ", event.user());
    case v1::Event::FAULTS_SILENCED:
      return "the faults were silenced" + Labelled(" by ", event.user());
    default:
      return "";
  }
}

}  // namespace pentone::cli
