#pragma once

#include <cstdint>
#include <string>

#include "sip/rtp.h"
#include "speech/frame.h"

namespace pentone::phone {

// Paces the keys that go to the other party: 100 ms down and 100 ms up, and 1 s for a `P`.
class KeySender {
 public:
  static constexpr size_t kMaxWaiting = 1000;
  static constexpr absl::Duration kPress = absl::Milliseconds(100);

  // What belongs in the next 20 ms.
  struct Step {
    // As RFC 4733 has it, which sends the end three times. Without a key between presses.
    KeyEvent event;
    bool begins = false;
    // The key in band, or silence.
    Frame tone{};
  };

  // Takes all of them or, if one is no key or there is no room, none.
  bool Add(const std::string& keys);

  bool busy() const { return !waiting_.empty(); }
  // It must be busy.
  Step Next();

  // How many results of Add() have been sent to their end.
  uint32_t finished() const { return finished_; }

 private:
  void CountFinished();

  // A line feed ends each addition.
  std::string waiting_;
  int frame_ = 0;
  uint32_t finished_ = 0;
};

}  // namespace pentone::phone
