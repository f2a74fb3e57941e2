#include "recording/recorder.h"

#include <atomic>

#include "recording/ogg_opus.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"

namespace pentone::relay {

constexpr int64_t kFramesPerPage = 50;
constexpr int64_t kMaxTakeFrames = int64_t{10} * 60 * 50;
constexpr size_t kMaxTakeBytes = 2'000'000;
// Each is at most a second of one channel.
constexpr size_t kMaxWaitingWrites = 30'000;

// A recording in progress.
struct Recorder::Take {
  v1::Recording about;
  std::unique_ptr<OggOpusWriter> ogg;
  uint64_t last_sample = 0;
  int64_t frames_written = 0;
  size_t bytes = 0;
  // Some pages could not be written, so no later ones may be.
  std::atomic<bool> broken = false;
};

Recorder::Recorder(runtime::EventLoop& loop, Relay& relay, const std::string& folder)
    : relay_(relay), archive_(folder), disk_(loop, 1, kMaxWaitingWrites) {
  relay_.SetTap(this);
  std::ignore = disk_.Submit([this](int) {  // The queue is empty.
    return [this, mended = archive_.Open()] {
      for (const v1::Recording& recording : mended) relay_.ReportRecording(recording);
    };
  });
}

Recorder::~Recorder() { relay_.SetTap(nullptr); }

void Recorder::OnFrame(const Channel& channel, const v1::AudioFrame& frame) {
  std::shared_ptr<Take>& take = takes_[{channel.id(), frame.direction()}];
  if (!frame.opus().empty()) {
    const uint64_t lost = take ? runtime::FramesLost(take->last_sample, frame.sample()) : 0;
    if (take == nullptr) take = Begin(channel, frame.direction());
    if (take == nullptr) return;
    take->last_sample = frame.sample();
    take->ogg->Add(frame.opus(), lost);
  }
  if (take == nullptr) return;
  if (frame.end() != v1::AudioFrame::END_UNSPECIFIED || take->broken ||
      take->ogg->frames() >= kMaxTakeFrames || take->bytes >= kMaxTakeBytes) {
    Write(std::exchange(take, nullptr), true);
  } else if (take->ogg->frames() - take->frames_written >= kFramesPerPage) {
    Write(take, false);
  }
}

std::shared_ptr<Recorder::Take> Recorder::Begin(const Channel& channel,
                                                v1::AudioFrame::Direction direction) {
  const bool received = direction == v1::AudioFrame::RECEIVED;
  if (!health_.ok() || relay_.config().site().recordings().disabled() ||
      !(received || channel.transmission().worth_recording)) {
    return nullptr;
  }
  auto take = std::make_shared<Take>();
  v1::Recording& about = take->about;
  const absl::Time now = relay_.clock().Now();
  about.set_channel(channel.id());
  about.set_direction(direction);
  *about.mutable_start_time() = runtime::ToProto(now);
  if (!received) about.set_talker(channel.transmission().talker);
  about.set_id(RecordingId(relay_.zone(), about, ++begun_));
  take->ogg = std::make_unique<OggOpusWriter>(
      static_cast<int>(std::hash<std::string>()(about.id()) >> 33),
      std::vector<std::string>{
          absl::StrCat("TITLE=", received ? "Received" : "Sent", " on channel ", channel.id()),
          "ARTIST=" + (received ? "radio" : about.talker()),
          "DATE=" + absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", now, absl::UTCTimeZone())});
  return take;
}

void Recorder::Write(const std::shared_ptr<Take>& take, bool last) {
  std::string pages = last ? take->ogg->Finish() : take->ogg->TakePages();
  take->frames_written = take->ogg->frames();
  take->bytes += pages.size();
  if (!health_.ok()) take->broken = true;
  if (last) *take->about.mutable_duration() = runtime::ToProto(take->frames_written * kFrameTime);
  const bool queued = disk_.Submit([this, take, last, pages = std::move(pages)](int) {
    const absl::Status status =
        take->broken ? absl::OkStatus() : archive_.Append(take->about.id(), pages);
    if (!status.ok()) take->broken = true;
    const bool finished = last && archive_.Finish(take->about, !take->broken).ok();
    return [this, take, status, finished] {
      if (!status.ok()) SetHealth(status);
      if (finished) relay_.ReportRecording(take->about);
    };
  });
  if (queued) return;
  take->broken = true;
  SetHealth(absl::ResourceExhaustedError("the disk is too slow"));
}

void Recorder::Tend() {
  next_tending_ = relay_.clock().After(absl::Seconds(1), [this] { Tend(); });
  if (tending_) return;
  tending_ = disk_.Submit([this, limits = relay_.config().site().recordings(),
                           now = relay_.clock().Now(), failing = !health_.ok()](int) {
    archive_.Prune(limits, now);
    const absl::Status room =
        limits.disabled() ? absl::OkStatus() : archive_.CheckRoom(limits, failing);
    return [this, room, failing] {
      tending_ = false;
      // Only a trial shows that a write which has failed meanwhile would now work.
      if (failing || !room.ok()) SetHealth(room);
    };
  });
}

void Recorder::SetHealth(const absl::Status& health) {
  if (health_.ok() && !health.ok())
    runtime::LogError("cannot record", {{"cause", runtime::MessageOf(health)}});
  health_ = health;
  runtime::Gauge("pentone_relay_recording_failing", "Whether transmissions cannot be recorded.")
      .Set(health.ok() ? 0 : 1);
  relay_.SetFault("recording", runtime::MessageOf(health));
}

void Recorder::Read(const std::string& id,
                    const std::function<void(absl::StatusOr<v1::Recording>)>& done) {
  const bool queued = disk_.Submit(
      [this, id, done](int) { return [done, recording = archive_.Read(id)] { done(recording); }; });
  if (!queued) done(absl::UnavailableError("the disk is too slow"));
}

}  // namespace pentone::relay
