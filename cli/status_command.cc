#include "status_command.h"

#include "absl/strings/str_join.h"
#include "alarm_commands.h"
#include "link_commands.h"
#include "output.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/health_checks.h"
#include "runtime/names.h"
#include "runtime/status.h"

namespace pentone::cli {
namespace {

using runtime::ShortName;

template <class Response, class Request>
absl::StatusOr<Response> Ask(const absl::StatusOr<runtime::Peer*>& peer, const Request& request) {
  if (!peer.ok()) return peer.status();
  return (*peer)->Await<Response>(request, absl::Seconds(3));
}

// A zone that does not answer has that as its fault.
v1::ZoneStatus StatusOfZone(Connection& connection, const std::string& zone) {
  const auto answer = Ask<v1::ZoneStatus>(connection.ManagerOf(zone), v1::GetZoneStatusRequest());
  v1::ZoneStatus status = answer.value_or(v1::ZoneStatus());
  status.set_zone(zone);
  status.clear_site();
  status.clear_addresses();
  if (!answer.ok()) status.add_faults("call-manager: " + runtime::MessageOf(answer.status()));
  return status;
}

void PrintZones(Connection& connection, const std::vector<v1::ZoneStatus>& zones) {
  Table rows = {{"ZONE", "CALL-MANAGER", "STANDBY", "REVISION", "UNJOURNALLED", "FAULTS"}};
  for (const v1::ZoneStatus& zone : zones) {
    const absl::StatusOr<runtime::Peer*> manager = connection.ManagerOf(zone.zone());
    rows.push_back({zone.zone(),
                    zone.leader().empty() && manager.ok() ? (*manager)->address() : zone.leader(),
                    absl::StrJoin(zone.standbys(), ","), absl::StrCat(zone.revision()),
                    absl::StrCat(zone.outbox_events()),
                    zone.faults().empty() ? "none" : absl::StrJoin(zone.faults(), "; ")});
  }
  PrintTable(rows);
}

void PrintChannels(const v1::Site& site, const std::vector<v1::ChannelStatus>& statuses) {
  Table rows = {{"CHANNEL", "NAME", "ZONE", "STATE", "NOTE"}};
  for (int i = 0; i < site.channels_size(); ++i) {
    const v1::ChannelStatus& status = statuses[i];
    std::vector<std::string> notes = {
        site.channels(i).has_line()          ? "telephone line"
        : site.channels(i).has_loudspeaker() ? "loudspeaker line"
                                             : "",
        status.talker(),
        status.fault(),
        Labelled("receiver for ", site.channels(i).receiver_for()),
        Labelled("heard on ", status.best_receiver()),
        status.receiver_mode() == v1::RECEIVER_MODE_UNSPECIFIED
            ? ""
            : "receiver " + ShortName(status.receiver_mode()),
        status.unmanaged() ? "no call-manager: first come, first served" : ""};
    std::erase(notes, "");
    rows.push_back({status.channel(), site.channels(i).name(), site.channels(i).zone(),
                    ShortName(status.state()), absl::StrJoin(notes, "; ")});
  }
  Print("");
  PrintTable(rows);
}

void PrintDesk(const v1::DeskState& desk) {
  const auto party = [](const v1::Party& who) { return FormatParty(who.number(), who.name()); };
  Table calls = {{"CALL", "KIND", "STATE", "CHANNEL", "SUBSCRIBER", "DESK", "JOINED"}};
  for (const v1::Call& call : desk.calls()) {
    calls.push_back({call.id(), ShortName(call.kind()), ShortName(call.state()), call.channel(),
                     party(call.subscriber()), call.desk(),
                     absl::StrJoin(call.joined(), ", ",
                                   [&](std::string* out, auto& who) { *out += party(who); })});
  }
  Table missed = {{"MISSED", "COUNT", "LAST"}};
  for (const v1::MissedCall& row : desk.missed_calls()) {
    missed.push_back(
        {party(row.subscriber()), absl::StrCat(row.count()), FormatTime(row.last_time())});
  }
  Print(absl::StrCat("\nDesk ", desk.desk(), ": ", desk.calls_size(), " open, ",
                     desk.missed_calls_size(), " missed"));
  PrintTable(calls);
  PrintTable(missed);
  if (!desk.profile().empty()) Print("Profile: " + desk.profile());
  for (const v1::Patch& patch : desk.patches())
    Print("Patch: " + absl::StrJoin(patch.channels(), "+") +
          (patch.awaits_link() ? ", waiting for a link" : ""));
  PrintOpenLinks(desk);
  for (const v1::RepeaterState& repeater : desk.repeaters()) {
    if (repeater.has_use())
      Print("Repeater " + repeater.channel() + " is open" +
            Labelled(" for ", repeater.use().subscriber()));
  }
}

}  // namespace

std::vector<v1::ChannelStatus> StatusOfChannels(Connection& connection) {
  std::map<std::string, v1::ChannelStatus> known;
  for (const v1::Zone& zone : connection.site().zones()) {
    const auto answer =
        Ask<v1::ListChannelsResponse>(connection.RelayOf(zone.id()), v1::ListChannelsRequest());
    if (!answer.ok()) continue;
    for (const v1::ChannelStatus& status : answer->channels()) known[status.channel()] = status;
  }
  std::vector<v1::ChannelStatus> statuses;
  for (const v1::Channel& channel : connection.site().channels()) {
    v1::ChannelStatus& status = statuses.emplace_back(known[channel.id()]);
    if (!status.channel().empty()) continue;
    status.set_channel(channel.id());
    status.set_state(v1::ChannelStatus::NO_LINK);
    status.set_fault("its audio-relay does not answer");
  }
  return statuses;
}

absl::Status ShowHealth(Connection& connection, const std::string& address) {
  for (const auto& [check, state] : {std::pair(runtime::kHealthCheck, "healthy"),
                                     std::pair(runtime::kStandbyCheck, "standby")}) {
    const absl::StatusOr<bool> passes =
        connection.PeerAt(address).AwaitHealth(check, absl::Seconds(2));
    if (!passes.ok()) return passes.status();
    if (!*passes) continue;
    Print(connection.json() ? absl::StrCat(R"({"state":")", state, R"("})") : state);
    return absl::OkStatus();
  }
  return absl::UnavailableError(
      address + " answers, but cannot do its job: its log and `pentone status` say why");
}

absl::Status ShowStatus(Connection& connection, const std::string& desk_flag) {
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  std::vector<v1::ZoneStatus> zones;
  for (const v1::Zone& zone : connection.site().zones())
    zones.push_back(StatusOfZone(connection, zone.id()));
  const std::vector<v1::ChannelStatus> channels = StatusOfChannels(connection);
  const absl::StatusOr<std::string> id = connection.Desk(desk_flag);
  const bool with_desk = id.ok() && connection.has_manager();
  const absl::StatusOr<v1::DeskState> desk =
      with_desk ? connection.AwaitDesk(*id, [](const v1::DeskState&) { return true; })
                : v1::DeskState();
  if (!desk.ok()) return desk.status();
  const absl::StatusOr<std::vector<v1::Alarm>> alarms =
      with_desk || !connection.has_manager()
          ? std::vector(desk->alarms().begin(), desk->alarms().end())
          : FetchAlarms(connection, false);
  if (!alarms.ok()) return alarms.status();

  if (connection.json()) {
    const auto json = [](std::string* out, const auto& message) { *out += ToJson(message); };
    Print(absl::StrCat(R"({"zones":[)", absl::StrJoin(zones, ",", json), R"(],"channels":[)",
                       absl::StrJoin(channels, ",", json), R"(],"alarms":[)",
                       absl::StrJoin(*alarms, ",", json), R"(],"desk":)", ToJson(*desk), "}"));
    return absl::OkStatus();
  }
  PrintZones(connection, zones);
  PrintChannels(connection.site(), channels);
  if (with_desk) PrintDesk(*desk);
  if (!alarms->empty()) Print(absl::StrCat("\nOPEN ALARMS: ", alarms->size()));
  PrintAlarms(*alarms);
  return absl::OkStatus();
}

}  // namespace pentone::cli
