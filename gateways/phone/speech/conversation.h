#pragma once

#include <optional>

#include "pentone/v1/line.pb.h"
#include "speech/key_filter.h"
#include "speech/voice_switch.h"

namespace pentone::phone {

// Decides, frame by frame, who is heard in one call: the telephone party, the radio side, or both.
class Conversation {
 public:
  struct Heard {
    // Nothing while the telephone party is silent, or has no turn.
    std::optional<Frame> by_site;
    Frame by_telephone{};
  };

  // `settings` has its defaults.
  explicit Conversation(const v1::LineSettings& settings);

  void SetSwitching(v1::Switching switching) { switching_ = switching; }

  // What the line is to transmit, up to 2 s ahead. False if a frame was dropped to make room.
  bool Transmit(const Frame& frame, bool from_radio);
  void EndTransmission(bool cut) { transmitted_.End(cut); }

  // Every 20 ms, with the telephone party's audio.
  Heard Step(const Frame& party);

  // As in LineState.
  bool quiet() const;

 private:
  static constexpr int kLongAgo = 1 << 20;

  bool BySpeech() const {
    return switching_ == v1::SWITCHING_VOICE || switching_ == v1::SWITCHING_DUPLEX;
  }

  const double voice_db_;
  const int hold_;
  v1::Switching switching_ = v1::SWITCHING_DUPLEX;
  VoiceSwitch voice_;
  KeyFilter transmitted_;
  // In frames, since the line last: transmitted; had speech or began to transmit; and let the
  // telephone hear something that may come back.
  int since_transmitted_ = kLongAgo;
  int since_speech_ = kLongAgo;
  int since_heard_ = kLongAgo;
};

}  // namespace pentone::phone
