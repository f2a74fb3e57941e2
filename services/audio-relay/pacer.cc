#include "pacer.h"

namespace pentone::relay {
namespace {

// By the level of strain.
constexpr absl::Duration kRoundTimes[] = {absl::Milliseconds(3), absl::Milliseconds(10),
                                          absl::Milliseconds(20), absl::Milliseconds(40)};
constexpr int kLastDelayingLevel = std::size(kRoundTimes) - 1;

// Most audio is NORMAL, which therefore goes in parts. The channels that stay are heard whole.
constexpr int kNormalParts = 8;

// The level from which it is shed.
constexpr int LevelToShed(const Importance& importance) {
  const int normal = kLastDelayingLevel + 2;
  if (importance.priority < v1::PRIORITY_NORMAL) return normal - 1;
  if (importance.priority == v1::PRIORITY_NORMAL) return normal + importance.lot % kNormalParts;
  return normal + kNormalParts + importance.priority - v1::PRIORITY_HIGH;
}

// With fewer frames for desks than this, they are not what keeps the relay busy.
constexpr int kCrowdPerSecond = 10'000;

}  // namespace

Pacer::Pacer(runtime::Clock& clock, std::function<absl::Duration()> waited)
    : clock_(clock), strain_(clock, std::move(waited), LevelToShed({v1::PRIORITY_URGENT})) {}

void Pacer::Enlist(runtime::StreamEnd& stream) {
  waiting_.push_back(&stream);
  if (waiting_.size() > 1) return;
  const absl::Duration due = last_round_ + kRoundTimes[std::min(level_, kLastDelayingLevel)];
  next_round_ = clock_.After(due - clock_.Elapsed(), [this] { Round(); });
}

void Pacer::Forget(runtime::StreamEnd& stream) { std::erase(waiting_, &stream); }

bool Pacer::Sheds(const Importance& importance) {
  ++offered_;
  return crowded_ && level_ >= LevelToShed(importance);
}

void Pacer::Round() {
  last_round_ = clock_.Elapsed();
  for (runtime::StreamEnd* stream : waiting_) stream->Wake();
  waiting_.clear();
  level_ = strain_.Update();
  level_gauge_.Set(level_);
  const absl::Duration counted = last_round_ - counted_from_;
  if (counted < runtime::Strain::kPeriod) return;
  crowded_ = std::exchange(offered_, 0) >= kCrowdPerSecond * absl::ToDoubleSeconds(counted);
  counted_from_ = last_round_;
}

}  // namespace pentone::relay
