#include "speech/key_sender.h"

#include <algorithm>

#include "tones/encoder.h"

namespace pentone::phone {
namespace {

constexpr int kEndPackets = 3;

}  // namespace

bool KeySender::Add(const std::string& keys) {
  if (keys.find_first_not_of(std::string(kEventKeys) + "P") != std::string::npos ||
      waiting_.size() + keys.size() > kMaxWaiting) {
    return false;
  }
  waiting_ += keys + "\n";
  CountFinished();
  return true;
}

KeySender::Step KeySender::Next() {
  const char key = waiting_.front();
  const int down = FramesIn(kPress);
  const int samples = std::tuple_size_v<Frame>;
  Step step;
  if (key != 'P' && frame_ < down + kEndPackets) {
    step.event = {key, frame_ >= down, std::min(frame_ + 1, down) * samples};
    step.begins = frame_ == 0;
  }
  if (key != 'P' && frame_ < down) {
    const auto tone = tones::EncodeDtmf({&key, 1}, {}, kPress).value();  // Add() has checked it.
    std::copy_n(tone.begin() + frame_ * samples, samples, step.tone.begin());
  }
  if (++frame_ == (key == 'P' ? FramesIn(absl::Seconds(1)) : 2 * down)) {
    frame_ = 0;
    waiting_.erase(0, 1);
    CountFinished();
  }
  return step;
}

void KeySender::CountFinished() {
  for (; waiting_.starts_with('\n'); ++finished_) waiting_.erase(0, 1);
}

}  // namespace pentone::phone
