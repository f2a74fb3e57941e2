#pragma once

#include <functional>
#include <optional>

#include "audio/opus.h"
#include "pentone/v1/audio.pb.h"
#include "sip/sip_call.h"
#include "speech/conversation.h"
#include "speech/key_sender.h"
#include "speech/party_audio.h"
#include "tones/progress_detector.h"

namespace pentone::phone {

// The audio and the keys of one call, between RTP and the relay's Opus. It keeps the settings that
// it began with. Lives on the SIP thread.
class LineCall {
 public:
  struct Output {
    // Without its channel.
    std::function<void(v1::AudioFrame)> frame;
    std::function<void(char)> key;
  };

  LineCall(const runtime::Clock& clock, const v1::Trunk& trunk, const v1::LineSettings& settings,
           Output output);
  // Ends the party's speech, if they are speaking.
  ~LineCall();

  void OnRinging();
  void OnConnected();
  void OnMedia(Received received);
  void OnInfoKey(char key) { party_.TakeInfoKey(key, clock_.Elapsed()); }

  void Transmit(const v1::AudioFrame& frame);
  void SetSwitching(v1::Switching switching) { conversation_.SetSwitching(switching); }
  // They wait until the call is connected and not on hold.
  bool SendKeys(const std::string& keys) { return keys_.Add(keys); }

  // Every 20 ms.
  void Tick(SipCall& call);

  // Sets `tone`, `quiet` and `keys_sent`.
  void Describe(v1::LineState& state) const;

 private:
  Frame RingingTone();
  void SendToRelay(const std::optional<Frame>& speech);
  void SendToTelephone(SipCall& call, const Frame& frame);

  const runtime::Clock& clock_;
  const v1::Trunk::Keys key_way_;
  const std::vector<tones::Cadence> cadences_;
  Output output_;
  bool connected_ = false;
  // Frames since the number began to ring, while the network gives no tone of its own.
  std::optional<int> ringing_;
  PartyAudio party_;
  tones::ProgressDetector progress_;
  Conversation conversation_;
  KeySender keys_;
  audio::FrameEncoder encoder_;
  audio::FrameDecoder decoder_;
  bool speaking_ = false;
  uint64_t sample_ = 0;
  std::optional<uint64_t> last_transmitted_;
  runtime::Counter dropped_ = LostFrames("telephone");
};

}  // namespace pentone::phone
