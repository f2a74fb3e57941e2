#include "sound/file_device.h"

#include <optional>

#include "audio/file_reader.h"
#include "audio/file_writer.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "sound/clip_player.h"

namespace pentone::radio {
namespace {

constexpr absl::Duration kLongestReceived = absl::Minutes(10);
constexpr int64_t kMostSamplesWritten = int64_t{3600} * kRate;

class FileDevice final : public AudioDevice {
 public:
  FileDevice(runtime::Clock& clock, runtime::Workers& workers, const v1::FileAudio& settings,
             std::optional<audio::FileWriter> writer, Listener& listener)
      : clock_(clock),
        workers_(workers),
        settings_(settings),
        writer_(std::move(writer)),
        listener_(listener),
        player_(clock, listener) {}

  void SetKeyed(bool keyed) override {
    if (!keyed && writer_) Check(writer_->Flush());
  }

  void Play(std::span<const float> frame) override {
    if (writer_ && writer_->samples_written() < kMostSamplesWritten) Check(writer_->Write(frame));
  }

  void OnLinked() override {
    if (!settings_.receive().empty() && !std::exchange(started_, true)) Load();
  }

 private:
  void Load() {
    const bool queued =
        workers_.Submit([this, alive = std::weak_ptr(alive_), path = settings_.receive()](int) {
          return [this, alive, clip = audio::LoadMono(path, kRate, kLongestReceived)] {
            if (!alive.expired()) OnLoaded(clip);
          };
        });
    if (!queued) OnLoaded(absl::UnavailableError("too many files are being read"));
  }

  void OnLoaded(const absl::StatusOr<std::vector<float>>& clip) {
    listener_.OnFault(runtime::MessageOf(clip.status()));
    if (!clip.ok()) {
      retry_ = clock_.After(absl::Seconds(1), [this] { Load(); });
      return;
    }
    player_.Play(*clip, runtime::FromProto(settings_.delay()), [this] {
      if (settings_.repeat()) Load();
    });
  }

  void Check(const absl::Status& status) {
    if (!status.ok()) listener_.OnFault(runtime::MessageOf(status));
  }

  runtime::Clock& clock_;
  runtime::Workers& workers_;
  const v1::FileAudio settings_;
  std::optional<audio::FileWriter> writer_;
  Listener& listener_;
  ClipPlayer player_;
  bool started_ = false;
  runtime::Timer retry_;
  std::shared_ptr<int> alive_ = std::make_shared<int>();
};

}  // namespace

absl::StatusOr<std::unique_ptr<AudioDevice>> OpenFiles(runtime::Clock& clock,
                                                       runtime::Workers& workers,
                                                       const v1::FileAudio& settings,
                                                       AudioDevice::Listener& listener) {
  std::optional<audio::FileWriter> writer;
  if (!settings.transmit().empty()) {
    absl::StatusOr<audio::FileWriter> created =
        audio::FileWriter::Create(settings.transmit(), kRate);
    if (!created.ok()) return created.status();
    writer = *std::move(created);
  }
  return std::make_unique<FileDevice>(clock, workers, settings, std::move(writer), listener);
}

}  // namespace pentone::radio
