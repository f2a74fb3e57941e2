#include "speech/party_audio.h"

#include <algorithm>
#include <utility>

namespace pentone::phone {
namespace {

// An adapter lets through the start of a key that it sends as an event, and sometimes the end.
constexpr absl::Duration kMuteAfterKey = absl::Milliseconds(80);
constexpr absl::Duration kLongestEcho = absl::Milliseconds(600);
// How near to lost packets the pieces of a broken press end and begin.
constexpr int64_t kGapReach = tones::Milliseconds(15);

}  // namespace

PartyAudio::PartyAudio(double pause_db, std::function<void(char)> pressed)
    : jitter_({.audio = [this](std::span<const float> samples) { OnAudio(samples); },
               .ended =
                   [this] {
                     OnTones(decoder_.Flush());
                     partial_.clear();
                     filter_.End(false);
                   },
               .lost =
                   [this](int packets) {
                     concealed_.Add(packets);
                     gap_comes_ = true;
                   }}),
      filter_({.depth = 5, .relaxed = 8, .capacity = 50, .pause_db = pause_db}),
      decoder_(tones::Decoder::Create({.dtmf = true}).value()),
      presses_(std::move(pressed)) {
  echo_until_.fill(-absl::InfiniteDuration());
}

void PartyAudio::Take(Received received, absl::Duration now) {
  now_ = now;
  if (received.event && received.event->key != 0) {
    muted_until_ = now + kMuteAfterKey;
    filter_.Mute(0);
    presses_.TakeEvent(received.header, *received.event, now);
  }
  sequence_ += static_cast<int16_t>(received.header.sequence - sequence_);
  jitter_.Push({sequence_, std::move(received.samples)}, now);
}

void PartyAudio::TakeInfoKey(char key, absl::Duration now) {
  muted_until_ = now + kMuteAfterKey;
  filter_.Mute(0);
  presses_.TakeInfo(key, now);
}

void PartyAudio::ExpectEcho(char key, absl::Duration now) {
  echo_until_.at(kEventKeys.find(key)) = now + kLongestEcho;
}

Frame PartyAudio::Pull(absl::Duration now) {
  now_ = now;
  jitter_.Poll(now);
  return filter_.Pull().samples;
}

// Keys are read here, where a late packet has not yet left a hole that would make two of one.
void PartyAudio::OnAudio(std::span<const float> samples) {
  if (std::exchange(gap_comes_, false)) {
    if (gap_start_ < 0 || decoder_.position() - gap_end_ > 3 * kGapReach)
      gap_start_ = decoder_.position();
    gap_end_ = decoder_.position() + std::ssize(samples);
  }
  OnTones(decoder_.Push(samples));
  partial_.insert(partial_.end(), samples.begin(), samples.end());
  for (Frame frame; partial_.size() >= frame.size();) {
    std::copy_n(partial_.begin(), frame.size(), frame.begin());
    partial_.erase(partial_.begin(), partial_.begin() + frame.size());
    if (now_ < muted_until_) filter_.Mute(1);
    if (!filter_.Push(frame, KeyFilter::Source::kParty)) dropped_.Add();
  }
}

void PartyAudio::OnTones(const std::vector<tones::Event>& events) {
  for (const tones::Event& tone : events) {
    const bool broken_in_two = tone.digits == last_tone_.digits && gap_start_ >= 0 &&
                               last_tone_.end >= gap_start_ - kGapReach &&
                               tone.start <= gap_end_ + kGapReach;
    last_tone_ = tone;
    const char key = tone.digits.front();
    if (broken_in_two || now_ < echo_until_.at(kEventKeys.find(key))) continue;
    const absl::Duration age = absl::Seconds(decoder_.position() - tone.start) / tones::kSampleRate;
    presses_.TakeTone(key, now_ - age, now_);
  }
}

}  // namespace pentone::phone
