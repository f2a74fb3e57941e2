#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "sip/endpoint.h"
#include "sip/libre.h"
#include "sip/rtp.h"

namespace pentone::phone {

// One call's audio on the network: what SDP has agreed, and the RTP in both directions.
class Media {
 public:
  // `peer` is where the call's SIP comes from or goes to.
  Media(Endpoint& endpoint, const sa& peer, std::function<void(Received)> received);

  // Takes a pair of ports. False if none is free.
  bool Open();

  // False, and nothing changes, if the description is malformed or has no G.711.
  bool Take(std::string_view description, bool is_offer);
  // Ours. Returns an errno.
  int Describe(mbuf** description, bool as_offer);

  bool agreed() const { return agreed_.has_value(); }
  // The other end wants no audio.
  bool on_hold() const { return agreed_ && !agreed_->wants_audio; }
  bool takes_events() const { return agreed_ && agreed_->their_event_type >= 0; }

  // One of these every 20 ms. An event begins with a `duration` of 20 ms.
  void SendAudio(std::span<const float> frame);
  void SendEvent(const KeyEvent& event);

 private:
  struct Agreement {
    sa address;
    bool wants_audio;
    Law law;
    int audio_type;
    int their_event_type;
    int our_event_type;
  };

  sdp_media* NewSession(Ref<sdp_session>& session, int port) const;
  void Send(RtpPacket packet);
  void OnDatagram(const sa& source, std::string_view bytes);
  bool Admits(const sa& source);

  Endpoint& endpoint_;
  const sa peer_;
  std::function<void(Received)> received_;
  Ref<udp_sock> rtp_;
  Ref<udp_sock> rtcp_;
  Ref<sdp_session> session_;
  sdp_media* audio_ = nullptr;
  std::optional<Agreement> agreed_;
  // Where its RTP comes from, and when it last did.
  std::optional<sa> source_;
  absl::Duration source_heard_;
  const uint32_t own_source_ = rand_u32();
  uint16_t sequence_ = rand_u16();
  uint32_t timestamp_ = rand_u32();
  uint32_t event_timestamp_ = 0;
  bool sending_audio_ = false;
};

}  // namespace pentone::phone
