#include "audio/jitter_buffer.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "audio/concealment.h"
#include "audio/opus.h"

namespace pentone::audio {
namespace {

constexpr absl::Duration kPacketTime = absl::Milliseconds(20);
constexpr absl::Duration kMostPatience = absl::Milliseconds(200);
constexpr absl::Duration kSilenceEnds = absl::Milliseconds(400);
constexpr absl::Duration kRememberFor = absl::Milliseconds(300);
// Lets the expected time follow a sender that is slow, or a route that has grown longer.
constexpr absl::Duration kLeakPerPacket = absl::Microseconds(200);
// Prediction does not reach further.
constexpr absl::Duration kLongestBridge = absl::Milliseconds(40);
constexpr int kMostAhead = 25;
constexpr int kMostOvertaken = 10;
constexpr int kMostStraggling = 4;
constexpr size_t kMostKept = 64;

int32_t Distance(uint32_t from, uint32_t to) { return static_cast<int32_t>(to - from); }

size_t HashOf(const JitterBuffer::Packet& packet) {
  const auto* bytes = reinterpret_cast<const char*>(packet.samples.data());
  return std::hash<std::string_view>()({bytes, packet.samples.size() * sizeof(float)});
}

}  // namespace

void JitterBuffer::Push(Packet packet, absl::Duration now) {
  if (packet.samples.empty() && !packet.last) {
    const int ahead = Distance(next_, packet.sequence);
    if (following_ && ahead >= 0 && ahead <= kMostOvertaken) held_.try_emplace(next_ + ahead);
    if (!following_ && !strangers_.empty()) strangers_.push_back({std::move(packet), now});
    return Poll(now);
  }
  last_arrival_ = now;
  if (!packet.last) {
    counts_ |= last_sequence_.value_or(packet.sequence) != packet.sequence;
    last_sequence_ = packet.sequence;
  }
  Arrival arrival{std::move(packet), now};
  if (!Place(arrival)) strangers_.push_back(std::move(arrival));
  Poll(now);
}

// False if it belongs to another numbering.
bool JitterBuffer::Place(const Arrival& arrival) {
  const Packet& packet = arrival.packet;
  const size_t hash = HashOf(packet);
  for (const Used& used : used_) {
    if (!counts_ || used.sequence != packet.sequence || arrival.at - used.at > kRememberFor)
      continue;
    if (used.hash == hash) return true;
    if (used.hash || packet.last) continue;
    patience_ = std::min(patience_ + kPacketTime, kMostPatience);
    return true;
  }
  const int ahead = Distance(next_, packet.sequence);
  // Once another numbering has shown up, only stragglers belong to this one.
  const int most_ahead = strangers_.empty() ? kMostAhead : kMostStraggling + std::ssize(held_);
  if (!following_ || ahead < 0 || ahead > most_ahead) return false;
  Packet& slot = held_[next_ + ahead];
  if (!slot.samples.empty() || slot.last) return false;
  slot = packet;
  next_expected_ = std::min(next_expected_, arrival.at - ahead * kPacketTime);
  Remember({packet.sequence, hash, arrival.at});
  return true;
}

void JitterBuffer::Remember(const Used& used) {
  used_.push_back(used);
  if (used_.size() > kMostKept) used_.pop_front();
}

// When the last of the packets before the first held one has had its time.
absl::Duration JitterBuffer::GivingUpAt() const {
  return next_expected_ + (held_.begin()->first - next_ - 1) * kPacketTime + patience_;
}

absl::Duration JitterBuffer::NextDue() const {
  absl::Duration due = absl::InfiniteDuration();
  if (following_ || !history_.empty()) due = last_arrival_ + kSilenceEnds;
  if (!held_.empty()) due = std::min(due, GivingUpAt());
  if (!strangers_.empty()) due = std::min(due, strangers_.front().at + start_wait_);
  return due;
}

void JitterBuffer::Poll(absl::Duration now) {
  Release(now, false);
  while (!strangers_.empty() &&
         (now >= strangers_.front().at + start_wait_ || strangers_.size() > kMostKept)) {
    Restart(now);
  }
  if (now >= last_arrival_ + kSilenceEnds) {
    Release(now, true);
    End();
  }
}

// Follows the numbering of the oldest stranger, from the lowest number near it.
void JitterBuffer::Restart(absl::Duration now) {
  Release(now, true);
  std::vector<Arrival> arrivals = std::exchange(strangers_, {});
  const Packet& oldest = arrivals.front().packet;
  int lowest = 0;
  for (const auto& [packet, at] : arrivals) {
    const int ahead = Distance(oldest.sequence, packet.sequence);
    if (!packet.samples.empty() && ahead >= -kMostOvertaken) lowest = std::min(lowest, ahead);
  }
  // An end that overtook nothing is only an end: what comes after it is another transmission.
  if (oldest.last && lowest == 0) {
    if (!history_.empty()) Emit(oldest.samples);
    End();
    strangers_.assign(arrivals.begin() + 1, arrivals.end());
    return;
  }
  following_ = true;
  next_ = int64_t{oldest.sequence} + lowest;
  next_expected_ = absl::InfiniteDuration();
  for (Arrival& arrival : arrivals) {
    const bool filler = arrival.packet.samples.empty() && !arrival.packet.last;
    if (!Place(arrival) && !filler) strangers_.push_back(std::move(arrival));
  }
  if (held_.empty()) following_ = false;
  Release(now, false);
}

void JitterBuffer::Release(absl::Duration now, bool everything) {
  while (!held_.empty()) {
    const int missing = held_.begin()->first - next_;
    if (missing > 0 && !everything && now < GivingUpAt()) return;
    Packet packet = std::move(held_.extract(held_.begin()).mapped());
    for (int i = 0; i < missing; ++i) Remember({static_cast<uint32_t>(next_ + i), {}, now});
    if (missing > 0 && !history_.empty()) {
      output_.lost(missing);
      // The scrap that one lost packet leaves of so short a tone can be read as its neighbour. A
      // longer silence breaks the code up instead.
      if (tone_length_ < 1.5 * kPacketTime) std::ranges::fill(packet.samples, 0);
      const absl::Duration bridge = std::min(0.6 * tone_length_, kLongestBridge);
      Emit(Conceal(history_, packet.samples, missing * FrameSamples(kNarrowbandRate),
                   bridge * kNarrowbandRate / absl::Seconds(1)));
    }
    next_ += missing + 1;
    next_expected_ += (missing + 1) * (kPacketTime + kLeakPerPacket);
    if (!packet.last || !history_.empty()) Emit(packet.samples);
    if (packet.last) End();
  }
}

void JitterBuffer::Emit(std::span<const float> samples) {
  if (samples.empty()) return;
  history_.insert(history_.end(), samples.begin(), samples.end());
  history_.erase(history_.begin(), history_.end() - std::min(history_.size(), kConcealmentContext));
  output_.audio(samples);
}

void JitterBuffer::End() {
  following_ = !held_.empty();
  if (history_.empty()) return;
  history_.clear();
  patience_ = std::max(patience_ - absl::Milliseconds(2), kLeastPatience);
  output_.ended();
}

}  // namespace pentone::audio
