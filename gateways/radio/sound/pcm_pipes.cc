#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <climits>

#include "runtime/files.h"
#include "runtime/status.h"
#include "sound/pcm_stream.h"

namespace pentone::radio {
namespace {

constexpr int kTicksPerSecond = 50;

// One end of a named pipe that never blocks.
struct NamedPipe {
  // Opens it unless it is open and still there.
  absl::Status Reopen() {
    struct stat named {};
    struct stat opened {};
    if (stat(path.c_str(), &named) != 0 &&
        (mkfifo(path.c_str(), 0660) != 0 || stat(path.c_str(), &named) != 0)) {
      return runtime::SystemError(path);
    }
    if (!S_ISFIFO(named.st_mode)) return absl::InvalidArgumentError(path + " is not a named pipe");
    if (fstat(end.get(), &opened) == 0 && opened.st_ino == named.st_ino) return absl::OkStatus();
    end = runtime::Descriptor(open(path.c_str(), mode | O_NONBLOCK | O_CLOEXEC));
    if (end.valid()) {
      if (fcntl(end.get(), F_GETPIPE_SZ) < least_bytes) fcntl(end.get(), F_SETPIPE_SZ, least_bytes);
      return absl::OkStatus();
    }
    return errno == ENXIO ? absl::UnavailableError("no program reads " + path)
                          : runtime::SystemError(path);
  }

  const std::string path;
  const int mode;
  // What it must hold between two ticks, with a margin.
  const int least_bytes;
  runtime::Descriptor end{-1};
  std::string fault;
};

class PcmPipeDevice final : public AudioDevice {
 public:
  PcmPipeDevice(runtime::Clock& clock, const v1::PcmAudio& settings,
                std::unique_ptr<PcmStream> stream, Listener& listener)
      : stream_(std::move(stream)),
        listener_(listener),
        bytes_per_second_(settings.rate() * stream_->stride()),
        in_{settings.receive_pipe(), O_RDONLY, static_cast<int>(bytes_per_second_ / 8)},
        out_{settings.transmit_pipe(), O_WRONLY, in_.least_bytes},
        ticker_(clock, kFrameTime, [this] { Tick(); }) {
    ticker_.Start();
  }

  void SetKeyed(bool keyed) override {
    if (!keyed) Write(stream_->Flush());
  }

  void Play(std::span<const float> frame) override { Write(stream_->Encode(frame)); }

  bool can_receive() const override { return in_.fault.empty(); }
  bool can_play() const override { return out_.end.valid(); }

 private:
  void Tick() {
    if (ticks_++ % kTicksPerSecond == 0) {
      const absl::Status reading = in_.path.empty() ? absl::OkStatus() : in_.Reopen();
      if (!reading.ok()) SetFault(in_, runtime::MessageOf(reading));
      if (!out_.path.empty() && !std::exchange(full_, false))
        SetFault(out_, runtime::MessageOf(out_.Reopen()));
    }
    if (in_.end.valid()) Read();
  }

  // A writer that is faster than a radio, such as `cat`, is held to about real time.
  void Read() {
    allowance_ = std::min(allowance_ + bytes_per_second_ * 21 / 1000, bytes_per_second_ / 2);
    const size_t had = partial_.size();
    partial_.resize(had + allowance_);
    const ssize_t count = read(in_.end.get(), &partial_[had], allowance_);
    // With no writer, the next one starts at a whole sample.
    partial_.resize(count == 0 ? 0 : had + std::max<ssize_t>(count, 0));
    ticks_alone_ = count == 0 ? ticks_alone_ + 1 : 0;
    if (ticks_alone_ == kTicksPerSecond) SetFault(in_, "no program writes to " + in_.path);
    if (count != 0) SetFault(in_, "");
    if (count <= 0) return;
    allowance_ -= count;
    stream_->Receive(partial_);
    partial_.erase(0, partial_.size() - partial_.size() % stream_->stride());
  }

  // Up to PIPE_BUF goes in whole or not at all, so a full pipe never splits a sample.
  void Write(std::string_view bytes) {
    const size_t most = PIPE_BUF - PIPE_BUF % stream_->stride();
    for (size_t at = 0; at < bytes.size() && out_.end.valid(); at += most) {
      if (write(out_.end.get(), &bytes[at], std::min(most, bytes.size() - at)) >= 0) continue;
      full_ = errno == EAGAIN;
      if (!full_) out_.end = runtime::Descriptor();
      return SetFault(
          out_, (full_ ? "the reader does not keep up with " : "no program reads ") + out_.path);
    }
  }

  void SetFault(NamedPipe& pipe, const std::string& fault) {
    if (std::exchange(pipe.fault, fault) != fault)
      listener_.OnFault(in_.fault.empty() ? out_.fault : in_.fault);
  }

  const std::unique_ptr<PcmStream> stream_;
  Listener& listener_;
  const size_t bytes_per_second_;
  NamedPipe in_;
  NamedPipe out_;
  size_t allowance_ = 0;
  std::string partial_;
  int64_t ticks_ = 0;
  int64_t ticks_alone_ = 0;
  bool full_ = false;
  runtime::Ticker ticker_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<AudioDevice>> OpenPcmPipes(runtime::Clock& clock,
                                                          const v1::PcmAudio& settings, int rate,
                                                          AudioDevice::Listener& listener) {
  auto stream = PcmStream::Create(clock, settings, rate, listener);
  if (!stream.ok()) return stream.status();
  return std::make_unique<PcmPipeDevice>(clock, settings, *std::move(stream), listener);
}

}  // namespace pentone::radio
