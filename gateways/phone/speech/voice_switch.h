#pragma once

#include <deque>
#include <optional>

#include "speech/frame.h"

namespace pentone::phone {

// Passes audio on only while it has speech. It opens on what goes in and gives out what is `delay`
// older, so that a transmitter has that long to key up.
class VoiceSwitch {
 public:
  VoiceSwitch(double level_db, absl::Duration hold, absl::Duration delay)
      : level_db_(level_db), hold_(FramesIn(hold)), delayed_(FramesIn(delay)) {}

  // Every 20 ms. Gives a frame while it is open.
  std::optional<Frame> Pass(const Frame& frame) {
    loud_ = IsAbove(frame, level_db_) ? loud_ + 1 : 0;
    if (loud_ > (open() ? 0 : kLongestClick)) left_ = std::ssize(delayed_) + hold_ + 1;
    delayed_.push_back(frame);
    const Frame oldest = delayed_.front();
    delayed_.pop_front();
    if (left_ > 0) --left_;
    return open() ? std::optional(oldest) : std::nullopt;
  }

  bool open() const { return left_ > 0; }

 private:
  static constexpr int kLongestClick = 2;

  const double level_db_;
  const int hold_;
  std::deque<Frame> delayed_;
  int64_t loud_ = 0;
  int left_ = 0;
};

}  // namespace pentone::phone
