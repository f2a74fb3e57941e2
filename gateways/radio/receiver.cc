#include "receiver.h"

#include <algorithm>

namespace pentone::radio {

constexpr size_t kLongestPreRoll = kRate * 3 / 2;

void Receiver::Push(std::span<const float> samples) {
  const float gain = AmplitudeOf(settings_.gain_db);
  while (!samples.empty()) {
    std::vector<float> piece(std::min(samples.size(), kFrameSamples));
    for (size_t i = 0; i < piece.size(); ++i) piece[i] = std::clamp(gain * samples[i], -1.0F, 1.0F);
    samples = samples.subspan(piece.size());
    Gate(piece);
  }
}

void Receiver::Gate(std::span<const float> samples) {
  if (!carrier_.Hear(samples)) {
    Finish();
    pre_roll_.insert(pre_roll_.end(), samples.begin(), samples.end());
    pre_roll_.erase(pre_roll_.begin(),
                    pre_roll_.end() - std::min(pre_roll_.size(), kLongestPreRoll));
    return;
  }
  if (!std::exchange(active_, true)) {
    const size_t early = std::min(pre_roll_.size(), carrier_.lateness());
    const int64_t began = (clock_.Elapsed() - start_) / kFrameTime - early / kFrameSamples;
    frames_ = std::max<int64_t>(frames_, began);
    Encode(std::vector(pre_roll_.end() - early, pre_roll_.end()));
    pre_roll_.clear();
  }
  Encode(samples);
}

void Receiver::Encode(std::span<const float> samples) {
  for (const float sample : samples) {
    frame_.push_back(sample);
    if (frame_.size() == kFrameSamples) SendFrame();
  }
}

void Receiver::End() {
  Finish();
  carrier_.Reset();
  pre_roll_.clear();
}

void Receiver::Finish() {
  if (!std::exchange(active_, false)) return;
  // Silence pushes out what the encoder is still holding.
  Encode(std::vector<float>(encoder_.delay_samples()));
  if (!frame_.empty()) Encode(std::vector<float>(kFrameSamples - frame_.size()));
  encoder_.Reset();
  clarity_ = {};
  v1::AudioFrame last;
  last.set_sample(frames_ * runtime::kSampleClockPerFrame);
  last.set_end(v1::AudioFrame::FINISHED);
  send_(std::move(last));
}

void Receiver::SendFrame() {
  absl::StatusOr<std::string> packet = encoder_.Encode(frame_);
  v1::AudioFrame frame;
  if (settings_.measure_clarity) frame.set_snr_db(clarity_.Measure(frame_));
  frame_.clear();
  frame.set_sample(frames_++ * runtime::kSampleClockPerFrame);
  if (!packet.ok()) return;  // Only a frame of the wrong size fails.
  frame.set_opus(*std::move(packet));
  send_(std::move(frame));
}

}  // namespace pentone::radio
