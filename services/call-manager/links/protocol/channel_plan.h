#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace pentone::links {

// Which frequency each channel is on in each slot. The frequencies are split in two halves, which
// are used in alternate slots, and every channel follows the same keyed sequence, shifted by its
// number. So no two channels ever meet, and each visits every frequency once in as many slots.
class ChannelPlan {
 public:
  // Each frequency has this many spares of its own, so a swap cannot make channels meet either.
  static constexpr int kSpares = 3;

  // `frequencies` is even.
  ChannelPlan(int frequencies, const std::string& key);

  int frequencies() const { return static_cast<int>(sequence_.size()); }
  // The control channel is one of them.
  int channels() const { return frequencies() / 2; }

  // From 0. The way back uses the half that is idle in this slot.
  int Frequency(int channel, bool back, int64_t slot) const;
  // Spares are numbered after the frequencies. Spare 0 is the frequency itself.
  int Spare(int frequency, int spare) const { return frequency + spare * frequencies(); }

 private:
  std::vector<int> sequence_;
};

}  // namespace pentone::links
