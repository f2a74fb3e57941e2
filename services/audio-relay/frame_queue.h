#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <memory>

#include "pentone/v1/audio.pb.h"

namespace pentone::relay {

using SharedFrame = std::shared_ptr<const v1::AudioFrame>;

// Frames that wait for one reader. They leave in the order of their coming, and are dropped in the
// order of their priority.
class FrameQueue {
 public:
  size_t size() const { return size_; }

  void Push(SharedFrame frame, v1::Priority priority) {
    lanes_[std::clamp<int>(priority, 0, v1::Priority_MAX)].push_back({++pushed_, std::move(frame)});
    ++size_;
  }

  // These two need a frame to be there.
  SharedFrame Pop() {
    return TakeFrom(*std::ranges::min_element(lanes_, {}, [](const Lane& lane) {
      return lane.empty() ? UINT64_MAX : lane.front().place;
    }));
  }
  // The oldest of the lowest priority.
  void DropOne() { TakeFrom(*std::ranges::find_if_not(lanes_, &Lane::empty)); }

 private:
  struct Entry {
    uint64_t place;
    SharedFrame frame;
  };
  using Lane = std::deque<Entry>;

  SharedFrame TakeFrom(Lane& lane) {
    SharedFrame frame = std::move(lane.front().frame);
    lane.pop_front();
    --size_;
    return frame;
  }

  std::array<Lane, v1::Priority_ARRAYSIZE> lanes_;
  uint64_t pushed_ = 0;
  size_t size_ = 0;
};

}  // namespace pentone::relay
