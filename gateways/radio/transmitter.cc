#include "transmitter.h"

#include <algorithm>
#include <array>

#include "audio/concealment.h"

namespace pentone::radio {

// Since the last frame came: with nothing left to play, and whatever is left. The second leaves a
// slow rig time to unkey within the second.
constexpr absl::Duration kStallLimit = absl::Milliseconds(500);
constexpr absl::Duration kStallLimitWithAudio = absl::Milliseconds(800);
// A tick this late means that the gateway itself was not running.
constexpr absl::Duration kHoldUp = kFrameTime;
// Longer would stretch one tone over the next.
constexpr int kMostConcealed = 2;
constexpr int64_t kLongestGap = 25;
constexpr size_t kMaxQueuedFrames = 250;

Transmitter::Transmitter(runtime::Clock& clock, const Settings& settings,
                         audio::FrameDecoder decoder, Output output)
    : clock_(clock),
      settings_(settings),
      decoder_(std::move(decoder)),
      output_(std::move(output)),
      drift_(settings.jitter_margin / 2,
             std::max(settings.lead_time, settings.jitter_margin) + kFrameTime) {}

void Transmitter::Take(const v1::AudioFrame& frame) {
  if (!frame.opus().empty() && !locked_out_) Queue(frame);
  if (frame.end() == v1::AudioFrame::END_UNSPECIFIED) return;
  locked_out_ = false;
  if (!std::exchange(open_, false) || frame.end() != v1::AudioFrame::CUT) return;
  for (bool first = false; !first && !queue_.empty(); queue_.pop_back())
    first = queue_.back().start.has_value();
}

void Transmitter::Wake() {
  if (tick_.pending()) return;
  lead_left_ = settings_.lead_time;
  const absl::Duration wait =
      std::max(settings_.jitter_margin - settings_.lead_time, absl::ZeroDuration());
  next_tick_ = clock_.Elapsed() + wait;
  tick_ = clock_.After(wait, [this] { Tick(); });
}

void Transmitter::Queue(const v1::AudioFrame& frame) {
  const absl::Duration now = last_frame_at_ = clock_.Elapsed();
  Wake();
  Entry entry{frame.opus(), frame.ctcss_hz()};
  if (!std::exchange(open_, true)) {
    entry.start = now + settings_.jitter_margin;
  } else {
    // The time that was spent waiting for lost frames has stood in for some of them.
    const int64_t gap = static_cast<int64_t>(frame.sample() - next_sample_) /
                        static_cast<int64_t>(runtime::kSampleClockPerFrame);
    const int64_t lost = std::min(gap, kLongestGap) - (queue_.empty() ? dry_ : 0);
    if (lost > 0) queue_.insert(queue_.end(), lost, {"", frame.ctcss_hz()});
    drift_.Observe(next_tick_ - now + lead_left_ + queue_.size() * kFrameTime);
  }
  next_sample_ = frame.sample() + runtime::kSampleClockPerFrame;
  queue_.push_back(std::move(entry));
  while (queue_.size() > kMaxQueuedFrames) queue_.pop_front();
}

void Transmitter::Stop() {
  queue_.clear();
  tick_.Cancel();
  drift_.Reset();
  open_ = locked_out_ = false;
  missing_ = dry_ = 0;
  if (std::exchange(keyed_, false)) output_.key(false);
}

void Transmitter::Abandon() {
  const bool more_to_come = open_ || locked_out_;
  Stop();
  locked_out_ = more_to_come;
}

void Transmitter::Tick() {
  const absl::Duration now = clock_.Elapsed();
  // After a hold-up it catches up, but by no more than a second. If that empties the queue, the
  // frames that follow are not lost but unread, and a stand-in for them would garble a code.
  const bool awaits_unread = open_ && queue_.empty() && now - next_tick_ >= kHoldUp;
  next_tick_ = awaits_unread
                   ? now + settings_.jitter_margin
                   : std::max(next_tick_ + kFrameTime / drift_.speed(), now - absl::Seconds(1));
  tick_ = clock_.After(next_tick_ - now, [this] { Tick(); });
  if (!keyed_) {
    if (queue_.empty() && !output_.held()) return Stop();
    keyed_ = true;
    keyed_at_ = now;
    output_.key(true);
    if (!keyed_) return;
  }
  if (now - keyed_at_ >= settings_.timeout) {
    Abandon();
    output_.forced_off("timed_out");
  } else if (open_ &&
             now - last_frame_at_ >= (queue_.empty() ? kStallLimit : kStallLimitWithAudio)) {
    Stop();
    output_.forced_off("stalled");
  } else if (lead_left_ > absl::ZeroDuration() || !output_.ready()) {
    Lead();
  } else if (!awaits_unread) {
    PlayNext();
  }
}

void Transmitter::Lead() {
  if (!queue_.empty()) ctcss_hz_ = queue_.front().ctcss_hz;
  if (output_.ready()) lead_left_ = std::max(lead_left_ - kFrameTime, absl::ZeroDuration());
  PlaySilence();
}

void Transmitter::PlayNext() {
  if (queue_.empty()) {
    if (!open_ && dry_ * kFrameTime >= settings_.tail_time + output_.lag() && !output_.held())
      return Stop();
    ++dry_;
    return open_ ? PlayMissing() : PlaySilence();
  }
  ctcss_hz_ = queue_.front().ctcss_hz;
  dry_ = 0;
  if (const std::optional<absl::Duration> start = queue_.front().start) {
    if (clock_.Elapsed() + absl::Milliseconds(1) < *start) return PlaySilence();
    decoder_.Reset();
    played_.clear();
  }
  const auto samples = decoder_.Decode(queue_.front().opus);
  queue_.pop_front();
  if (!samples.ok()) return PlayMissing();
  missing_ = 0;
  played_.erase(played_.begin(), played_.end() - std::min(played_.size(), kFrameSamples));
  played_.insert(played_.end(), samples->begin(), samples->end());
  output_.play(*samples, ctcss_hz_);
}

// Opus's own concealment repeats a pitch period, which can put another digit's tone on the air. It
// does for wideband audio, which has no codes.
void Transmitter::PlayMissing() {
  if (++missing_ > kMostConcealed) return PlaySilence();
  if (decoder_.frame_samples() != kFrameSamples) return output_.play(decoder_.Conceal(), ctcss_hz_);
  constexpr size_t kLength = kMostConcealed * kFrameSamples;
  const std::vector<float> stand_in = audio::Conceal(played_, {}, kLength, kLength);
  output_.play(std::span(stand_in).subspan((missing_ - 1) * kFrameSamples, kFrameSamples),
               ctcss_hz_);
}

void Transmitter::PlaySilence() const {
  static constexpr std::array<float, audio::FrameSamples(audio::kWidebandRate)> kSilence = {};
  output_.play(std::span(kSilence).first(decoder_.frame_samples()), ctcss_hz_);
}

}  // namespace pentone::radio
