#include "sound/alsa_pcm.h"

#include <alsa/asoundlib.h>

#include "absl/strings/str_cat.h"
#include "audio/opus.h"

namespace pentone::radio {
namespace {

constexpr int kCardPatienceMs = 1000;

void IgnoreAlsaMessage(const char*, int, const char*, int, const char*, ...) {}

absl::Status CardError(const std::string& what, int error) {
  return absl::UnavailableError(absl::StrCat(what, ": ", snd_strerror(error)));
}

int SetUpCard(snd_pcm_t* pcm, const v1::AlsaAudio& settings) {
  snd_pcm_hw_params_t* card = nullptr;
  snd_pcm_hw_params_alloca(&card);
  unsigned period_us = 20'000;
  unsigned buffer_us = 500'000;
  int error = snd_pcm_hw_params_any(pcm, card);
  if (error >= 0) error = snd_pcm_hw_params_set_access(pcm, card, SND_PCM_ACCESS_RW_INTERLEAVED);
  if (error >= 0) error = snd_pcm_hw_params_set_format(pcm, card, SND_PCM_FORMAT_S16_LE);
  if (error >= 0) error = snd_pcm_hw_params_set_channels(pcm, card, settings.channels());
  if (error >= 0) error = snd_pcm_hw_params_set_rate(pcm, card, settings.rate(), 0);
  if (error >= 0) error = snd_pcm_hw_params_set_period_time_near(pcm, card, &period_us, nullptr);
  if (error >= 0) error = snd_pcm_hw_params_set_buffer_time_near(pcm, card, &buffer_us, nullptr);
  return error < 0 ? error : snd_pcm_hw_params(pcm, card);
}

}  // namespace

absl::StatusOr<AlsaPcm> AlsaPcm::Open(const v1::AlsaAudio& settings, Direction direction) {
  // ALSA would write to standard error, among the JSON logs.
  [[maybe_unused]] static const int kSilenced = snd_lib_error_set_handler(IgnoreAlsaMessage);
  const bool capture = direction == Direction::kCapture;
  const std::string& device = capture ? settings.capture() : settings.playback();
  const std::string name = absl::StrCat(capture ? "alsa.capture " : "alsa.playback ", device);
  snd_pcm_t* pcm = nullptr;
  int error =
      snd_pcm_open(&pcm, device.c_str(), capture ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK,
                   SND_PCM_NONBLOCK);
  if (error < 0) return CardError(name, error);
  Handle handle(pcm, snd_pcm_close);
  error = SetUpCard(pcm, settings);
  if (error < 0) {
    return CardError(absl::StrCat(name, " with 16 bits, ", settings.rate(), " Hz and ",
                                  settings.channels(), " channels"),
                     error);
  }
  return AlsaPcm(std::move(handle), name, settings);
}

AlsaPcm::AlsaPcm(Handle handle, std::string name, const v1::AlsaAudio& settings)
    : handle_(std::move(handle)),
      name_(std::move(name)),
      layout_{v1::PcmAudio::S16LE, settings.channels(), settings.channel()},
      rate_(settings.rate()) {}

// Waits for a card that is not ready, and starts one again that has overrun or run dry.
absl::Status AlsaPcm::Recover(int error) {
  if (error == -EAGAIN) {
    error = snd_pcm_wait(handle_.get(), kCardPatienceMs);
    if (error == 0) error = -ETIMEDOUT;
  }
  if (error == -EPIPE) error = snd_pcm_prepare(handle_.get());
  return error < 0 ? CardError(name_, error) : absl::OkStatus();
}

absl::StatusOr<std::vector<float>> AlsaPcm::Read() {
  const size_t most = audio::FrameSamples(rate_);
  std::string bytes(most * layout_.stride(), '\0');
  const snd_pcm_sframes_t count = snd_pcm_readi(handle_.get(), bytes.data(), most);
  if (count <= 0) {
    if (absl::Status status = Recover(count == 0 ? -EAGAIN : count); !status.ok()) return status;
  }
  bytes.resize(std::max<snd_pcm_sframes_t>(count, 0) * layout_.stride());
  return layout_.Read(bytes);
}

absl::Status AlsaPcm::Write(std::span<const float> samples) {
  const std::string bytes = layout_.Write(samples);
  for (size_t done = 0; done < samples.size();) {
    const snd_pcm_sframes_t count =
        snd_pcm_writei(handle_.get(), &bytes[done * layout_.stride()], samples.size() - done);
    if (count > 0) {
      done += count;
    } else if (absl::Status status = Recover(count == 0 ? -EAGAIN : count); !status.ok()) {
      return status;
    }
  }
  return absl::OkStatus();
}

std::optional<absl::Duration> AlsaPcm::Queued() {
  snd_pcm_sframes_t count = 0;
  if (snd_pcm_delay(handle_.get(), &count) < 0 ||
      snd_pcm_state(handle_.get()) != SND_PCM_STATE_RUNNING) {
    return std::nullopt;
  }
  return absl::Seconds(count) / rate_;
}

absl::Status AlsaPcm::Rewind() {
  snd_pcm_drop(handle_.get());
  const int error = snd_pcm_prepare(handle_.get());
  return error < 0 ? CardError(name_, error) : absl::OkStatus();
}

}  // namespace pentone::radio
