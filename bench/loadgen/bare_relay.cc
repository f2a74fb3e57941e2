// What gRPC alone costs: passes each frame to its listeners at once, and does nothing else.

#include <set>

#include "absl/container/flat_hash_map.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/program.h"

namespace pentone::load {
namespace {

using DeskStream = runtime::Stream<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse>;
using Listeners = absl::flat_hash_map<std::string, std::set<DeskStream*>>;

class BareDesk final : public DeskStream {
 public:
  explicit BareDesk(Listeners& listeners) : listeners_(listeners) { Outgoing(); }
  ~BareDesk() override {
    for (auto& [channel, desks] : listeners_) desks.erase(this);
  }

  void OnMessage(const v1::ExchangeAudioRequest& request) override {
    for (const std::string& channel : request.listen().channels()) listeners_[channel].insert(this);
  }

 private:
  Listeners& listeners_;
};

class BareGateway final
    : public runtime::Stream<v1::AttachGatewayRequest, v1::AttachGatewayResponse> {
 public:
  explicit BareGateway(Listeners& listeners) : listeners_(listeners) { Outgoing(); }

  void OnMessage(const v1::AttachGatewayRequest& request) override {
    for (const v1::AudioFrame& frame : request.frames()) {
      for (DeskStream* desk : listeners_[frame.channel()]) *desk->Outgoing().add_frames() = frame;
    }
  }

 private:
  Listeners& listeners_;
};

std::shared_ptr<void> ServeBare(runtime::Context& context) {
  auto listeners = std::make_shared<Listeners>();
  context.server.Serve<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse>(
      [listeners](const runtime::Caller&) { return std::make_unique<BareDesk>(*listeners); });
  context.server.Serve<v1::AttachGatewayRequest, v1::AttachGatewayResponse>(
      [listeners](const runtime::Caller&) { return std::make_unique<BareGateway>(*listeners); });
  return listeners;
}

}  // namespace
}  // namespace pentone::load

int main(int argc, char** argv) {
  return pentone::runtime::RunProgram({.name = "bench-bare-relay",
                                       .description = "Forwards frames, for comparison.",
                                       .address = "127.0.0.1:0",
                                       .serves_a_zone = false,
                                       .start = pentone::load::ServeBare},
                                      argc, argv);
}
