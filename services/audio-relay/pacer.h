#pragma once

#include <functional>
#include <vector>

#include "channel.h"
#include "runtime/metrics.h"
#include "runtime/strain.h"
#include "runtime/stream.h"

namespace pentone::relay {

// Sends audio in rounds, since a message costs far more than a frame in it. A quiet relay has a
// round at once. One that cannot keep up first has them less often, and then leaves channels out of
// what desks get: the lowest priority first, and never an emergency.
class Pacer {
 public:
  // `waited` is the event loop's.
  Pacer(runtime::Clock& clock, std::function<absl::Duration()> waited);

  // Wakes the stream in the next round, unless it is forgotten first.
  void Enlist(runtime::StreamEnd& stream);
  void Forget(runtime::StreamEnd& stream);

  // Whether a desk must do without a frame. To be asked for each.
  bool Sheds(const Importance& importance);

 private:
  void Round();

  runtime::Clock& clock_;
  runtime::Strain strain_;
  int level_ = 0;
  std::vector<runtime::StreamEnd*> waiting_;
  runtime::Timer next_round_;
  absl::Duration last_round_ = -absl::InfiniteDuration();
  // Frames for desks since `counted_from_`, and whether they were many in the period before.
  int offered_ = 0;
  absl::Duration counted_from_;
  bool crowded_ = false;
  runtime::Gauge level_gauge_{"pentone_relay_strain",
                              "0 when it keeps up. Up to 3 audio is delayed, and above that shed."};
};

}  // namespace pentone::relay
