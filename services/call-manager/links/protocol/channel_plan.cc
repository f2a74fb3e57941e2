#include "links/protocol/channel_plan.h"

#include <algorithm>
#include <numeric>

#include "links/protocol/keys.h"

namespace pentone::links {

ChannelPlan::ChannelPlan(int frequencies, const std::string& key) : sequence_(frequencies) {
  std::iota(sequence_.begin(), sequence_.end(), 0);
  const auto place = [&](int frequency) { return Mac(key, std::to_string(frequency)); };
  std::ranges::sort(sequence_, {}, place);
}

int ChannelPlan::Frequency(int channel, bool back, int64_t slot) const {
  const int64_t half = (slot + (back ? 1 : 0)) % 2;
  return sequence_[half * channels() + (slot / 2 + channel) % channels()];
}

}  // namespace pentone::links
