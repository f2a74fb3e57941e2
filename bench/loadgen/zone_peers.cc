#include "zone_peers.h"

#include <algorithm>

#include "runtime/auth.h"
#include "runtime/frame_clock.h"

namespace pentone::load {

// As the radio gateway's.
constexpr absl::Duration kReportInterval = absl::Milliseconds(500);

runtime::Credentials AsDispatcher(runtime::Credentials credentials, const std::string& name) {
  credentials.user = runtime::Caller::User(name, "dispatcher", "emergency").value().AsHeader();
  return credentials;
}

ZonePeers::ZonePeers(runtime::EventLoop& loop, Traffic& traffic, const std::string& relay,
                     const runtime::Credentials& gateway, const runtime::Credentials& desk)
    : traffic_(traffic) {
  const int count = traffic.settings().gateways;
  for (int i = 0; i < count; ++i) {
    gateways_.emplace_back(loop, relay, gateway,
                           decltype(gateways_[0].link)::Callbacks{
                               .hello = std::bind_front(&ZonePeers::AddReports, this, i),
                               .message = [](const v1::AttachGatewayResponse&) {}});
    reports_
        .emplace_back(loop, kReportInterval,
                      [this, i] { AddReports(i, gateways_[i].link.Outgoing()); })
        .Start(kReportInterval * i / count);
  }
  for (const Traffic::Desk& each : traffic.desks()) {
    const auto listen = [this, &each](v1::ExchangeAudioRequest& hello) {
      for (const int channel : each.channels)
        hello.mutable_listen()->add_channels(traffic_.channels()[channel].id);
    };
    headsets_.emplace_back(
        loop, relay, AsDispatcher(desk, each.id),
        decltype(Headset::link)::Callbacks{.hello = listen,
                                           .message = std::bind_front(&ZonePeers::Hear, this)});
  }
}

bool ZonePeers::up() const {
  const auto is_up = [](const auto& connection) { return connection.link.up(); };
  return std::ranges::all_of(gateways_, is_up) && std::ranges::all_of(headsets_, is_up);
}

void ZonePeers::AddReports(int gateway, v1::AttachGatewayRequest& request) {
  const auto& channels = traffic_.channels();
  for (size_t i = gateway; i < channels.size(); i += traffic_.settings().gateways) {
    v1::AttachGatewayRequest::Report& report = *request.add_reports();
    report.set_channel(channels[i].id);
    report.set_working(true);
  }
}

void ZonePeers::Send(int channel, const Traffic::Frame& frame) {
  const Traffic::Channel& from = traffic_.channels()[channel];
  v1::AudioFrame& audio = *gateways_[from.gateway].link.Outgoing().add_frames();
  audio.set_channel(from.id);
  audio.set_sample(frame.number * runtime::kSampleClockPerFrame);
  audio.set_opus(frame.opus);
  if (frame.last) audio.set_end(v1::AudioFrame::FINISHED);
}

void ZonePeers::Hear(const v1::ExchangeAudioResponse& response) {
  for (const v1::AudioFrame& frame : response.frames()) {
    if (frame.direction() == v1::AudioFrame::TRANSMITTED || frame.opus().empty()) continue;
    traffic_.OnHeard(traffic_.IndexOf(frame.channel()),
                     frame.sample() / runtime::kSampleClockPerFrame);
  }
  for (const v1::FloorUpdate& update : response.floors()) on_floor(update);
}

}  // namespace pentone::load
