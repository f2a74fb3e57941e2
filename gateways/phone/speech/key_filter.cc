#include "speech/key_filter.h"

#include <algorithm>

namespace pentone::phone {
namespace {

// A key is noticed in the frame of its start, or in one of the next two.
constexpr size_t kFramesToNotice = 3;
constexpr int kFramesOfTail = 2;

}  // namespace

bool KeyFilter::Push(const Frame& frame, Source source) {
  if (waiting_.empty() || (in_pause_ && waiting_.size() < kFramesToNotice))
    waiting_.resize(settings_.depth - 1, {.source = source, .padding = true});
  waiting_.push_back({frame, source});
  if (source == Source::kParty && watch_.Push(frame)) {
    MuteLatest(kFramesToNotice + 1);
    still_to_mute_ = std::max(still_to_mute_, kFramesOfTail);
  } else if (still_to_mute_ > 0) {
    --still_to_mute_;
    MuteLatest(1);
  }
  in_pause_ = !IsAbove(frame, settings_.pause_db);
  if (waiting_.size() <= settings_.capacity) return true;
  waiting_.pop_front();
  return false;
}

KeyFilter::Entry KeyFilter::Pull() {
  const auto spare = [this] {
    return waiting_.front().padding ? waiting_.size() > settings_.depth
                                    : waiting_.size() > settings_.relaxed &&
                                          !IsAbove(waiting_.front().samples, settings_.pause_db);
  };
  if (waiting_.empty()) return {};
  while (spare()) waiting_.pop_front();
  const Entry next = waiting_.front();
  waiting_.pop_front();
  return next;
}

void KeyFilter::Mute(int frames) {
  MuteLatest(settings_.depth + 1);
  still_to_mute_ = std::max(still_to_mute_, frames);
}

void KeyFilter::End(bool cut) {
  if (cut) waiting_.clear();
  watch_ = {};
  still_to_mute_ = 0;
  in_pause_ = true;
}

void KeyFilter::MuteLatest(size_t frames) {
  for (size_t i = waiting_.size() - std::min(frames, waiting_.size()); i < waiting_.size(); ++i) {
    if (waiting_[i].source == Source::kParty) waiting_[i].samples = {};
  }
}

}  // namespace pentone::phone
