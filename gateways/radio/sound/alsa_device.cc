#include "sound/alsa_device.h"

#include <deque>

#include "absl/strings/str_cat.h"
#include "audio/resampler.h"
#include "device_thread.h"
#include "runtime/status.h"
#include "sound/alsa_pcm.h"
#include "sound/card_feed.h"

namespace pentone::radio {
namespace {

constexpr absl::Duration kReopenCard = absl::Milliseconds(500);
constexpr size_t kMostFramesWaiting = 50;
constexpr absl::Duration kLongestLag = absl::Milliseconds(500);

// What the loop and the two threads share.
struct CardQueues {
  std::mutex mutex;
  // Guarded by mutex. An empty frame to play ends a transmission.
  std::vector<float> captured;
  std::deque<std::vector<float>> to_play;
  absl::Duration lag = CardFeed::kCushion;
};

// Each runs until it fails or is told to stop, and calls `progress` when it has got somewhere.
absl::Status Capture(DeviceThread::Self& self, const v1::AlsaAudio& settings, int rate,
                     CardQueues& queues, const std::function<void()>& progress) {
  auto resampler = audio::Resampler::Create(settings.rate(), rate);
  if (!resampler.ok()) return resampler.status();
  auto card = AlsaPcm::Open(settings, AlsaPcm::Direction::kCapture);
  if (!card.ok()) return card.status();
  for (absl::Duration due = DeviceThread::Now(); !self.stopping();) {
    const auto samples = card->Read();
    if (!samples.ok()) return samples.status();
    // A plug-in without a clock, such as `file`, is held to about real time.
    const absl::Duration now = DeviceThread::Now();
    due = std::max(due, now - absl::Seconds(1)) +
          0.99 * absl::Seconds(samples->size()) / settings.rate();
    if (due > now) self.Wait(due - now);
    const std::span<const float> heard = resampler->Push(*samples);
    if (heard.empty()) continue;
    const std::lock_guard lock(queues.mutex);
    if (queues.captured.empty()) progress();
    if (std::ssize(queues.captured) < 5 * rate)
      queues.captured.insert(queues.captured.end(), heard.begin(), heard.end());
  }
  return absl::OkStatus();
}

absl::Status Playback(DeviceThread::Self& self, const v1::AlsaAudio& settings, int rate,
                      CardQueues& queues, const std::function<void()>& progress) {
  auto resampler = audio::VariableResampler::Create(rate, settings.rate());
  if (!resampler.ok()) return resampler.status();
  CardFeed feed(*std::move(resampler));
  auto card = AlsaPcm::Open(settings, AlsaPcm::Direction::kPlayback);
  if (!card.ok()) return card.status();
  std::unique_lock lock(queues.mutex);
  queues.to_play.clear();
  lock.unlock();
  const std::vector<float> cushion(CardFeed::kCushion * settings.rate() / absl::Seconds(1));
  while (!self.stopping()) {
    lock.lock();
    auto frames = std::exchange(queues.to_play, {});
    lock.unlock();
    // After a hang, they belong to a transmission that is over.
    if (frames.size() >= kMostFramesWaiting) frames = {{}};
    // A rewind fails once the card has been unplugged, so an idle one is noticed too.
    if (frames.empty() && !card->Queued()) PENTONE_RETURN_IF_ERROR(card->Rewind());
    for (const std::vector<float>& frame : frames) {
      const std::optional<absl::Duration> queued = card->Queued();
      if (frame.empty() || !queued) PENTONE_RETURN_IF_ERROR(card->Rewind());
      if (frame.empty()) continue;
      if (!queued) PENTONE_RETURN_IF_ERROR(card->Write(cushion));
      const absl::Duration lag = queued.value_or(CardFeed::kCushion);
      PENTONE_RETURN_IF_ERROR(card->Write(feed.Convert(frame, lag)));
      const std::lock_guard relock(queues.mutex);
      queues.lag = std::min(lag + kFrameTime, kLongestLag);
    }
    if (frames.empty()) progress();
    self.Wait(kReopenCard);
  }
  return absl::OkStatus();
}

class AlsaDevice final : public AudioDevice {
 public:
  AlsaDevice(runtime::EventLoop& loop, const v1::AlsaAudio& settings, int rate, Listener& listener)
      : loop_(loop), rate_(rate), listener_(listener) {
    if (!settings.capture().empty()) {
      Start(capture_, settings, "capture " + settings.capture(), Capture);
      AwaitAudio(0);
    }
    if (!settings.playback().empty())
      Start(playback_, settings, "playback " + settings.playback(), Playback);
  }

