#pragma once

#include <cstddef>
#include <deque>

#include "speech/frame.h"
#include "tones/key_watch.h"

namespace pentone::phone {

// A short queue that takes frames as they come and gives one every 20 ms. It evens out jitter, and
// its delay is the time in which a DTMF key is noticed and muted from before its start. It gains
// and loses time only in pauses.
class KeyFilter {
 public:
  enum class Source {
    kNobody,
    // A telephone party or a radio, whose keys are muted.
    kParty,
    // The site's own beeps, messages and dispatchers.
    kSite,
  };
  struct Entry {
    Frame samples{};
    Source source = Source::kNobody;
    // Put in to keep the delay.
    bool padding = false;
  };
  struct Settings {
    // The delay, in frames: at least 4.
    size_t depth;
    // With more than this waiting, pauses are shortened.
    size_t relaxed;
    // Beyond this, the oldest frame is dropped.
    size_t capacity;
    // The level below which a frame is a pause.
    double pause_db;
  };

  explicit KeyFilter(const Settings& settings) : settings_(settings) {}

  // False if a frame was dropped to make room.
  bool Push(const Frame& frame, Source source);
  Entry Pull();

  // A key is known to be down: mutes what is waiting, and the next `frames`.
  void Mute(int frames);
  // What comes next is another transmission. One that was `cut` loses what is waiting.
  void End(bool cut);

 private:
  void MuteLatest(size_t frames);

  const Settings settings_;
  tones::KeyWatch watch_;
  std::deque<Entry> waiting_;
  int still_to_mute_ = 0;
  bool in_pause_ = true;
};

}  // namespace pentone::phone
