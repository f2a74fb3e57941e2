#include "sip/media.h"

#include <netinet/ip.h>

#include <utility>

namespace pentone::phone {
namespace {

constexpr int kPcmuType = 0;
constexpr int kPcmaType = 8;
constexpr int kClockRate = 8000;
constexpr int kPacketSamples = 160;
constexpr char kEventFormat[] = "telephone-event";
constexpr absl::Duration kRelatchAfter = absl::Seconds(2);

const sdp_format* CommonCodec(const sdp_media* audio) {
  if (sdp_media_rport(audio) == 0) return nullptr;
  for (const le* entry = sdp_media_format_lst(audio, false)->head; entry; entry = entry->next) {
    const auto* format = static_cast<const sdp_format*>(entry->data);
    if (format->sup && format->data != nullptr && format->pt >= 0 && format->pt < 128)
      return format;
  }
  return nullptr;
}

int TypeOf(const sdp_format* format) {
  return format != nullptr && format->pt >= 0 && format->pt < 128 ? format->pt : -1;
}

}  // namespace

Media::Media(Endpoint& endpoint, const sa& peer, std::function<void(Received)> received)
    : endpoint_(endpoint), peer_(peer), received_(std::move(received)) {}

bool Media::Open() {
  const auto arrived = [](const sa* source, mbuf* datagram, void* self) {
    static_cast<Media*>(self)->OnDatagram(*source, View(datagram));
  };
  const v1::Trunk& trunk = endpoint_.settings();
  for (int pairs = (trunk.last_rtp_port() - trunk.first_rtp_port() + 1) / 2; pairs > 0; --pairs) {
    const int port = endpoint_.NextRtpPort();
    sa address = endpoint_.listen_address();
    sa_set_port(&address, port);
    const int error = udp_listen(rtp_.Fill(), &address, arrived, this);
    if (error == EMFILE) return false;
    // RTCP is not read. Its port is held so that it reaches nobody else.
    sa_set_port(&address, port + 1);
    if (error != 0 || udp_listen(rtcp_.Fill(), &address, nullptr, nullptr) != 0) continue;
    const int expedited = IPTOS_DSCP_EF;
    udp_setsockopt(rtp_.get(), IPPROTO_IP, IP_TOS, &expedited, sizeof(expedited));
    audio_ = NewSession(session_, port);
    return audio_ != nullptr;
  }
  return false;
}

sdp_media* Media::NewSession(Ref<sdp_session>& session, int port) const {
  static Law laws[] = {Law::kA, Law::kMu};
  const sa address = endpoint_.AddressFor(peer_);
  sdp_media* audio = nullptr;
  if (sdp_session_alloc(session.Fill(), &address) != 0 ||
      sdp_media_add(&audio, session.get(), sdp_media_audio, port, sdp_proto_rtpavp) != 0) {
    return nullptr;
  }
  const auto add = [&](const char* type, const char* name, Law* law, const char* parameters) {
    return sdp_format_add(nullptr, audio, false, type, name, kClockRate, 1, nullptr, nullptr, law,
                          false, parameters);
  };
  const int error = add("8", "PCMA", &laws[0], nullptr) | add("0", "PCMU", &laws[1], nullptr) |
                    add("101", kEventFormat, nullptr, "0-15") |
                    sdp_media_set_lattr(audio, true, sdp_attr_ptime, "20");
  return error == 0 ? audio : nullptr;
}

bool Media::Take(std::string_view description, bool is_offer) {
  Ref<mbuf> text;
  FillBuffer(text, std::string(description) + "\r\n");
  // libre forgets the old description before it reads the new one, so that is tried out first.
  Ref<sdp_session> trial;
  const sdp_media* tried = NewSession(trial, 2);
  if (tried == nullptr || sdp_decode(trial.get(), text.get(), true) != 0 ||
      CommonCodec(tried) == nullptr) {
    return false;
  }
  const sa address = *sdp_media_raddr(tried);
  const bool has_address = sa_isset(&address, SA_ADDR);
  if (has_address && sa_af(&address) != sa_af(&peer_)) return false;
  if (sdp_decode(session_.get(), text.get(), is_offer) != 0) return false;
  const sdp_format* codec = CommonCodec(audio_);
  if (codec == nullptr) return false;
  if (agreed_ && !sa_cmp(&agreed_->address, &address, SA_ALL)) source_.reset();
  agreed_ = {
      .address = address,
      .wants_audio = has_address && (sdp_media_dir(audio_) & SDP_SENDONLY) != 0,
      .law = *static_cast<const Law*>(codec->data),
      .audio_type = codec->pt,
      .their_event_type = TypeOf(sdp_media_rformat(audio_, kEventFormat)),
      .our_event_type = TypeOf(sdp_media_format(audio_, true, nullptr, -1, kEventFormat, -1, -1))};
  return true;
}

int Media::Describe(mbuf** description, bool as_offer) {
  return sdp_encode(description, session_.get(), as_offer);
}

void Media::SendAudio(std::span<const float> frame) {
  timestamp_ += kPacketSamples;
  const bool wanted = agreed_ && agreed_->wants_audio;
  const bool resumes = !std::exchange(sending_audio_, wanted);
  if (!wanted) return;
  Send({.marker = resumes,
        .type = agreed_->audio_type,
        .timestamp = timestamp_,
        .payload = EncodeG711(agreed_->law, frame)});
}

void Media::SendEvent(const KeyEvent& event) {
  timestamp_ += kPacketSamples;
  sending_audio_ = false;
  const bool begins = event.duration == kPacketSamples;
  if (begins) event_timestamp_ = timestamp_;
  if (!takes_events() || on_hold()) return;
  Send({.marker = begins,
        .type = agreed_->their_event_type,
        .timestamp = event_timestamp_,
        .payload = WriteKeyEvent(event)});
}

void Media::Send(RtpPacket packet) {
  packet.sequence = sequence_++;
  packet.source = own_source_;
  Ref<mbuf> datagram;
  FillBuffer(datagram, WriteRtp(packet));
  // A peer behind NAT describes an address that cannot be reached.
  const bool behind_nat = source_ && !sa_cmp(&*source_, &agreed_->address, SA_ADDR);
  udp_send(rtp_.get(), behind_nat ? &*source_ : &agreed_->address, datagram.get());
}

void Media::OnDatagram(const sa& source, std::string_view bytes) {
  const std::optional<RtpPacket> packet = ParseRtp(bytes);
  if (!packet) return endpoint_.malformed_rtp.Add();
  // Audio may overtake the answer that describes it.
  if (!agreed_) return;
  Received received = {.header = *packet};
  if (packet->type == agreed_->our_event_type || packet->type == agreed_->their_event_type) {
    received.event = ParseKeyEvent(packet->payload);
    if (!received.event) return endpoint_.malformed_rtp.Add();
  } else if (packet->type == agreed_->audio_type) {
    received.samples = DecodeG711(agreed_->law, packet->payload);
  } else if (packet->type == kPcmaType || packet->type == kPcmuType) {
    received.samples = DecodeG711(packet->type == kPcmaType ? Law::kA : Law::kMu, packet->payload);
  }
  if (!Admits(source)) return endpoint_.foreign_rtp.Add();
  received_(std::move(received));
}

// The described address and port always win. Until they are heard, one other port may stand in, of
// that host or of the one that the SIP comes from.
bool Media::Admits(const sa& source) {
  const auto is = [&](const sa& other, int what) { return sa_cmp(&source, &other, what); };
  const absl::Duration now = endpoint_.clock().Elapsed();
  const bool open = !source_ || (!sa_cmp(&*source_, &agreed_->address, SA_ALL) &&
                                 now - source_heard_ > kRelatchAfter);
  if (!is(agreed_->address, SA_ALL) && !(source_ && is(*source_, SA_ALL)) &&
      !(open && (is(agreed_->address, SA_ADDR) || is(peer_, SA_ADDR)))) {
    return false;
  }
  source_ = source;
  source_heard_ = now;
  return true;
}

}  // namespace pentone::phone
