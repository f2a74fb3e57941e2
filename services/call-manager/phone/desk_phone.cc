#include "phone/desk_phone.h"

#include "calls/site_calls.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/telephone.h"

namespace pentone::manager {

absl::StatusOr<PhoneCall*> DeskPhone::Find(const std::string& id, const std::string& desk_id) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(context_.config, desk_id);
  if (!desk.ok()) return desk.status();
  PhoneCall* call = exchange_.FindIf([&](const v1::PhoneCall& open) { return open.id() == id; });
  if (call == nullptr) {
    const v1::PhoneCall* ended = exchange_.FindEnded(id);
    if (ended == nullptr)
      return absl::NotFoundError("there is no telephone call " + runtime::Quote(id));
    return absl::FailedPreconditionError("the call has ended: " +
                                         runtime::ShortName(ended->end_reason()));
  }
  const v1::PhoneCall& record = call->record();
  if (!IsShownAt(record, **desk))
    return absl::PermissionDeniedError("desk " + desk_id + " does not watch line " + record.line());
  if (!record.desk().empty() && record.desk() != desk_id)
    return absl::FailedPreconditionError("desk " + record.desk() + " has this call");
  if (!record.alarm().empty())
    return absl::FailedPreconditionError("the call is for an alarm: acknowledge that to end it");
  return call;
}

absl::StatusOr<PhoneCall*> DeskPhone::FindWithParty(const std::string& id,
                                                    const std::string& desk) {
  absl::StatusOr<PhoneCall*> call = Find(id, desk);
  if (!call.ok()) return call;
  const v1::PhoneCall::State state = (*call)->record().state();
  if (state == v1::PhoneCall::ENTERING || state == v1::PhoneCall::DIALLING)
    return absl::FailedPreconditionError("the number has yet to answer");
  return call;
}

absl::StatusOr<v1::PhoneCall> DeskPhone::Handle(const v1::AnswerPhoneCallRequest& request) {
  const absl::StatusOr<PhoneCall*> found = FindWithParty(request.id(), request.desk());
  if (!found.ok()) return found.status();
  PhoneCall& call = **found;
  if (call.record().desk().empty()) {
    call.ConnectToDesk(ActOf(request));
    call.Run(nullptr);
  }
  return call.record();
}

absl::StatusOr<v1::PhoneCall> DeskPhone::Handle(const v1::PlacePhoneCallRequest& request) {
  const absl::StatusOr<std::string> number = site::ParseNumber(request.number());
  if (!number.ok()) return runtime::Within("number", number.status());
  const absl::StatusOr<ChannelIds> lines = LinesToDial(context_.config, request);
  if (!lines.ok()) return lines.status();
  const absl::StatusOr<std::string> line = exchange_.FreeLine(*lines);
  if (!line.ok()) return absl::FailedPreconditionError(line.status().message());
  v1::PhoneCall record;
  record.set_desk(request.desk());
  if (const v1::PhonePatch* patch = modes_.PatchOf(*line)) record.set_phone_patch(patch->id());
  PhoneCall& call = exchange_.Add(std::move(record));
  const v1::Event by = ActOf(request);
  call.Dial(
      *line, *number, runtime::FromProto(call.settings().limits().ringing()),
      [&call, by] { call.ConnectToDesk(by); }, by);
  return call.record();
}

absl::StatusOr<v1::PhoneCall> DeskPhone::Handle(const v1::ConnectPhoneCallRequest& request) {
  const auto channel = FindWatchedChannel(context_.config, request.channel(), request.desk());
  if (!channel.ok()) return channel.status();
  if (site::IsLine(**channel) || !site::CanTransmit(**channel)) {
    return absl::InvalidArgumentError("channel: " + request.channel() +
                                      " is no radio channel with a transmitter");
  }
  if (request.priority() == v1::PRIORITY_EMERGENCY) {
    return absl::InvalidArgumentError(
        "priority: a telephone call may be urgent at most, so that an emergency can interrupt it");
  }
  const absl::StatusOr<PhoneCall*> found = FindWithParty(request.id(), request.desk());
  if (!found.ok()) return found.status();
  PhoneCall& call = **found;
  PENTONE_RETURN_IF_ERROR(
      links_.PutThrough(call, request.channel(), request.priority(), ActOf(request)));
  call.Run(nullptr);
  return call.record();
}

absl::StatusOr<v1::PhoneCall> DeskPhone::Handle(const v1::EndPhoneCallRequest& request) {
  const absl::StatusOr<PhoneCall*> call = Find(request.id(), request.desk());
  if (!call.ok()) return call.status();
  (*call)->End({.reason = v1::PhoneCall::ENDED_BY_DESK, .by = ActOf(request)});
  return (*call)->record();
}

absl::StatusOr<v1::PhonePatchState> DeskPhone::Handle(const v1::SetNightRequest& request) {
  modes_.SetNight(request.phone_patch(), request.night(), ActOf(request));
  return modes_.Of(request.phone_patch());
}

}  // namespace pentone::manager
