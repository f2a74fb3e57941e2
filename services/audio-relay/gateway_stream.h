#pragma once

#include <set>
#include <string>

#include "audio_stream.h"

namespace pentone::relay {

// AttachGateway: the radios' side of some channels.
class GatewayStream final : public AudioStream<v1::AttachGatewayRequest, v1::AttachGatewayResponse>,
                            public Gateway {
 public:
  explicit GatewayStream(Relay& relay) : AudioStream(relay) {}
  ~GatewayStream() override;

  void OnMessage(const v1::AttachGatewayRequest& request) override;
  void OnInputEnded() override { Finish(absl::OkStatus()); }
  void OnWritable() override { SendQueue(); }

 private:
  FrameSink& frames() override { return *this; }
  v1::AttachGatewayResponse& message() override { return Outgoing(); }
  size_t channel_count() const override { return attached_.size(); }
  absl::Status TakeReport(const v1::AttachGatewayRequest::Report& report);
  absl::Status TakeFrame(const v1::AudioFrame& frame);

  std::set<std::string> attached_;
  runtime::Counter received_frames_{"pentone_relay_frames_received_total", "Frames from gateways."};
};

}  // namespace pentone::relay
