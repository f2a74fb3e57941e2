#include "client_stream.h"

#include "runtime/field_limits.h"

namespace pentone::relay {

ClientStream::ClientStream(Relay& relay, runtime::Caller caller)
    : AudioStream(relay), caller_(std::move(caller)) {
  relay_.observers().insert(this);
}

ClientStream::~ClientStream() {
  relay_.observers().erase(this);
  for (auto& [id, channel] : relay_.channels()) channel.listeners().erase(this);
}

void ClientStream::OnMessage(const v1::ExchangeAudioRequest& request) {
  if (request.has_listen()) Listen(request.listen());
  for (const v1::TalkRequest& talk : request.talk()) AskToTalk(talk);
  for (const v1::AudioFrame& frame : request.frames()) Reject(frame.channel(), Speak(frame));
  for (const std::string& channel : request.release()) Release(channel);
}

void ClientStream::OnInputEnded() {
  for (const auto& [channel, talk] : talks_) talk->End(v1::FloorUpdate::RELEASED);
  if (!wants_all_ && wanted_.empty()) Finish(absl::OkStatus());
}

void ClientStream::OnWritable() {
  for (auto& [id, status] : std::exchange(unsent_statuses_, {})) {
    *Outgoing().add_channels() = std::move(status);
  }
  if (const uint32_t dropped = SendQueue()) Outgoing().set_dropped_frames(dropped);
}

void ClientStream::OnStatus(Channel& channel) {
  if (!channel.listeners().contains(this)) return;
  unsent_statuses_[channel.id()] = channel.status();
  Wake();
}

void ClientStream::OnChannelsChanged() {
  hearing_ = 0;
  for (auto& [id, channel] : relay_.channels()) {
    if (!wants_all_ && !wanted_.contains(id)) {
      channel.listeners().erase(this);
      continue;
    }
    ++hearing_;
    if (channel.listeners().insert_or_assign(this, listening_).second) OnStatus(channel);
  }
}

void ClientStream::Listen(const v1::ExchangeAudioRequest::Listen& listen) {
  wants_all_ = listen.all();
  listening_ = listen.unfiltered() ? Channel::Listening::kUnfiltered : Channel::Listening::kAsDesk;
  wanted_.clear();
  for (const std::string& id : listen.channels()) {
    if (relay_.Find(id) != nullptr) {
      wanted_.insert(id);
    } else {
      Reject(id, relay_.UnknownChannel(id));
    }
  }
  OnChannelsChanged();
}

absl::StatusOr<v1::Priority> ClientStream::MayTalk(const v1::TalkRequest& request) const {
  if (!caller_.Is(v1::ROLE_DISPATCHER)) {
    return absl::PermissionDeniedError(caller_.name + " is not a dispatcher");
  }
  if (!relay_.channels().contains(request.channel()))
    return relay_.UnknownChannel(request.channel());
  const v1::Desk* desk = relay_.config().FindDesk(request.desk());
  if (desk == nullptr) {
    return absl::InvalidArgumentError("the site has no desk " + runtime::Quote(request.desk()));
  }
  return caller_.Ask(request.priority());
}

void ClientStream::AskToTalk(const v1::TalkRequest& request) {
  const absl::StatusOr<v1::Priority> priority = MayTalk(request);
  if (!priority.ok()) {
    return Refuse(request,
                  absl::IsNotFound(priority.status()) ? v1::FloorUpdate::UNKNOWN_CHANNEL
                                                      : v1::FloorUpdate::NOT_ALLOWED,
                  runtime::MessageOf(priority.status()));
  }
  if (const v1::Channel& settings = relay_.Find(request.channel())->settings();
      !site::CanTransmit(settings)) {
    const std::string& host = settings.receiver_for();
    return Refuse(request, v1::FloorUpdate::RECEIVE_ONLY,
                  absl::StrCat("channel ", settings.id(), " has no transmitter",
                               host.empty() ? "" : ": talk on channel " + host));
  }
  v1::RelayReport::TalkAsked asked;
  *asked.mutable_request() = request;
  asked.mutable_request()->set_priority(*priority);
  asked.set_user(caller_.name);
  std::unique_ptr<Talk>& talk = talks_[request.channel()];
  if (talk != nullptr) talk->End(v1::FloorUpdate::RELEASED);
  talk = std::make_unique<Talk>(
      relay_, std::move(asked), this,
      [this](const v1::FloorUpdate& update) { *Outgoing().add_floors() = update; });
}

void ClientStream::Refuse(const v1::TalkRequest& request, v1::FloorUpdate::Reason reason,
                          const std::string& message) {
  v1::FloorUpdate& update = *Outgoing().add_floors();
  if (request.channel().size() <= kMaxEchoedBytes) update.set_channel(request.channel());
  update.set_state(v1::FloorUpdate::REFUSED);
  update.set_reason(reason);
  update.set_message(message);
}

absl::Status ClientStream::Speak(const v1::AudioFrame& frame) {
  if (relay_.Find(frame.channel()) == nullptr) return relay_.UnknownChannel(frame.channel());
  PENTONE_RETURN_IF_ERROR(CheckFrame(frame));
  const auto talk = talks_.find(frame.channel());
  if (talk == talks_.end() || !talk->second->granted()) {
    return absl::FailedPreconditionError("audio was sent without the floor");
  }
  if (!frame.opus().empty()) talk->second->Speak(AudioOf(frame));
  if (frame.end() != v1::AudioFrame::END_UNSPECIFIED) Release(frame.channel());
  return absl::OkStatus();
}

void ClientStream::Release(const std::string& channel) {
  if (const auto talk = talks_.find(channel); talk != talks_.end()) {
    talk->second->End(v1::FloorUpdate::RELEASED);
  }
}

}  // namespace pentone::relay
