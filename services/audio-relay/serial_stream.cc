#include "serial_stream.h"

#include <algorithm>

#include "runtime/status.h"

namespace pentone::relay {

constexpr size_t kMaxUnwritten = 16 << 10;
constexpr size_t kMaxUnread = 1 << 20;

void SerialStream::OnMessage(const v1::OpenSerialRequest& request) {
  if (session_ == 0) {
    if (const absl::Status status = Open(request.channel()); !status.ok()) return Finish(status);
  }
  if (gateway_ == nullptr || request.data().empty()) return;
  unwritten_ += request.data().size();
  if (unwritten_ > kMaxUnwritten) {
    return Close(absl::ResourceExhaustedError(
        "more than 16 KiB are waiting for the port: wait for `written` before sending more"));
  }
  ToGateway().set_data(request.data());
}

// The client may still be waiting for the device's answer.
void SerialStream::OnInputEnded() {
  if (gateway_ == nullptr) Finish(absl::OkStatus());
}

absl::Status SerialStream::Open(const std::string& id) {
  const Channel* channel = relay_.Find(id);
  if (channel == nullptr) return relay_.UnknownChannel(id);
  if (channel->settings().has_radio() && !channel->settings().radio().has_tunnel())
    return absl::FailedPreconditionError("channel " + id + " has no `radio.tunnel`");
  if (channel->gateway() == nullptr)
    return absl::UnavailableError("no gateway is connected for channel " + id);
  if (!relay_.tunnels().emplace(id, this).second)
    return absl::AlreadyExistsError("another client has the serial port of channel " + id);
  relay_.observers().insert(this);
  channel_ = id;
  session_ = relay_.NewTunnelSession();
  gateway_ = channel->gateway();
  ToGateway();
  return absl::OkStatus();
}

void SerialStream::OnGatewayData(const Gateway& gateway, const v1::SerialData& data) {
  if (&gateway != gateway_ || data.session() != session_) return;
  if (!data.closed() || !data.data().empty()) {
    v1::OpenSerialResponse& response = Outgoing();
    response.mutable_data()->append(data.data());
    response.set_written(response.written() + data.written());
    unwritten_ -= std::min<size_t>(unwritten_, data.written());
    if (response.data().size() > kMaxUnread)
      return Close(absl::ResourceExhaustedError("the client is more than 1 MiB behind the port"));
  }
  if (!data.closed()) return;
  const bool told = !data.fault().empty() && data.fault().size() <= kMaxFaultBytes;
  Close(absl::UnavailableError(told ? data.fault() : "the gateway closed the port"));
}

v1::SerialData& SerialStream::ToGateway() {
  v1::SerialData& data = *gateway_->message().add_serial();
  data.set_channel(channel_);
  data.set_session(session_);
  return data;
}

void SerialStream::CheckGateway() {
  const Channel* channel = relay_.Find(channel_);
  if (channel == nullptr || channel->gateway() != gateway_ || channel->settings().disabled())
    Close(absl::UnavailableError("channel " + channel_ + " has lost its gateway"));
}

void SerialStream::Close(const absl::Status& why) {
  if (gateway_ == nullptr) return;
  ToGateway().set_closed(true);
  gateway_ = nullptr;
  relay_.tunnels().erase(channel_);
  relay_.observers().erase(this);
  if (!why.ok()) Finish(why);
}

}  // namespace pentone::relay
