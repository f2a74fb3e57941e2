#include "gateway_stream.h"

#include <cmath>

#include "serial_stream.h"

namespace pentone::relay {

GatewayStream::~GatewayStream() {
  Attach(nullptr);
  relay_.points().RemoveGateway(*this);
  for (const std::string& id : attached_) {
    Channel* channel = relay_.Find(id);
    if (channel != nullptr && channel->gateway() == this) channel->SetGateway(nullptr, false, "");
  }
}

void GatewayStream::OnMessage(const v1::AttachGatewayRequest& request) {
  for (const auto& report : request.reports()) Reject(report.channel(), TakeReport(report));
  for (const v1::AudioFrame& frame : request.frames()) Reject(frame.channel(), TakeFrame(frame));
  for (const v1::PointState& point : request.points())
    Reject("", relay_.points().TakeReport(*this, point));
  for (const v1::LineState& line : request.lines())
    Reject(line.channel(), relay_.lines().TakeReport(*this, line));
  for (const uint64_t probe : request.probes()) relay_.link_tests().TakeEcho(probe);
  for (const v1::SerialData& data : request.serial()) {
    const auto tunnel = relay_.tunnels().find(data.channel());
    if (tunnel != relay_.tunnels().end()) tunnel->second->OnGatewayData(*this, data);
  }
}

absl::Status GatewayStream::TakeReport(const v1::AttachGatewayRequest::Report& report) {
  Channel* channel = relay_.Find(report.channel());
  if (report.detached()) {
    attached_.erase(report.channel());
    if (channel != nullptr && channel->gateway() == this) channel->SetGateway(nullptr, false, "");
    return absl::OkStatus();
  }
  if (channel == nullptr) return relay_.UnknownChannel(report.channel());
  if (channel->gateway() != nullptr && channel->gateway() != this) {
    return absl::AlreadyExistsError("another gateway serves channel " + channel->id());
  }
  if (report.fault().size() > kMaxFaultBytes)
    return absl::InvalidArgumentError("the fault is over 2,000 bytes");
  attached_.insert(channel->id());
  channel->SetGateway(this, report.working(), report.fault());
  return absl::OkStatus();
}

absl::Status GatewayStream::TakeFrame(const v1::AudioFrame& frame) {
  Channel* channel = relay_.Find(frame.channel());
  if (channel == nullptr) return relay_.UnknownChannel(frame.channel());
  if (channel->gateway() != this) {
    return absl::FailedPreconditionError("channel " + channel->id() +
                                         " is not attached: report it first");
  }
  PENTONE_RETURN_IF_ERROR(CheckFrame(frame));
  received_frames_.Add();
  v1::AudioFrame audio = AudioOf(frame);
  audio.set_end(frame.end());
  if (std::isfinite(frame.snr_db())) audio.set_snr_db(frame.snr_db());
  channel->Receive(std::move(audio));
  return absl::OkStatus();
}

}  // namespace pentone::relay
