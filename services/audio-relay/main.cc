#include "absl/strings/numbers.h"
#include "calibration.h"
#include "client_stream.h"
#include "control_stream.h"
#include "gateway_stream.h"
#include "other_relays.h"
#include "recording/recorder.h"
#include "runtime/files.h"
#include "runtime/program.h"
#include "serial_stream.h"
#include "site/follower.h"
#include "speech/disk_shelf.h"

namespace pentone::relay {
namespace {

class AudioRelay {
 public:
  explicit AudioRelay(runtime::Context& context)
      : site_(context, site::Follower::Subscribers::kWithout, [this] { Configure(); }),
        relay_(
            context.loop, [&loop = context.loop] { return loop.Waited(); }, context.zone,
            site_.config()),
        recorder_(context.loop, relay_, context.state_folder + "/recordings"),
        shelf_(site_.store(), recorder_, context.state_folder + "/messages"),
        others_(context, relay_),
        disk_(context.loop, 1, 100) {
    relay_.library().SetShelf(&shelf_);
    RememberEpochs(context.state_folder + "/epoch");
    using runtime::Caller;
    context.server.Handle<v1::GetLeaderRequest, v1::Leader>(
        [this](const Caller&, const v1::GetLeaderRequest& request, const auto& reply) {
          const absl::Status status = relay_.CheckZone(request.zone());
          status.ok() ? reply(relay_.leader()) : reply(status);
        });
    context.server.Serve<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse>(
        [this](const Caller& caller) { return std::make_unique<ClientStream>(relay_, caller); });
    context.server.Serve<v1::AttachGatewayRequest, v1::AttachGatewayResponse>(
        [this](const Caller&) { return std::make_unique<GatewayStream>(relay_); });
    context.server.Serve<v1::ControlRelayRequest, v1::ControlRelayResponse>(
        [this](const Caller&) { return std::make_unique<ControlStream>(relay_); });
    context.server.Serve<v1::OpenSerialRequest, v1::OpenSerialResponse>(
        [this](const Caller&) { return std::make_unique<SerialStream>(relay_); });
    context.server.Handle<v1::TestLinkRequest, v1::LinkTest>(
        [this](const Caller&, const v1::TestLinkRequest& request, const auto& reply) {
          relay_.link_tests().Start(request, reply);
        });
    context.server.Handle<v1::CalibrateLoudspeakerRequest, v1::ChannelStatus>(
        [this](const Caller&, const v1::CalibrateLoudspeakerRequest& request, const auto& reply) {
          reply(CalibrateLoudspeaker(relay_, request.channel()));
        });
    context.server.Handle<v1::GetRecordingRequest, v1::Recording>(
        [this](const Caller&, const v1::GetRecordingRequest& request, const auto& reply) {
          recorder_.Read(request.id(), reply);
        });
    context.server.Handle<v1::ListChannelsRequest, v1::ListChannelsResponse>(
        [this](const Caller&, const v1::ListChannelsRequest&, const auto& reply) {
          v1::ListChannelsResponse response;
          for (const auto& [id, channel] : relay_.channels())
            *response.add_channels() = channel.status();
          reply(std::move(response));
        });
  }

 private:
  // So that a leader which was replaced cannot be the first to reach a relay that has restarted.
  void RememberEpochs(const std::string& path) {
    uint64_t last = 0;
    if (!absl::SimpleAtoi(runtime::ReadFile(path, 100).value_or(""), &last)) last = 0;
    relay_.RememberEpochs(last, [this, path](uint64_t epoch) {
      std::ignore = disk_.Submit([path, epoch](int) {
        const absl::Status status = runtime::ReplaceFile(path, absl::StrCat(epoch, "\n"));
        if (!status.ok())
          runtime::LogError("cannot keep the epoch", {{"cause", runtime::MessageOf(status)}});
        return nullptr;
      });
    });
  }

  void Configure() {
    relay_.Configure();
    recorder_.Tend();
    others_.Configure();
  }

  site::Follower site_;
  Relay relay_;
  Recorder recorder_;
  DiskShelf shelf_;
  OtherRelays others_;
  runtime::Workers disk_;
};

}  // namespace
}  // namespace pentone::relay

int main(int argc, char** argv) {
  return pentone::runtime::RunProgram(
      {.name = "audio-relay",
       .description = "Carries the audio of one Pentone zone.",
       .address = pentone::runtime::kAudioRelayAddress,
       .start =
           [](pentone::runtime::Context& context) {
             return std::make_shared<pentone::relay::AudioRelay>(context);
           }},
      argc, argv);
}
