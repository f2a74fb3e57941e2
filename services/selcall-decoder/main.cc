#include <unordered_map>

#include "channel_listener.h"
#include "pentone/v1/audio_relay.pb.h"
#include "recent_tones.h"
#include "runtime/link.h"
#include "runtime/program.h"
#include "site/follower.h"

namespace pentone::decoder {
namespace {

class SelcallDecoder {
 public:
  SelcallDecoder(runtime::Context& context, const std::string& relay)
      : context_(context),
        site_(context, site::Follower::Subscribers::kWithout, [this] { Configure(); }),
        recent_(context.loop, context.zone),
        relay_(context.loop, relay, context.credentials),
        link_(relay_, "audio-relay",
              {.hello =
                   [](v1::ExchangeAudioRequest& hello) {
                     hello.mutable_listen()->set_all(true);
                     hello.mutable_listen()->set_unfiltered(true);
                   },
               .message = [this](const v1::ExchangeAudioResponse& audio) { Hear(audio); },
               .down = [this](const absl::Status&) { SetListening(false); },
               .up = [this] { SetListening(true); }}) {
    context.server.Serve<v1::WatchTonesRequest, v1::WatchTonesResponse>(
        [this](const runtime::Caller&) { return recent_.Watch(); });
    SetListening(false);
  }

 private:
  // A channel whose signalling is unchanged keeps its listener, and any burst in progress.
  void Configure() {
    auto old = std::exchange(listeners_, {});
    for (const v1::Channel& channel : site_.config().site().channels()) {
      // A caller must not be able to pass for a radio.
      if (channel.zone() != context_.zone || site::IsLine(channel)) continue;
      if (auto& kept = old[channel.id()]; kept && site::Same(kept->settings(), channel.tones())) {
        listeners_[channel.id()] = std::move(kept);
        continue;
      }
      auto listener = ChannelListener::Create(context_.loop, channel, [this](v1::ToneEvent event) {
        events_.Add();
        recent_.Add(std::move(event));
      });
      if (listener.ok()) {
        listeners_[channel.id()] = *std::move(listener);
      } else {
        runtime::LogError(
            "cannot decode a channel",
            {{"channel", channel.id()}, {"cause", runtime::MessageOf(listener.status())}});
      }
    }
    for (const auto& [id, listener] : listeners_) {
      const site::Config& config = site_.config();
      const v1::Channel* host = config.FindChannel(site::HostOf(*config.FindChannel(id)));
      if (host != nullptr) listener->SetEchoTime(site::EchoTime(*host));
    }
  }

  void Hear(const v1::ExchangeAudioResponse& audio) {
    if (audio.dropped_frames() > 0) {
      lost_frames_.Add(audio.dropped_frames());
      runtime::LogWarning("falling behind the audio",
                          {{"frames", absl::StrCat(audio.dropped_frames())}});
    }
    for (const v1::AudioFrame& frame : audio.frames()) {
      Give(frame.channel(), frame);
      if (frame.direction() != v1::AudioFrame::TRANSMITTED) continue;
      for (const v1::Channel* further : site_.config().ReceiversFor(frame.channel()))
        Give(further->id(), frame);
    }
  }

  void Give(const std::string& channel, const v1::AudioFrame& frame) {
    const auto listener = listeners_.find(channel);
    if (listener == listeners_.end() || !listener->second->Take(frame).ok()) lost_frames_.Add();
  }

  void SetListening(bool listening) {
    for (auto& [id, listener] : listeners_) listener->Flush();
    recent_.SetListening(listening);
    context_.server.SetHealthy(listening);
  }

  runtime::Context& context_;
  site::Follower site_;
  RecentTones recent_;
  std::unordered_map<std::string, std::unique_ptr<ChannelListener>> listeners_;
  runtime::Counter events_{"pentone_decoder_events_total", "Tone events heard."};
  runtime::Counter lost_frames_{"pentone_decoder_frames_lost_total", "Frames not decoded."};
  runtime::Peer relay_;
  runtime::Link<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse> link_;
};

}  // namespace
}  // namespace pentone::decoder

int main(int argc, char** argv) {
  std::string relay = pentone::runtime::kAudioRelayAddress;
  return pentone::runtime::RunProgram(
      {.name = "selcall-decoder",
       .description = "Decodes the signalling on the channels of one Pentone zone.",
       .address = pentone::runtime::kSelcallDecoderAddress,
       .flags = {{"audio-relay", "The addresses of the zone's audio-relays", &relay}},
       .start =
           [&](pentone::runtime::Context& context) {
             return std::make_shared<pentone::decoder::SelcallDecoder>(context, relay);
           }},
      argc, argv);
}
