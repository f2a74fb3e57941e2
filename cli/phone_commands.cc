#include "phone_commands.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "link_commands.h"
#include "output.h"
#include "pages.h"
#include "runtime/names.h"
#include "runtime/status.h"
#include "site/config.h"
#include "status_command.h"

namespace pentone::cli {
namespace {

using PhoneFilter = std::function<bool(const v1::PhoneCall&, const std::string& desk)>;

std::string CallerOf(const v1::PhoneCall& call) {
  if (call.number().empty()) return call.name().empty() ? "an unknown number" : call.name();
  return FormatParty(call.number(), call.name());
}

// Whom the telephone party is with.
std::string OtherEndOf(const v1::PhoneCall& call) {
  if (!call.alarm().empty()) return "alarm " + call.alarm();
  if (call.channels().empty()) return Labelled("desk ", call.desk());
  return "channel " + absl::StrJoin(call.channels(), ", ") + Labelled(", radio ", call.radio());
}

// The call that `who` names; or with none, the only one that fits the first filter that any does.
absl::StatusOr<std::string> ChoosePhoneCall(const v1::DeskState& desk, const std::string& who,
                                            const std::vector<PhoneFilter>& filters) {
  const PhoneFilter named = [&](const v1::PhoneCall& call, const std::string&) {
    return call.id() == who || call.number() == who || call.line() == who;
  };
  for (const PhoneFilter& fits : who.empty() ? filters : std::vector{named}) {
    std::vector<std::string> ids;
    for (const v1::PhoneCall& call : desk.phone_calls()) {
      if (call.state() != v1::PhoneCall::ENDED && fits(call, desk.desk())) ids.push_back(call.id());
    }
    if (ids.size() == 1) return ids[0];
    if (ids.size() > 1) {
      return absl::InvalidArgumentError(
          "there are several such telephone calls: name a line that `pentone phone status` shows");
    }
  }
  return absl::NotFoundError("desk " + desk.desk() + " has no such telephone call" +
                             (who.empty() ? ": name one that `pentone phone status` shows" : ""));
}

bool IsRinging(const v1::PhoneCall& call, const std::string&) {
  return call.state() == v1::PhoneCall::RINGING;
}

bool IsAtDesk(const v1::PhoneCall& call, const std::string& desk) { return call.desk() == desk; }

void PrintPhoneCall(const Connection& connection, const v1::PhoneCall& call) {
  if (connection.json()) return Print(ToJson(call));
  PrintSafely(call.state() == v1::PhoneCall::ENDED
                  ? "ended the call with " + CallerOf(call)
                  : absl::StrCat(CallerOf(call), " is on line ", call.line(),
                                 Labelled(", with ", OtherEndOf(call))));
}

template <class Request>
absl::Status ActOnPhoneCall(Connection& connection, const PhoneOptions& options, Request request,
                            const std::vector<PhoneFilter>& filters) {
  const absl::StatusOr<v1::DeskState> desk = connection.DeskNow(options.desk);
  if (!desk.ok()) return desk.status();
  const absl::StatusOr<std::string> id = ChoosePhoneCall(*desk, options.call, filters);
  if (!id.ok()) return id.status();
  request.set_id(*id);
  request.set_desk(desk->desk());
  absl::StatusOr<v1::PhoneCall> call = connection.manager().Await<v1::PhoneCall>(request);
  if (!call.ok()) return call.status();
  if (std::is_same_v<Request, v1::ConnectPhoneCallRequest> && !call->on_air()) {
    PENTONE_RETURN_IF_ERROR(
        AwaitLinks(connection, *desk, v1::Link::PHONE_CALL, [&](const v1::DeskState& now) {
          if (const v1::PhoneCall* latest = site::FindById(now.phone_calls(), *id)) call = *latest;
          return call->state() == v1::PhoneCall::ENDED ||
                 std::ranges::count(call->channels(), options.channel) > 0;
        }));
  }
  PrintPhoneCall(connection, *call);
  return absl::OkStatus();
}

void PrintLines(Connection& connection, const std::vector<v1::PhoneCall>& calls) {
  const std::vector<v1::ChannelStatus> statuses = StatusOfChannels(connection);
  Table rows = {{"LINE", "NAME", "STATE", "NUMBER", "WITH", "SINCE", "FAULT"}};
  for (int i = 0; i < connection.site().channels_size(); ++i) {
    const v1::Channel& line = connection.site().channels(i);
    if (!line.has_line()) continue;
    const auto call = std::ranges::find(calls, line.id(), &v1::PhoneCall::line);
    if (call == calls.end()) {
      rows.push_back({line.id(), line.name(), runtime::ShortName(statuses[i].state()), "", "", "",
                      statuses[i].fault()});
      continue;
    }
    rows.push_back({line.id(), line.name(),
                    call->on_hold() ? "on_hold" : runtime::ShortName(call->state()),
                    (call->incoming() ? "from " : "to ") + CallerOf(*call), OtherEndOf(*call),
                    FormatTime(call->create_time()), statuses[i].fault()});
  }
  rows.size() == 1 ? Print("the site has no telephone lines") : PrintTable(rows);
}

absl::StatusOr<std::string> NumberToDial(const v1::Site& site, const PhoneOptions& options) {
  if (!options.entry) return options.number;
  const auto found = std::ranges::find(site.speed_dials(), *options.entry, &v1::SpeedDial::entry);
  if (found != site.speed_dials().end()) return found->number();
  return absl::NotFoundError(absl::StrCat("speed dial ", *options.entry, " is empty"));
}

}  // namespace

absl::Status ListSpeedDials(Connection& connection, const PhoneOptions&) {
  const auto list =
      connection.store().Await<v1::ListSpeedDialsResponse>(v1::ListSpeedDialsRequest());
  if (!list.ok()) return list.status();
  Table rows = {{"ENTRY", "NUMBER", "NAME"}};
  for (const v1::SpeedDial& dial : list->speed_dials()) {
    if (connection.json()) Print(ToJson(dial));
    rows.push_back({absl::StrCat(dial.entry()), dial.number(), dial.name()});
  }
  if (!connection.json()) rows.size() == 1 ? Print("no speed dials") : PrintTable(rows);
  return absl::OkStatus();
}

absl::Status SetSpeedDial(Connection& connection, const PhoneOptions& options) {
  v1::UpdateSpeedDialRequest update;
  v1::SpeedDial& dial = *update.mutable_speed_dial();
  dial.set_entry(options.entry.value_or(-1));
  dial.set_number(options.number);
  dial.set_name(options.name.value_or(""));
  update.mutable_update_mask()->add_paths(options.name ? "*" : "number");
  auto stored = connection.store().Await<v1::SpeedDial>(update);
  if (absl::IsNotFound(stored.status())) {
    v1::CreateSpeedDialRequest create;
    *create.mutable_speed_dial() = dial;
    stored = connection.store().Await<v1::SpeedDial>(create);
  }
  if (!stored.ok()) return stored.status();
  Print(connection.json() ? ToJson(*stored)
                          : absl::StrCat("speed dial ", stored->entry(), " is ",
                                         FormatParty(stored->number(), stored->name())));
  return absl::OkStatus();
}

absl::Status DeleteSpeedDial(Connection& connection, const PhoneOptions& options) {
  v1::DeleteSpeedDialRequest request;
  request.set_entry(options.entry.value_or(-1));
  const auto revision = connection.store().Await<v1::Revision>(request);
  if (!revision.ok()) return revision.status();
  Print(connection.json() ? ToJson(*revision)
                          : absl::StrCat("deleted speed dial ", request.entry()));
  return absl::OkStatus();
}

absl::Status ShowPhones(Connection& connection, const PhoneOptions&) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  const v1::ListPhoneCallsRequest request;
  auto all = connection.manager().Await<v1::ListPhoneCallsResponse>(request);
  if (!all.ok()) return all.status();
  const auto calls = ListAll(connection, request, &v1::ListPhoneCallsResponse::phone_calls);
  if (!calls.ok()) return calls.status();
  if (connection.json()) {
    all->mutable_phone_calls()->Assign(calls->begin(), calls->end());
    all->clear_next_page_token();
    Print(ToJson(*all));
    return absl::OkStatus();
  }
  PrintLines(connection, *calls);
  for (const v1::PhonePatchState& patch : all->phone_patches()) {
    Print(absl::StrCat("Telephone patch ", patch.phone_patch(), ": ",
                       patch.night() ? "night" : "day",
                       patch.hunt_swapped() ? ", hunt and overdial swapped" : ""));
  }
  return absl::OkStatus();
}

