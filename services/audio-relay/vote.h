#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "pentone/v1/audio.pb.h"
#include "runtime/clock.h"
#include "sample_clock.h"

namespace pentone::relay {

// Makes one transmission of the copies that a channel's receivers hear. It holds the first 100 ms
// back to compare them, and later changes over only to a clearly better one, as each change clicks.
class Vote {
 public:
  using Pass = std::function<void(v1::AudioFrame)>;

  Vote(runtime::Clock& clock, Pass pass) : clock_(clock), pass_(std::move(pass)) {}

  // A frame of the receiver `frame.channel()`. Each receiver's transmission must have its end.
  void Take(const v1::AudioFrame& frame);

  // Some receiver has carrier.
  bool active() const { return !copies_.empty(); }
  // The receiver that is passed on, if any.
  const std::string& best() const { return best_; }

 private:
  struct Copy {
    double snr_db = 0;
    int frames = 0;
    absl::Duration since;
    std::vector<v1::AudioFrame> held;
  };

  void Weigh(const v1::AudioFrame& frame);
  void End(const std::string& receiver);
  void Choose();
  void ChangeTo(const std::string& receiver);
  void PassOn(v1::AudioFrame frame);

  runtime::Clock& clock_;
  Pass pass_;
  std::map<std::string, Copy> copies_;
  std::string best_;
  absl::Duration chosen_at_;
  SampleClock samples_;
  runtime::Timer comparing_;
};

}  // namespace pentone::relay
