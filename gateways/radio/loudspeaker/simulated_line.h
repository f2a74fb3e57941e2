#pragma once

#include <random>
#include <vector>

#include "pentone/v1/loudspeaker.pb.h"
#include "sound/audio_device.h"

namespace pentone::radio {

// A model of an amplifier that distorts and clips, its loudspeakers, and a late and noisy return of
// their current. It works only while it is played.
class SimulatedLine final : public AudioDevice {
 public:
  // The return of an intact line, as a share of what is played.
  static constexpr double kReturnGain = 0.25;

  SimulatedLine(int rate, Listener& listener);

  void SetDamage(const v1::SimulatedLoudspeaker& settings);

  void SetKeyed(bool keyed) override;
  void Play(std::span<const float> frame) override;

 private:
  Listener& listener_;
  // The current that the line draws, as a share of an intact one's.
  float load_ = 1;
  // The return on its way, as a ring.
  std::vector<float> delayed_;
  size_t next_ = 0;
  std::minstd_rand noise_;
};

}  // namespace pentone::radio
