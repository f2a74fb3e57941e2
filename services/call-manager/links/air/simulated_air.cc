#include "links/air/simulated_air.h"

#include <algorithm>

namespace pentone::links {

constexpr int kFrequencies = 32;
constexpr int kLongestDelayUs = 15'000;
// The rest of a slot is the guard for that delay.
constexpr absl::Duration kFrameLength = absl::Milliseconds(34);

Settings AirSettings() {
  const ChannelPlan plan(kFrequencies, "simulated air");
  return {.traffic_channels = plan.channels() - 1,
          .slot = absl::Milliseconds(50),
          .repeats = kFrequencies,
          .dwell = 10,
          .patience = 4,
          .part_bytes = 32,
          .silence = 200,
          .sync_time = 6000,
          .max_wait = 600,
          .plan = plan};
}

SimulatedAir::SimulatedAir(runtime::Clock& clock, const Settings& settings, Conditions conditions,
                           uint64_t seed)
    : clock_(clock), slot_(settings.slot), plan_(settings.plan.value()), random_(seed) {
  SetConditions(conditions);
}

void SimulatedAir::SetConditions(Conditions conditions) {
  gets_through_ = std::bernoulli_distribution(conditions.success);
  usable_.clear();
  for (int set = 0; set <= ChannelPlan::kSpares; ++set) {
    std::vector<bool> usable(plan_.frequencies());
    std::fill_n(usable.begin(), conditions.usable, true);
    std::shuffle(usable.begin(), usable.end(), random_);
    usable_.insert(usable_.end(), usable.begin(), usable.end());
  }
}

int SimulatedAir::FrequencyOf(const Path& path) {
  absl::Duration into;
  const int64_t slot = absl::IDivDuration(clock_.Elapsed(), slot_, &into);
  if (!slot_end_.pending()) slot_end_ = clock_.After(kFrameLength - into, [this] { EndSlot(); });
  return plan_.Spare(plan_.Frequency(path.channel, path.back, slot), path.spare);
}

void SimulatedAir::Antenna::Send(Packet packet) {
  if (broken) return;
  const int frequency = air_.FrequencyOf(packet.path);
  if (air_.monitor) air_.monitor(packet, frequency);
  air_.sent_.push_back({this, frequency, std::move(packet)});
}

void SimulatedAir::Antenna::Listen(const Path& path) {
  air_.tuned_.push_back({this, air_.FrequencyOf(path)});
}

absl::Status SimulatedAir::Antenna::SelfTest() const {
  return broken ? absl::UnavailableError("the transmitter gives no power") : absl::OkStatus();
}

void SimulatedAir::EndSlot() {
  arrivals_.clear();
  for (const Sent& sent : sent_) {
    if (std::ranges::count(sent_, sent.frequency, &Sent::frequency) > 1) {
      ++collisions_;
    } else if (usable_[sent.frequency]) {
      Deliver(sent);
    }
  }
  sent_.clear();
  tuned_.clear();
}

void SimulatedAir::Deliver(const Sent& sent) {
  std::vector<Antenna*> receivers;
  if (sent.packet.to_all && sent.packet.path.spare == 0) {
    for (Antenna& antenna : antennas_) receivers.push_back(&antenna);
  } else {
    for (const auto& [antenna, frequency] : tuned_) {
      if (frequency == sent.frequency && std::ranges::count(receivers, antenna) == 0)
        receivers.push_back(antenna);
    }
  }
  std::erase_if(receivers, [&](const Antenna* antenna) {
    return antenna == sent.by || !antenna->hear || !gets_through_(random_);
  });
  if (receivers.empty()) return;
  arrivals_.push_back(clock_.After(absl::Microseconds(random_() % (kLongestDelayUs + 1)),
                                   [receivers = std::move(receivers), bytes = sent.packet.bytes] {
                                     for (const Antenna* antenna : receivers) antenna->hear(bytes);
                                   }));
}

}  // namespace pentone::links
