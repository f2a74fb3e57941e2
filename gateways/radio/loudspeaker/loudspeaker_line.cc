#include "loudspeaker/loudspeaker_line.h"

#include <algorithm>
#include <array>

#include "fault_text.h"
#include "loudspeaker/calibration.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/status.h"
#include "site/config.h"

namespace pentone::radio {
namespace {

constexpr absl::Duration kLineJitterMargin = absl::Milliseconds(40);
// Empties the resampler.
constexpr absl::Duration kLineTail = absl::Milliseconds(40);
// The line stays on its amplifier for what is still on its way there.
constexpr absl::Duration kSelectedTail = absl::Milliseconds(100);
constexpr float kDuckedGain = 0.5;
constexpr float kDuckingSeconds = 0.04;

int OutputRate(const v1::LoudspeakerSettings& line) {
  if (line.has_alsa()) return line.alsa().rate();
  if (line.has_pcm()) return line.pcm().rate();
  if (!line.has_probe()) return audio::kWidebandRate;
  return line.probe().hz() <= 22'000 ? 48'000 : 96'000;
}

}  // namespace

LoudspeakerLine::LoudspeakerLine(Gateway& gateway, const v1::Channel& settings)
    : gateway_(gateway), channel_(settings), rate_(OutputRate(settings.loudspeaker())) {
  const v1::LoudspeakerSettings& line = settings.loudspeaker();
  if (!line.amplifier().empty()) gateway_.amplifiers[line.amplifier()].insert(this);
  if (line.has_probe()) StartProbe();
  KeepOpening();
}

LoudspeakerLine::~LoudspeakerLine() {
  if (transmitter_) transmitter_->Stop();
  if (!settings().amplifier().empty()) gateway_.amplifiers[settings().amplifier()].erase(this);
}

bool LoudspeakerLine::Adjust(const v1::Channel& settings) {
  const v1::LoudspeakerSettings& line = settings.loudspeaker();
  const v1::LoudspeakerSettings& old = channel_.loudspeaker();
  if (!site::Same(CalibratedSettings(line), CalibratedSettings(old)) ||
      line.select_point() != old.select_point() || line.amplifier() != old.amplifier()) {
    return false;
  }
  channel_ = settings;
  if (model_ != nullptr) model_->SetDamage(line.simulated());
  return true;
}

void LoudspeakerLine::StartProbe() {
  std::optional<double> calibration = ReadCalibration(settings(), gateway_.load(channel_.id()));
  if (!calibration && settings().has_simulated())
    calibration = SimulatedLine::kReturnGain * AmplitudeOf(settings().probe().level());
  probe_.emplace(
      gateway_.clock, channel_.id(), settings().probe(), rate_, calibration,
      LineProbe::Line{.can_play = [this] { return output_ != nullptr && output_->can_play(); },
                      .shared = [this] { return SharesAmplifierNow(); },
                      .playing = [this] { return transmitter_->playing(); },
                      .wake = [this] { transmitter_->Wake(); },
                      .calibrated =
                          [this](double level) {
                            runtime::LogInfo("line calibrated", {{"channel", channel_.id()},
                                                                 {"level", absl::StrCat(level)}});
                            gateway_.store(channel_.id(), WriteCalibration(settings(), level));
                          },
                      .changed = [this] { CheckFaults(); }});
}

void LoudspeakerLine::KeepOpening() {
  const absl::Status status = Open();
  if (!status.ok()) reopen_ = gateway_.clock.After(absl::Seconds(1), [this] { KeepOpening(); });
  OnFault(runtime::MessageOf(status));
}

absl::Status LoudspeakerLine::Open() {
  auto decoder = audio::FrameDecoder::Create(audio::kWidebandRate);
  if (!decoder.ok()) return decoder.status();
  auto resampler = audio::Resampler::Create(audio::kWidebandRate, rate_);
  if (!resampler.ok()) return resampler.status();
  PENTONE_RETURN_IF_ERROR(OpenOutput());

  resampler_ = *std::move(resampler);
  // The jitter margin is also the time that the line's relay has to close.
  const bool selects = !settings().select_point().empty();
  const auto stalled = [this](const std::string&) {
    runtime::LogWarning("the audio stopped without its end", {{"channel", channel_.id()}});
    runtime::Counter("pentone_loudspeaker_stalls_total",
                     "Times that a line's audio stopped without its end.",
                     {{"channel", channel_.id()}})
        .Add();
  };
  transmitter_.emplace(
      gateway_.clock,
      Transmitter::Settings{.lead_time = selects ? kLineJitterMargin : absl::ZeroDuration(),
                            .tail_time = selects ? kSelectedTail : kLineTail,
                            .timeout = absl::InfiniteDuration(),
                            .jitter_margin = kLineJitterMargin},
      *std::move(decoder),
      Transmitter::Output{
          .key = [this](bool keyed) { Key(keyed); },
          .play = [this](std::span<const float> frame, double) { PlayFrame(frame); },
          .forced_off = stalled,
          .lag = [this] { return output_->lag(); },
          .held = [this] { return probing(); }});
  return absl::OkStatus();
}

absl::Status LoudspeakerLine::OpenOutput() {
  if (settings().has_simulated()) {
    auto model = std::make_unique<SimulatedLine>(rate_, *this);
    model->SetDamage(settings().simulated());
    model_ = model.get();
    output_ = std::move(model);
    return absl::OkStatus();
  }
  auto output = gateway_.open(channel_, *this);
  if (!output.ok()) return output.status();
  output_ = *std::move(output);
  return absl::OkStatus();
}

void LoudspeakerLine::Play(const v1::AudioFrame& frame) {
  if (transmitter_) transmitter_->Take(frame);
}

void LoudspeakerLine::Silence() {
  if (!transmitter_ || !transmitter_->playing()) return;
  transmitter_->Stop();
  if (probe_) probe_->Interrupt();
}

void LoudspeakerLine::Calibrate() {
  if (probe_) probe_->Calibrate();
}

void LoudspeakerLine::Key(bool keyed) {
  if (!keyed) {
    if (probe_) probe_->Interrupt();
    Emit(resampler_->Flush());
    duck_ = 1;
  }
  output_->SetKeyed(keyed);
  if (!settings().select_point().empty()) gateway_.select(settings().select_point(), keyed);
}

// Too much gain is clipped before the resampler, where that makes nothing at the probe's frequency.
void LoudspeakerLine::PlayFrame(std::span<const float> frame) {
  const float gain = AmplitudeOf(settings().gain());
  std::array<float, audio::FrameSamples(audio::kWidebandRate)> levelled{};
  std::ranges::transform(frame, levelled.begin(),
                         [gain](float sample) { return std::clamp(gain * sample, -1.0F, 1.0F); });
  Emit(resampler_->Push(levelled));
}

void LoudspeakerLine::Emit(std::span<const float> programme) {
  if (programme.empty()) return;
  const float room = probe_ ? 1 - probe_->amplitude() : 1;
  const float step = (probe_ && probe_->wants_quiet() ? kDuckedGain - 1 : 1 - kDuckedGain) /
                     (kDuckingSeconds * rate_);
  std::vector<float> samples(programme.begin(), programme.end());
  for (float& sample : samples) {
    if (duck_ < 1 || step < 0) duck_ = std::clamp(duck_ + step, kDuckedGain, 1.0F);
    sample = room * std::clamp(duck_ * sample, -1.0F, 1.0F);
  }
  if (probe_) probe_->MixInto(samples);
  output_->Play(samples);
}

bool LoudspeakerLine::SharesAmplifierNow() const {
  const auto lines = gateway_.amplifiers.find(settings().amplifier());
  return lines != gateway_.amplifiers.end() &&
         std::ranges::any_of(lines->second, [this](const LoudspeakerLine* other) {
           return other != this && other->transmitter_ &&
                  (other->transmitter_->keyed() || other->probing());
         });
}

void LoudspeakerLine::OnAudio(std::span<const float> samples) {
  if (probe_) probe_->Hear(samples);
}

void LoudspeakerLine::OnFault(const std::string& fault) {
  output_fault_ = fault;
  CheckFaults();
  gateway_.changed();
}

void LoudspeakerLine::OnStored(const absl::Status& status) {
  store_fault_ = status.ok() ? ""
                             : "the calibration will not outlast a restart: " +
                                   ShortFault(runtime::MessageOf(status), 400);
  CheckFaults();
}

void LoudspeakerLine::CheckFaults() {
  std::string fault;
  for (const std::string& part :
       {ShortFault(output_fault_, 450), probe_ ? probe_->fault() : "", store_fault_}) {
    if (!part.empty()) absl::StrAppend(&fault, fault.empty() ? "" : "; ", part);
  }
  if (std::exchange(fault_, fault) == fault) return;
  if (!fault.empty())
    runtime::LogError("channel fault", {{"channel", channel_.id()}, {"cause", fault}});
  gateway_.changed();
}

v1::AttachGatewayRequest::Report LoudspeakerLine::Report() const {
  v1::AttachGatewayRequest::Report report;
  report.set_channel(channel_.id());
  report.set_working(output_ != nullptr && output_->can_play());
  report.set_fault(fault_);
  return report;
}

}  // namespace pentone::radio