  void SetKeyed(bool keyed) override {
    if (!keyed) Play({});
  }

  void Play(std::span<const float> frame) override {
    if (!playback_.thread) return;
    std::unique_lock lock(queues_->mutex);
    const bool hung = queues_->to_play.size() >= kMostFramesWaiting;
    if (!hung) queues_->to_play.emplace_back(frame.begin(), frame.end());
    lock.unlock();
    playback_.thread->Wake();
    if (hung) SetState(playback_, "alsa.playback: the card takes no audio");
  }

  bool can_receive() const override { return capture_.working; }
  bool can_play() const override { return playback_.working; }

  absl::Duration lag() const override {
    const std::lock_guard lock(queues_->mutex);
    return queues_->lag;
  }

 private:
  struct Side {
    bool working = false;
    std::string fault;
    std::optional<DeviceThread> thread;
  };

  void Start(Side& side, const v1::AlsaAudio& settings, const std::string& name,
             decltype(Capture)* run) {
    const auto body = [this, &side, settings, rate = rate_, run,
                       queues = queues_](DeviceThread::Self& self) {
      const auto progress = [&] { self.Post([this, &side] { OnProgress(side); }); };
      while (!self.stopping()) {
        const std::string fault = runtime::MessageOf(run(self, settings, rate, *queues, progress));
        self.Post([this, &side, fault] { SetState(side, fault); });
        if (!self.stopping()) self.Wait(kReopenCard);
      }
    };
    side.thread.emplace(loop_, absl::StrCat(name, " ", settings.channel()), body);
  }

  void OnProgress(Side& side) {
    SetState(side, "");
    if (&side != &capture_) return;
    AwaitAudio(0);
    std::unique_lock lock(queues_->mutex);
    const std::vector<float> samples = std::exchange(queues_->captured, {});
    lock.unlock();
    listener_.OnAudio(samples);
  }

  // In steps, so that a gateway that was frozen does not blame the card.
  void AwaitAudio(int waited) {
    if (waited < 4) {
      watchdog_ = loop_.After(kReopenCard, [this, waited] { AwaitAudio(waited + 1); });
    } else if (capture_.fault.empty()) {
      SetState(capture_, "alsa.capture: the card gives no audio");
    }
  }

  void SetState(Side& side, const std::string& fault) {
    if (side.working == fault.empty() && side.fault == fault) return;
    side.working = fault.empty();
    side.fault = fault;
    if (&side == &capture_ && !side.working) listener_.OnAudioEnded();
    listener_.OnFault(capture_.fault.empty() ? playback_.fault : capture_.fault);
  }

  runtime::EventLoop& loop_;
  const int rate_;
  Listener& listener_;
  const std::shared_ptr<CardQueues> queues_ = std::make_shared<CardQueues>();
  runtime::Timer watchdog_;
  Side capture_;
  Side playback_;
};

}  // namespace

std::unique_ptr<AudioDevice> OpenAlsa(runtime::EventLoop& loop, const v1::AlsaAudio& settings,
                                      int rate, AudioDevice::Listener& listener) {
  return std::make_unique<AlsaDevice>(loop, settings, rate, listener);
}

}  // namespace pentone::radio
