#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "carrier/carrier.h"
#include "clarity.h"
#include "frame.h"
#include "pentone/v1/audio.pb.h"
#include "runtime/clock.h"

namespace pentone::radio {

// Encodes what a channel receives while it has carrier, and what came just before the carrier was
// noticed. Its sample clock runs on between transmissions.
class Receiver {
 public:
  using Send = std::function<void(v1::AudioFrame)>;
  struct Settings {
    double gain_db = 0;
    // Frames get their `snr_db`.
    bool measure_clarity = false;
  };

  // `carrier` outlives it.
  Receiver(const runtime::Clock& clock, Carrier& carrier, audio::FrameEncoder encoder, Send send)
      : clock_(clock),
        carrier_(carrier),
        encoder_(std::move(encoder)),
        send_(std::move(send)),
        start_(clock.Elapsed()) {}

  void Adjust(const Settings& settings) { settings_ = settings; }

  // Any number of samples.
  void Push(std::span<const float> samples);
  // The audio has stopped. Ends the transmission, if there is one, with all of its audio sent.
  void End();

 private:
  void Gate(std::span<const float> samples);
  void Encode(std::span<const float> samples);
  void Finish();
  void SendFrame();

  const runtime::Clock& clock_;
  Carrier& carrier_;
  audio::FrameEncoder encoder_;
  Send send_;
  const absl::Duration start_;
  Settings settings_;
  // The last audio without carrier.
  std::deque<float> pre_roll_;
  std::vector<float> frame_;
  Clarity clarity_;
  bool active_ = false;
  uint64_t frames_ = 0;
};

}  // namespace pentone::radio
