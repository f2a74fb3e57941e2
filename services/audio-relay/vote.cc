#include "vote.h"

#include <algorithm>

namespace pentone::relay {

constexpr absl::Duration kComparingTime = absl::Milliseconds(100);
constexpr absl::Duration kLeastTenure = absl::Milliseconds(500);
constexpr double kClearlyBetterDb = 3;
// Longer than anybody talks. A receiver that is stuck on a clean tone would otherwise always win.
constexpr absl::Duration kStuckAfter = absl::Seconds(60);
constexpr double kStuckPenaltyDb = 100;
constexpr int kFramesAveraged = 25;
constexpr int kFramesToChallenge = 10;

void Vote::Take(const v1::AudioFrame& frame) {
  if (!frame.opus().empty()) Weigh(frame);
  if (frame.end() != v1::AudioFrame::END_UNSPECIFIED) End(frame.channel());
}

void Vote::Weigh(const v1::AudioFrame& frame) {
  if (copies_.empty()) comparing_ = clock_.After(kComparingTime, [this] { Choose(); });
  Copy& copy = copies_[frame.channel()];
  if (copy.frames == 0) copy.since = clock_.Elapsed();
  const double penalty = clock_.Elapsed() - copy.since > kStuckAfter ? kStuckPenaltyDb : 0;
  copy.frames = std::min(copy.frames + 1, kFramesAveraged);
  copy.snr_db += (frame.snr_db() - penalty - copy.snr_db) / copy.frames;
  if (best_.empty()) return copy.held.push_back(frame);
  if (frame.channel() == best_) return PassOn(frame);
  if (copy.frames >= kFramesToChallenge && clock_.Elapsed() - chosen_at_ >= kLeastTenure &&
      copy.snr_db >= copies_.at(best_).snr_db + kClearlyBetterDb) {
    ChangeTo(frame.channel());
  }
}

void Vote::End(const std::string& receiver) {
  if (!copies_.contains(receiver)) return;
  if (best_.empty() && copies_.size() == 1) Choose();
  copies_.erase(receiver);
  if (receiver != best_) return;
  if (!copies_.empty()) return Choose();
  best_.clear();
  v1::AudioFrame last;
  last.set_sample(samples_.next());
  last.set_end(v1::AudioFrame::FINISHED);
  pass_(std::move(last));
}

void Vote::Choose() {
  comparing_.Cancel();
  const auto winner =
      std::ranges::max_element(copies_, {}, [](const auto& copy) { return copy.second.snr_db; });
  std::vector<v1::AudioFrame> held = std::move(winner->second.held);
  for (auto& [receiver, copy] : copies_) copy.held.clear();
  ChangeTo(winner->first);
  for (v1::AudioFrame& frame : held) PassOn(std::move(frame));
}

void Vote::ChangeTo(const std::string& receiver) {
  best_ = receiver;
  chosen_at_ = clock_.Elapsed();
  samples_.Break();
}

void Vote::PassOn(v1::AudioFrame frame) {
  frame.clear_end();
  frame.set_sample(samples_.Place(frame.sample()));
  pass_(std::move(frame));
}

}  // namespace pentone::relay
