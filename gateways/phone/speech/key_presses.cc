#include "speech/key_presses.h"

#include <algorithm>

namespace pentone::phone {
namespace {

// How far apart the ways of one press may be.
constexpr absl::Duration kSamePressWithin = absl::Milliseconds(700);
constexpr absl::Duration kStragglersWithin = absl::Seconds(5);
constexpr size_t kPressesKept = 32;

}  // namespace

void KeyPresses::TakeEvent(const RtpPacket& packet, const KeyEvent& event, absl::Duration now) {
  if (event.key == 0) return;
  const auto same = std::ranges::find_if(recent_, [&](const Press& press) {
    if ((press.ways & kEvent) == 0 || press.key != event.key) return false;
    // The next segment of a long press begins where the last one ended.
    const bool goes_on = !press.event.end && !packet.marker &&
                         packet.timestamp - press.timestamp <= uint32_t(press.event.duration);
    return (packet.timestamp == press.timestamp || goes_on) &&
           now - press.last_seen < kStragglersWithin;
  });
  Press& press = same != recent_.end() ? *same : Take(kEvent, event.key, now, now);
  press.last_seen = now;
  press.timestamp = packet.timestamp;
  if (!press.event.end) press.event = event;
}

KeyPresses::Press& KeyPresses::Take(Way way, char key, absl::Duration began, absl::Duration now) {
  for (Press& press : recent_) {
    if (press.key != key || (press.ways & way) != 0 || began - press.last_seen > kSamePressWithin)
      continue;
    press.ways |= way;
    press.last_seen = now;
    return press;
  }
  if (recent_.size() == kPressesKept) recent_.pop_front();
  pressed_(key);
  return recent_.emplace_back(Press{key, way, now});
}

}  // namespace pentone::phone
