#include "links/protocol/spares.h"

#include <algorithm>

namespace pentone::links {

// The misses in a row after which a frequency is poor. One that has worked may only be fading.
constexpr int kMissesIfUntried = 3;
constexpr int kMissesIfProven = 8;

int Spares::Expect(int frequency) {
  if (expected_) Miss(*expected_);
  expected_ = frequency;
  return listening_[frequency];
}

void Spares::Miss(int frequency) {
  // While nothing at all gets through, neither would the notice.
  if (++misses_in_a_row_ > std::ssize(records_)) return;
  Record& record = records_[frequency];
  if (++record.misses < (record.worked ? kMissesIfProven : kMissesIfUntried)) return;
  record = {};
  listening_[frequency] =
      static_cast<char>((listening_[frequency] + 1) % (ChannelPlan::kSpares + 1));
  swapped_ = true;
}

void Spares::Heard(const std::string& list) {
  sending_ = list;
  misses_in_a_row_ = 0;
  if (expected_) records_[*expected_] = {.worked = true};
  expected_.reset();
}

int Spares::ToSendOn(int frequency) const {
  if (frequency >= std::ssize(sending_)) return 0;
  return std::clamp<int>(sending_[frequency], 0, ChannelPlan::kSpares);
}

}  // namespace pentone::links
