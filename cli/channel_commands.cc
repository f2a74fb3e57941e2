#include "channel_commands.h"

#include <algorithm>
#include <iostream>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "link_commands.h"
#include "output.h"
#include "pages.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/field_limits.h"
#include "runtime/files.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/config.h"

namespace pentone::cli {
namespace {

using google::protobuf::Empty;

template <class Response, class Request>
absl::StatusOr<Response> AskAtDesk(Connection& connection, const ChannelOptions& options,
                                   Request request) {
  if (!connection.has_manager()) PENTONE_RETURN_IF_ERROR(connection.Discover());
  const absl::StatusOr<std::string> desk = connection.Desk(options.desk);
  if (!desk.ok()) return desk.status();
  request.set_desk(*desk);
  return connection.manager().Await<Response>(request);
}

// Sends a desk's request, and prints the answer or `done`.
template <class Response, class Request>
absl::Status Order(Connection& connection, const ChannelOptions& options, const Request& request,
                   const std::string& done) {
  const absl::StatusOr<Response> response = AskAtDesk<Response>(connection, options, request);
  if (response.ok()) Print(connection.json() ? ToJson(*response) : done);
  return response.status();
}

absl::Status MakePatch(Connection& connection, const ChannelOptions& options) {
  v1::CreatePatchRequest request;
  request.mutable_channels()->Add(options.channels.begin(), options.channels.end());
  request.set_priority(options.priority);
  const absl::StatusOr<v1::DeskState> before = connection.DeskNow(options.desk);
  if (!before.ok()) return before.status();
  absl::StatusOr<v1::Patch> patch = AskAtDesk<v1::Patch>(connection, options, request);
  if (!patch.ok()) return patch.status();
  if (patch->awaits_link()) {
    PENTONE_RETURN_IF_ERROR(
        AwaitLinks(connection, *before, v1::Link::PATCH, [&](const v1::DeskState& desk) {
          const v1::Patch* now = site::FindById(desk.patches(), patch->id());
          return now != nullptr && !now->awaits_link();
        }));
    patch->clear_awaits_link();
  }
  Print(connection.json() ? ToJson(*patch) : "patched " + absl::StrJoin(options.channels, "+"));
  return absl::OkStatus();
}

absl::Status ShowPoints(Connection& connection, const std::string& only) {
  const auto points = ListAll(connection, v1::ListPointsRequest(), &v1::ListPointsResponse::points);
  if (!points.ok()) return points.status();
  std::map<std::string, v1::PointState> states;
  for (const v1::PointState& state : *points) states[state.point()] = state;
  if (!only.empty() && !states.contains(only))
    return absl::NotFoundError("the site has no point " + runtime::Quote(only));
  Table rows = {{"POINT", "NAME", "ZONE", "KIND", "STATE", "FAULT"}};
  for (const v1::Point& point : connection.site().points()) {
    if (!only.empty() && point.id() != only) continue;
    const v1::PointState& state = states[point.id()];
    if (connection.json()) Print(ToJson(state));
    rows.push_back({point.id(), point.name(), point.zone(), point.output() ? "output" : "input",
                    state.on() ? "on" : "off", state.fault()});
  }
  if (!connection.json()) states.empty() ? Print("the site has no points") : PrintTable(rows);
  return absl::OkStatus();
}

std::string Milliseconds(const google::protobuf::Duration& time) {
  return absl::StrFormat("%.1f ms", absl::ToDoubleMilliseconds(runtime::FromProto(time)));
}

// All at once. A relay that does not answer has that as the test's fault.
std::vector<v1::LinkTest> RunLinkTests(Connection& connection,
                                       const std::vector<std::string>& channels, int probes) {
  constexpr size_t kAtOnce = 500;
  std::vector<v1::LinkTest> tests(channels.size());
  size_t running = 0;
  for (size_t i = 0; i < channels.size(); ++i) {
    connection.loop().RunUntil([&] { return running < kAtOnce; });
    const auto done = [&, i](const absl::StatusOr<v1::LinkTest>& test) {
      --running;
      tests[i] = test.value_or(v1::LinkTest());
      tests[i].set_channel(channels[i]);
      if (!test.ok()) tests[i].set_fault("audio-relay: " + runtime::MessageOf(test.status()));
    };
    ++running;
    v1::TestLinkRequest request;
    request.set_channel(channels[i]);
    request.set_probes(probes);
    const absl::StatusOr<runtime::Peer*> relay = connection.RelayOfChannel(channels[i]);
    relay.ok() ? (*relay)->Call<v1::LinkTest>(request, absl::Seconds(20), done)
               : done(relay.status());
  }
  connection.loop().RunUntil([&] { return running == 0; });
  return tests;
}

}  // namespace

absl::StatusOr<std::string> PatchToEnd(const v1::DeskState& desk,
                                       const std::vector<std::string>& channels) {
  if (channels.empty() && desk.patches_size() > 1)
    return absl::InvalidArgumentError(
        "there are several patches: name a channel of the one to end");
  for (const v1::Patch& patch : desk.patches()) {
    const auto in_it = [&](const auto& id) { return std::ranges::count(patch.channels(), id) > 0; };
    if (std::ranges::all_of(channels, in_it)) return patch.id();
  }
  return absl::NotFoundError(absl::StrCat("desk ", desk.desk(), " has no patch",
                                          channels.empty() ? "" : " with ",
                                          absl::StrJoin(channels, "+")));
}

absl::StatusOr<v1::ReceiverMode> ParseReceiverMode(const std::string& text) {
  if (absl::EqualsIgnoreCase(text, "on")) return v1::RECEIVER_MODE_UNSPECIFIED;
  if (auto mode = runtime::ParseEnum<v1::ReceiverMode>(text); mode.ok()) return mode;
  return absl::InvalidArgumentError(runtime::Quote(text) + " is not on, muted or disabled");
}

absl::Status Patch(Connection& connection, const ChannelOptions& options) {
  if (!options.end && !options.channels.empty()) return MakePatch(connection, options);
  const absl::StatusOr<v1::DeskState> desk = connection.DeskNow(options.desk);
  if (!desk.ok()) return desk.status();
  if (options.end) {
    const absl::StatusOr<std::string> id = PatchToEnd(*desk, options.channels);
    if (!id.ok()) return id.status();
    v1::DeletePatchRequest request;
    request.set_id(*id);
    return Order<Empty>(connection, options, request, "ended the patch");
  }
  Table rows = {{"CHANNELS", "PRIORITY", "DESK", "SINCE", "NOTE"}};
  for (const v1::Patch& patch : desk->patches()) {
    if (connection.json()) Print(ToJson(patch));
    rows.push_back({absl::StrJoin(patch.channels(), "+"), runtime::ShortName(patch.priority()),
                    patch.desk(), FormatTime(patch.create_time()),
                    patch.awaits_link() ? "waiting for a link" : ""});
  }
  if (!connection.json()) desk->patches().empty() ? Print("no patches") : PrintTable(rows);
  return absl::OkStatus();
}

absl::Status SetReceiver(Connection& connection, const ChannelOptions& options) {
  const absl::StatusOr<v1::ReceiverMode> mode = ParseReceiverMode(options.state);
  if (!mode.ok()) return mode.status();
  v1::SetReceiverRequest request;
  request.set_channel(options.channel);
  request.set_mode(*mode);
  const char* outcome = *mode == v1::RECEIVER_MODE_MUTED ? "muted; its calls still ring"
                        : *mode == v1::RECEIVER_MODE_DISABLED
                            ? "disabled; its emergencies are not heard"
                            : "on";
  return Order<v1::ReceiverState>(connection, options, request,
                                  absl::StrCat("receiver ", options.channel, " is ", outcome));
}

absl::Status Point(Connection& connection, const ChannelOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  if (options.state.empty()) return ShowPoints(connection, options.id);
  v1::SetPointRequest request;
  request.set_point(options.id);
  request.set_on(options.state == "on");
  const auto state = connection.manager().Await<v1::PointState>(request);
  if (!state.ok()) return state.status();
  if (connection.json()) Print(ToJson(*state));
  if (!state->fault().empty()) {
    return absl::UnavailableError(absl::StrCat("point ", options.id, " will be ", options.state,
                                               " once its wire works: ", state->fault()));
  }
  if (!connection.json()) Print("point " + options.id + " is " + options.state);
  return absl::OkStatus();
}

absl::Status Profile(Connection& connection, const ChannelOptions& options) {
  if (options.end || !options.id.empty()) {
    v1::SwitchProfileRequest request;
    request.set_profile(options.id);
    return Order<Empty>(
        connection, options, request,
        options.end ? "the desk uses no profile" : "the desk uses the profile " + options.id);
  }
  const absl::StatusOr<v1::DeskState> desk = connection.DeskNow(options.desk);
  if (!desk.ok()) return desk.status();
  if (connection.json()) {
    Print(ToJson(*desk));
    return absl::OkStatus();
  }
  Table rows = {{"PROFILE", "CHANNELS", "IN USE"}};
  for (const v1::Desk& settings : connection.site().desks()) {
    if (settings.id() != desk->desk()) continue;
    for (const v1::Profile& profile : settings.profiles()) {
      rows.push_back({profile.name(),
                      profile.channels().empty() ? "all" : absl::StrJoin(profile.channels(), ", "),
                      profile.name() == desk->profile() ? "yes" : ""});
    }
  }
  rows.size() == 1 ? Print("desk " + desk->desk() + " has no profiles") : PrintTable(rows);
  return absl::OkStatus();
}

absl::Status TestLinks(Connection& connection, const ChannelOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  std::vector<std::string> channels = options.channels;
  for (const std::string& id : channels) {
    absl::Status known = connection.RelayOfChannel(id).status();
    if (absl::IsNotFound(known)) return known;
  }
  for (const v1::Channel& channel : connection.site().channels()) {
    if (options.channels.empty() && !channel.disabled()) channels.push_back(channel.id());
  }
  Table rows = {{"CHANNEL", "SENT", "RECEIVED", "PERCENT", "DELAY", "LONGEST", "LINK", "FAULT"}};
  std::vector<std::string> unhealthy;
  for (const v1::LinkTest& test : RunLinkTests(connection, channels, options.probes)) {
    if (connection.json()) Print(ToJson(test));
    if (!test.healthy()) unhealthy.push_back(test.channel());
    rows.push_back({test.channel(), absl::StrCat(test.sent()), absl::StrCat(test.received()),
                    absl::StrFormat("%.0f", test.percent()),
                    test.has_delay() ? Milliseconds(test.delay()) : "",
                    test.has_delay() ? Milliseconds(test.max_delay()) : "",
                    test.healthy() ? "healthy" : "unhealthy", test.fault()});
  }
  if (!connection.json()) PrintTable(rows);
  if (unhealthy.empty()) return absl::OkStatus();
  return absl::UnavailableError("no healthy link to channel " + absl::StrJoin(unhealthy, ", "));
}

absl::Status SendTestTone(Connection& connection, const ChannelOptions& options) {
  v1::SendTestToneRequest request;
  request.set_channel(options.channel);
  *request.mutable_duration() = runtime::ToProto(options.duration);
  return Order<Empty>(connection, options, request,
                      absl::StrCat("sending 1 kHz on channel ", options.channel, " for ",
                                   absl::FormatDuration(options.duration)));
}

absl::StatusOr<v1::Recording> GetRecording(Connection& connection, const std::string& id) {
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  const std::string zone = id.substr(0, id.find('.'));
  if (std::ranges::count(connection.site().zones(), zone, &v1::Zone::id) == 0) {
    return absl::NotFoundError(runtime::Quote(id) + " is not the id of a recording; " +
                               "`pentone journal --type transmission_recorded` lists them");
  }
  const absl::StatusOr<runtime::Peer*> relay = connection.RelayOf(zone);
  if (!relay.ok()) return relay.status();
  v1::GetRecordingRequest request;
  request.set_id(id);
  return (*relay)->Await<v1::Recording>(request);
}

absl::Status FetchRecording(Connection& connection, const ChannelOptions& options) {
  absl::StatusOr<v1::Recording> recording = GetRecording(connection, options.id);
  if (!recording.ok()) return recording.status();
  if (options.output == "-") {
    std::cout << recording->ogg() << std::flush;
    return std::cout ? absl::OkStatus() : absl::DataLossError("cannot write to standard output");
  }
  const std::string path = options.output.empty() ? options.id + ".opus" : options.output;
  PENTONE_RETURN_IF_ERROR(runtime::WriteFile(path, recording->ogg()));
  recording->clear_ogg();
  Print(connection.json() ? ToJson(*recording) : "wrote " + path);
  return absl::OkStatus();
}

}  // namespace pentone::cli
