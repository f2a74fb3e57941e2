// A zone's part of the desks' requests.

#include <algorithm>

#include "calls/site_calls.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "runtime/status.h"
#include "zone.h"

namespace pentone::manager {

absl::StatusOr<OpenCall*> Zone::FindForDesk(const std::string& id, const std::string& desk_id) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(context_.config, desk_id);
  if (!desk.ok()) return desk.status();
  OpenCall* open = book_.Find(id);
  if (open == nullptr) {
    const v1::Call* ended = book_.FindEnded(id);
    if (ended == nullptr) return absl::NotFoundError("there is no call " + runtime::Quote(id));
    return absl::FailedPreconditionError(
        ended->end_reason() == v1::Call::JOINED
            ? "desk " + ended->desk() + " has answered it, as part of call " + ended->ended_by()
            : "the call has ended: " + runtime::ShortName(ended->end_reason()));
  }
  if (IsShownAt(context_.config, open->call, **desk)) return open;
  return absl::PermissionDeniedError("desk " + desk_id + " does not watch channel " +
                                     open->call.channel());
}

absl::StatusOr<ChannelIds> Zone::Mine(const ChannelIds& channels) const {
  ChannelIds mine;
  for (const std::string& id : channels) {
    if (context_.IsMine(id)) *mine.Add() = id;
  }
  if (!mine.empty()) return mine;
  return absl::UnavailableError("zone " + context_.zone + " has yet to get the latest site");
}

absl::Status Zone::CheckMine(const std::string& channel, const std::string& desk) const {
  PENTONE_RETURN_IF_ERROR(FindWatchedChannel(context_.config, channel, desk).status());
  ChannelIds channels;
  *channels.Add() = channel;
  return Mine(channels).status();
}

absl::StatusOr<v1::Call> Zone::Handle(const v1::AnswerCallRequest& request) {
  const absl::StatusOr<OpenCall*> open = FindForDesk(request.id(), request.desk());
  if (!open.ok()) return open.status();
  return incoming_.Answer(**open, request.desk(), request.forwarding().user());
}

absl::StatusOr<v1::Call> Zone::Handle(const v1::PlaceCallRequest& request) {
  absl::StatusOr<ChannelIds> channels = ChannelsToCall(context_.config, profiles_, request);
  if (channels.ok()) channels = Mine(*channels);
  if (!channels.ok()) return channels.status();
  return outgoing_.Place(request, *channels, profiles_.Of(request.desk()));
}

absl::StatusOr<v1::Call> Zone::Handle(const v1::EndCallRequest& request) {
  const absl::StatusOr<OpenCall*> open = FindForDesk(request.id(), request.desk());
  if (!open.ok()) return open.status();
  const v1::Call& call = (*open)->call;
  if (IsUnacceptedEmergency(call)) {
    return absl::FailedPreconditionError("an emergency must be accepted before it can be ended");
  }
  if (!call.desk().empty() && call.desk() != request.desk()) {
    return absl::FailedPreconditionError("desk " + call.desk() + " has this call");
  }
  return book_.End(**open, {.reason = IsWaiting(call) ? v1::Call::MISSED : v1::Call::ENDED_BY_DESK,
                            .desk = request.desk(),
                            .user = request.forwarding().user()});
}

absl::StatusOr<google::protobuf::Empty> Zone::Handle(const v1::SendFixedCallRequest& request) {
  const absl::StatusOr<const v1::FixedCall*> fixed = FindFixedCall(context_.config, request);
  if (!fixed.ok()) return fixed.status();
  const absl::StatusOr<ChannelIds> channels = Mine((*fixed)->channels());
  if (!channels.ok()) return channels.status();
  PENTONE_RETURN_IF_ERROR(outgoing_.SendFixed(**fixed, *channels, ActOf(request)));
  return google::protobuf::Empty();
}

absl::StatusOr<google::protobuf::Empty> Zone::Handle(const v1::DeleteMissedCallRequest& request) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(context_.config, request.desk());
  if (!desk.ok()) return desk.status();
  const int deleted = book_.DeleteMissedIf([&](const v1::MissedCall& row) {
    return row.subscriber().number() == request.subscriber() && WatchesAny(**desk, row.channels());
  });
  if (deleted == 0)
    return absl::NotFoundError(runtime::Quote(request.subscriber()) + " has no missed call");
  v1::Event event = ActOf(request);
  event.set_subscriber(request.subscriber());
  context_.Record(v1::Event::MISSED_CALL_DELETED, std::move(event));
  return google::protobuf::Empty();
}

absl::StatusOr<google::protobuf::Empty> Zone::Handle(const v1::SwitchProfileRequest& request) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(context_.config, request.desk());
  if (!desk.ok()) return desk.status();
  const std::string& name = request.profile();
  if (!name.empty() && std::ranges::count((*desk)->profiles(), name, &v1::Profile::name) == 0)
    return absl::NotFoundError("desk " + request.desk() + " has no profile " +
                               runtime::Quote(name));
  profiles_.Choose(request.desk(), name, context_.clock.Now());
  book_.Changed();
  v1::Event event = ActOf(request);
  event.set_detail(name);
  context_.Record(v1::Event::PROFILE_SWITCHED, std::move(event));
  return google::protobuf::Empty();
}

absl::StatusOr<v1::Patch> Zone::Handle(const v1::CreatePatchRequest& request) {
  return patches_.Create(request);
}

absl::StatusOr<google::protobuf::Empty> Zone::Handle(const v1::DeletePatchRequest& request) {
  PENTONE_RETURN_IF_ERROR(patches_.Delete(request));
  return google::protobuf::Empty();
}

absl::StatusOr<v1::ReceiverState> Zone::Handle(const v1::SetReceiverRequest& request) {
  PENTONE_RETURN_IF_ERROR(CheckMine(request.channel(), request.desk()));
  return receivers_.Set(request);
}

absl::StatusOr<google::protobuf::Empty> Zone::Handle(const v1::SendTestToneRequest& request) {
  PENTONE_RETURN_IF_ERROR(CheckMine(request.channel(), request.desk()));
  PENTONE_RETURN_IF_ERROR(test_tones_.Send(request));
  return google::protobuf::Empty();
}

absl::StatusOr<google::protobuf::Empty> Zone::Handle(const v1::SilenceFaultsRequest& request) {
  faults_.Silence(ActOf(request));
  return google::protobuf::Empty();
}

absl::StatusOr<v1::PointState> Zone::Handle(const v1::SetPointRequest& request) {
  return points_.Set(request.point(), request.on(), ActOf(request));
}

}  // namespace pentone::manager