absl::Status AnswerPhone(Connection& connection, const PhoneOptions& options) {
  return ActOnPhoneCall(connection, options, v1::AnswerPhoneCallRequest(), {IsRinging});
}

absl::Status ConnectPhone(Connection& connection, const PhoneOptions& options) {
  v1::ConnectPhoneCallRequest request;
  request.set_channel(options.channel);
  request.set_priority(options.priority);
  return ActOnPhoneCall(connection, options, request, {IsAtDesk, IsRinging});
}

absl::Status HangUpPhone(Connection& connection, const PhoneOptions& options) {
  return ActOnPhoneCall(connection, options, v1::EndPhoneCallRequest(), {IsAtDesk});
}

absl::Status DialPhone(Connection& connection, const PhoneOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  const absl::StatusOr<std::string> desk = connection.Desk(options.desk);
  if (!desk.ok()) return desk.status();
  const absl::StatusOr<std::string> number = NumberToDial(connection.site(), options);
  if (!number.ok()) return number.status();
  v1::PlacePhoneCallRequest request;
  request.set_number(*number);
  request.set_line(options.line);
  request.set_desk(*desk);
  absl::StatusOr<v1::PhoneCall> call = connection.manager().Await<v1::PhoneCall>(request);
  if (!call.ok()) return call.status();
  const auto settled = [&](const v1::DeskState& state) {
    const auto found = std::ranges::find(state.phone_calls(), call->id(), &v1::PhoneCall::id);
    if (found != state.phone_calls().end()) call = *found;
    return call->state() != v1::PhoneCall::DIALLING;
  };
  // The call-manager's own timers end the wait.
  PENTONE_RETURN_IF_ERROR(connection.AwaitDesk(*desk, settled, absl::InfiniteDuration()).status());
  if (!call->has_answer_time()) {
    return absl::UnavailableError(absl::StrCat(CallerOf(*call), ": ",
                                               InWords(runtime::ShortName(call->end_reason())),
                                               Labelled(": ", call->end_detail())));
  }
  PrintPhoneCall(connection, *call);
  return absl::OkStatus();
}

absl::Status SetNight(Connection& connection, const PhoneOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  const auto& patches = connection.site().phone_patches();
  if (options.phone_patch.empty() && patches.size() != 1) {
    return absl::InvalidArgumentError(patches.empty()
                                          ? "the site has no telephone patches"
                                          : "there are several telephone patches: name one");
  }
  v1::SetNightRequest request;
  request.set_phone_patch(options.phone_patch.empty() ? patches[0].id() : options.phone_patch);
  request.set_night(options.night == "on");
  const auto state = connection.manager().Await<v1::PhonePatchState>(request);
  if (!state.ok()) return state.status();
  Print(connection.json() ? ToJson(*state)
                          : absl::StrCat("telephone patch ", state->phone_patch(),
                                         " answers as by ", state->night() ? "night" : "day"));
  return absl::OkStatus();
}

}  // namespace pentone::cli
