#include "sound/pcm_stream.h"
#include "sound/udp_peer.h"

namespace pentone::radio {
namespace {

// No network splits a datagram of this size.
constexpr size_t kLargestSent = 1200;

class PcmUdpDevice final : public AudioDevice {
 public:
  PcmUdpDevice(std::unique_ptr<PcmStream> stream, std::unique_ptr<UdpPeer> peer)
      : stream_(std::move(stream)), peer_(std::move(peer)) {}

  void SetKeyed(bool keyed) override {
    if (!keyed) Send(stream_->Flush());
  }

  void Play(std::span<const float> frame) override { Send(stream_->Encode(frame)); }

 private:
  void Send(std::string_view bytes) {
    const size_t most = kLargestSent - kLargestSent % stream_->stride();
    for (size_t at = 0; at < bytes.size(); at += most) peer_->Send(bytes.substr(at, most));
  }

  const std::unique_ptr<PcmStream> stream_;
  const std::unique_ptr<UdpPeer> peer_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<AudioDevice>> OpenPcmUdp(runtime::EventLoop& loop,
                                                        const std::string& channel,
                                                        const v1::PcmAudio& settings, int rate,
                                                        AudioDevice::Listener& listener) {
  auto stream = PcmStream::Create(loop, settings, rate, listener);
  if (!stream.ok()) return stream.status();
  const auto receive = [into = stream->get()](std::string_view datagram) {
    const bool whole = !datagram.empty() && datagram.size() % into->stride() == 0;
    if (whole) into->Receive(datagram);
    return whole;
  };
  auto peer =
      UdpPeer::Open(loop, {channel, settings.listen(), settings.peer(), settings.any_source_port()},
                    {receive, [&listener](const auto& fault) { listener.OnFault(fault); }});
  if (!peer.ok()) return peer.status();
  return std::make_unique<PcmUdpDevice>(*std::move(stream), *std::move(peer));
}

}  // namespace pentone::radio
