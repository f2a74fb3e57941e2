#include "tones/detector.h"

#include <algorithm>

namespace pentone::tones {

Detector::Detector(int block_samples, int longest_wait)
    : block_samples_(block_samples), longest_wait_(longest_wait) {
  partial_block_.reserve(block_samples_);
}

void Detector::Push(std::span<const float> samples, std::vector<Event>& events) {
  if (!partial_block_.empty()) {
    const size_t count = std::min(block_samples_ - partial_block_.size(), samples.size());
    partial_block_.resize(partial_block_.size() + count);
    std::ranges::copy(samples.first(count), std::span(partial_block_).last(count).begin());
    samples = samples.subspan(count);
    if (partial_block_.size() < block_samples_) return;
    Advance(partial_block_, events);
  }
  for (; samples.size() >= block_samples_; samples = samples.subspan(block_samples_)) {
    Advance(samples.first(block_samples_), events);
  }
  partial_block_.assign(samples.begin(), samples.end());
}

void Detector::Finish(std::vector<Event>& events) {
  Push(std::vector<float>(longest_wait_ + block_samples_), events);
}

void Detector::Advance(std::span<const float> block, std::vector<Event>& events) {
  now_ += std::ssize(block);
  const size_t earlier = events.size();
  Process(block, events);
  for (size_t i = earlier; i < events.size(); ++i) events[i].recognised = now_;
}

}  // namespace pentone::tones
