#include "sound/usrp_device.h"

#include "audio/jitter_buffer.h"
#include "runtime/metrics.h"
#include "sound/udp_peer.h"
#include "sound/usrp_packet.h"
#include "tones/encoder.h"

namespace pentone::radio {
namespace {

constexpr absl::Duration kKeyTime = absl::Milliseconds(80);
// A few bytes make much audio, so keys that come faster than they could sound are refused.
constexpr absl::Duration kMostKeysAhead = absl::Seconds(5);

class UsrpDevice final : public AudioDevice {
 public:
  UsrpDevice(runtime::EventLoop& loop, Guard& guard, const std::string& channel, Listener& listener)
      : loop_(loop),
        guard_(guard),
        listener_(listener),
        concealed_("pentone_radio_packets_concealed_total", "USRP packets that were lost or late.",
                   {{"channel", channel}}),
        buffer_({.audio = [this](std::span<const float> samples) { listener_.OnAudio(samples); },
                 .ended = [this] { listener_.OnAudioEnded(); },
                 .lost = [this](int packets) { concealed_.Add(packets); }}) {}

  absl::Status Open(const UdpPeer::Settings& settings) {
    auto peer = UdpPeer::Open(loop_, settings,
                              {[this](std::string_view datagram) { return Receive(datagram); },
                               [this](const std::string& fault) { listener_.OnFault(fault); }});
    if (!peer.ok()) return peer.status();
    peer_ = *std::move(peer);
    return absl::OkStatus();
  }

  void SetKeyed(bool keyed) override {
    retry_.Cancel();
    if (keyed) {
      will_ = guard_.Leave(peer_->CommandFor(FormatUsrp(0, false, {})));
    } else if (peer_->Send(FormatUsrp(sequence_++, false, {}))) {
      will_.reset();
    } else {
      retry_ = loop_.After(absl::Milliseconds(250), [this] { SetKeyed(false); });
    }
  }

  void Play(std::span<const float> frame) override {
    peer_->Send(FormatUsrp(sequence_++, true, frame));
  }

  void SetToneLength(absl::Duration length) override { buffer_.SetToneLength(length); }
  void SetJitter(absl::Duration jitter) override { buffer_.SetJitter(jitter); }

 private:
  bool Receive(std::string_view datagram) {
    std::optional<UsrpPacket> packet = ParseUsrp(datagram);
    if (!packet) return false;
    const absl::Duration now = loop_.Elapsed();
    if (!packet->keys.empty()) {
      if (keys_end_ > now + kMostKeysAhead) return false;
      keys_end_ = std::max(keys_end_, now) + 2 * kKeyTime * packet->keys.size();
      packet->samples =
          tones::EncodeDtmf(packet->keys, {}, kKeyTime, kKeyTime).value_or(std::vector<float>());
      packet->samples.insert(packet->samples.begin(), SamplesIn(kKeyTime / 2), 0);
      packet->samples.resize(packet->samples.size() + SamplesIn(kKeyTime / 2));
    }
    buffer_.Push({packet->sequence, std::move(packet->samples), packet->voice && !packet->keyed},
                 now);
    AwaitBuffer();
    return true;
  }

  void AwaitBuffer() {
    if (buffer_.NextDue() == absl::InfiniteDuration()) return poll_.Cancel();
    poll_ = loop_.After(buffer_.NextDue() - loop_.Elapsed(), [this] {
      // After a hold-up, what seems lost may be waiting in the socket.
      peer_->Read();
      buffer_.Poll(loop_.Elapsed());
      AwaitBuffer();
    });
  }

  runtime::EventLoop& loop_;
  Guard& guard_;
  Listener& listener_;
  runtime::Counter concealed_;
  audio::JitterBuffer buffer_;
  uint32_t sequence_ = 0;
  absl::Duration keys_end_;
  runtime::Timer poll_;
  runtime::Timer retry_;
  std::unique_ptr<UdpPeer> peer_;
  std::shared_ptr<void> will_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<AudioDevice>> OpenUsrp(runtime::EventLoop& loop, Guard& guard,
                                                      const v1::Channel& channel,
                                                      AudioDevice::Listener& listener) {
  const v1::UsrpAudio& usrp = channel.radio().usrp();
  auto device = std::make_unique<UsrpDevice>(loop, guard, channel.id(), listener);
  const absl::Status status =
      device->Open({channel.id(), usrp.listen(), usrp.peer(), usrp.any_source_port()});
  if (!status.ok()) return status;
  return device;
}

}  // namespace pentone::radio
