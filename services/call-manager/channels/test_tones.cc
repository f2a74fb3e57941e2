#include "channels/test_tones.h"

#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/signalling.h"

namespace pentone::manager {

absl::Status TestTones::Send(const v1::SendTestToneRequest& request) {
  Channel& channel = context_.channel(request.channel());
  if (channel.settings().has_line())
    return absl::FailedPreconditionError("channel " + channel.id() + " is a telephone line");
  PENTONE_RETURN_IF_ERROR(channel.CheckUsable());
  for (const Floor* floor : {&channel.session, &channel.calling, &channel.transmitter}) {
    if (floor->holder() == nullptr) continue;
    return absl::FailedPreconditionError("channel " + channel.id() +
                                         " is in use: " + floor->holder()->name);
  }
  if (channel.occupied())
    return absl::FailedPreconditionError("channel " + channel.id() + " is busy");
  const absl::Duration length =
      std::min(request.has_duration() ? runtime::FromProto(request.duration()) : absl::Seconds(5),
               runtime::FromProto(channel.settings().transmit_timeout()));
  v1::Event event = ActOf(request);
  event.set_channel(channel.id());
  *event.mutable_duration() = runtime::ToProto(length);
  context_.Record(v1::Event::TEST_TONE, std::move(event));
  tones_.erase(channel.id());
  tones_.try_emplace(
      channel.id(), context_, channel,
      BeepTransmission::Request{"test tone", v1::PRIORITY_BACKGROUND, site::kReferenceHz,
                                site::kReferenceLevel, length, 1});
  return absl::OkStatus();
}

}  // namespace pentone::manager
