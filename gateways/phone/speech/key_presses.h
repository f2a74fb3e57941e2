#pragma once

#include <cstdint>
#include <deque>
#include <functional>

#include "absl/time/time.h"
#include "sip/rtp.h"

namespace pentone::phone {

// Reports each press of a key once, however many packets and ways it comes in. Times are on any
// clock that never jumps.
class KeyPresses {
 public:
  explicit KeyPresses(std::function<void(char)> pressed) : pressed_(std::move(pressed)) {}

  void TakeEvent(const RtpPacket& packet, const KeyEvent& event, absl::Duration now);
  void TakeInfo(char key, absl::Duration now) { Take(kInfo, key, now, now); }
  void TakeTone(char key, absl::Duration began, absl::Duration now) {
    Take(kTone, key, began, now);
  }

 private:
  enum Way { kEvent = 1, kInfo = 2, kTone = 4 };
  struct Press {
    char key;
    int ways;
    absl::Duration last_seen;
    // If it came as an event.
    uint32_t timestamp = 0;
    KeyEvent event;
  };

  Press& Take(Way way, char key, absl::Duration began, absl::Duration now);

  std::function<void(char)> pressed_;
  std::deque<Press> recent_;
};

}  // namespace pentone::phone
