#include "radio_channel.h"

#include <fcntl.h>
#include <unistd.h>

#include "fault_text.h"
#include "runtime/files.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "site/signalling.h"
#include "sound/alsa_device.h"
#include "sound/file_device.h"
#include "sound/pcm_stream.h"
#include "sound/simulated_radios.h"
#include "sound/usrp_device.h"

namespace pentone::radio {
namespace {

using runtime::FromProto;

// The relay's own time-out comes first, since only it can tell the talker why.
constexpr absl::Duration kTimeoutMargin = absl::Milliseconds(500);

bool IsVoted(const v1::Channel& channel, const site::Config& config) {
  return !channel.receiver_for().empty() || !config.ReceiversFor(channel.id()).empty();
}

v1::RadioSettings WithoutLiveSettings(v1::RadioSettings radio) {
  radio.clear_receive_gain();
  radio.clear_transmit_gain();
  radio.clear_transmit_ctcss();
  radio.clear_ctcss_level();
  radio.clear_tunnel();
  return radio;
}

}  // namespace

RadioChannel::RadioChannel(const Gateway& gateway, const v1::Channel& settings,
                           const site::Config& config)
    : gateway_(gateway),
      settings_(settings),
      calls_(config.calls()),
      voted_(IsVoted(settings, config)),
      keyed_marker_(gateway.state_folder + "/keyed-" + settings.id()),
      keying_(MakeKeying(gateway.ports, settings.radio().keying(), [this] { CheckFaults(); })) {
  KeepOpening();
}

RadioChannel::~RadioChannel() {
  transmitter_.reset();
  audio_.reset();
  if (receiver_) receiver_->End();
}

bool RadioChannel::Adjust(const v1::Channel& settings, const site::Config& config) {
  const bool fits =
      site::Same(WithoutLiveSettings(settings.radio()), WithoutLiveSettings(settings_.radio())) &&
      site::Same(settings.transmit_timeout(), settings_.transmit_timeout()) &&
      site::CanTransmit(settings) == site::CanTransmit(settings_) &&
      (!settings.radio().has_simulated() ||
       (site::Same(settings.tones(), settings_.tones()) && site::Same(config.calls(), calls_)));
  if (!fits) return false;
  settings_ = settings;
  voted_ = IsVoted(settings, config);
  ApplyLiveSettings();
  return true;
}

void RadioChannel::ApplyLiveSettings() {
  const v1::RadioSettings& radio = settings_.radio();
  modulator_.Adjust({radio.transmit_gain(), radio.transmit_ctcss(), radio.ctcss_level()});
  if (audio_) audio_->SetJitter(FromProto(radio.jitter()));
  if (receiver_) receiver_->Adjust({radio.receive_gain(), voted_});
  const auto tones = site::DecoderSettingsOf(settings_.tones());
  if (audio_ && tones.ok() && tones->five_tone) audio_->SetToneLength(tones->five_tone->duration);
}

void RadioChannel::KeepOpening() {
  const absl::Status status = Open();
  if (!status.ok()) reopen_ = gateway_.loop.After(absl::Seconds(1), [this] { KeepOpening(); });
  audio_fault_ = runtime::MessageOf(status);
  CheckFaults();
}

absl::Status RadioChannel::Open() {
  auto encoder = audio::FrameEncoder::Create(kRate);
  if (!encoder.ok()) return encoder.status();
  auto decoder = audio::FrameDecoder::Create(kRate);
  if (!decoder.ok()) return decoder.status();
  if (carrier_ == nullptr) {
    auto carrier = MakeCarrier(gateway_.ports, settings_.radio(), [this] { CheckFaults(); });
    if (!carrier.ok()) return carrier.status();
    carrier_ = *std::move(carrier);
  }
  auto audio = OpenAudio();
  if (!audio.ok()) return audio.status();

  audio_ = *std::move(audio);
  receiver_.emplace(gateway_.loop, *carrier_, *std::move(encoder), [this](v1::AudioFrame frame) {
    frame.set_channel(settings_.id());
    gateway_.send(std::move(frame));
  });
  const absl::Duration lead = FromProto(settings_.radio().lead_time());
  const absl::Duration tail = FromProto(settings_.radio().tail_time());
  transmitter_.emplace(
      gateway_.loop,
      Transmitter::Settings{lead, tail,
                            lead + FromProto(settings_.transmit_timeout()) + tail + kTimeoutMargin,
                            FromProto(settings_.radio().jitter())},
      *std::move(decoder),
      Transmitter::Output{
          .key = [this](bool keyed) { Key(keyed); },
          .play = [this](std::span<const float> frame,
                         double ctcss_hz) { audio_->Play(modulator_.Shape(frame, ctcss_hz)); },
          .forced_off = [this](const std::string& reason) { OnForcedOff(reason); },
          .ready = [this] { return keying_->ready(); },
          .lag = [this] { return audio_->lag(); }});
  ApplyLiveSettings();
  if (access(keyed_marker_.c_str(), F_OK) == 0) {
    OnForcedOff("restarted");
    Key(false);
  }
  if (linked_) audio_->OnLinked();
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<AudioDevice>> RadioChannel::OpenAudio() {
  const v1::RadioSettings& radio = settings_.radio();
  switch (radio.audio_case()) {
    case v1::RadioSettings::kUsrp:
      return OpenUsrp(gateway_.loop, *gateway_.ports.guard, settings_, *this);
    case v1::RadioSettings::kAlsa:
      return OpenAlsa(gateway_.loop, radio.alsa(), kRate, *this);
    case v1::RadioSettings::kPcm:
      return radio.pcm().listen().empty()
                 ? OpenPcmPipes(gateway_.loop, radio.pcm(), kRate, *this)
                 : OpenPcmUdp(gateway_.loop, settings_.id(), radio.pcm(), kRate, *this);
    case v1::RadioSettings::kFile:
      return OpenFiles(gateway_.loop, gateway_.workers, radio.file(), *this);
    case v1::RadioSettings::kSimulated:
      return OpenSimulatedRadios(gateway_.loop, gateway_.workers, settings_, calls_, *this);
    default:
      return absl::FailedPreconditionError(
          "this radio-gateway is too old for the channel's back end");
  }
}

void RadioChannel::OnAudio(std::span<const float> samples) {
  settings_.simplex() && transmitter_->keyed() ? receiver_->End() : receiver_->Push(samples);
}

bool RadioChannel::CanKey() const {
  return site::CanTransmit(settings_) && audio_->can_play() && !keying_->broken();
}

void RadioChannel::Transmit(const v1::AudioFrame& frame) {
  if (!transmitter_) return;
  transmitter_->Take(frame);
  if (!CanKey()) transmitter_->Abandon();
}

void RadioChannel::Key(bool keyed) {
  if (keyed)
    runtime::Descriptor(open(keyed_marker_.c_str(), O_CREAT | O_WRONLY | O_CLOEXEC, 0600)).valid();
  if (keyed && settings_.simplex()) receiver_->End();
  audio_->SetKeyed(keyed);
  keying_->Set(keyed);
  if (!keyed) unlink(keyed_marker_.c_str());
  runtime::Gauge("pentone_radio_keyed", "Whether the transmitter is on.",
                 {{"channel", settings_.id()}})
      .Set(keyed ? 1 : 0);
}

void RadioChannel::OnGuardUnkeyed() {
  if (!transmitter_ || !transmitter_->keyed()) return;
  transmitter_->Stop();
  OnForcedOff("frozen");
}

void RadioChannel::OnForcedOff(const std::string& reason) const {
  runtime::LogWarning("unkeyed by the gateway", {{"channel", settings_.id()}, {"reason", reason}});
  runtime::Counter("pentone_radio_forced_off_total", "Transmissions that the gateway ended.",
                   {{"channel", settings_.id()}, {"reason", reason}})
      .Add();
}

// The device may be in the middle of a call from the transmitter, which is not to be stopped there.
void RadioChannel::OnFault(const std::string& fault) {
  audio_fault_ = fault;
  check_ = gateway_.loop.After(absl::ZeroDuration(), [this] { CheckFaults(); });
}

void RadioChannel::CheckFaults() {
  if (transmitter_ && !CanKey()) {
    if (transmitter_->keyed()) OnForcedOff("fault");
    transmitter_->Abandon();
  }
  std::string fault;
  for (const std::string& part :
       {keying_->fault(), audio_fault_, carrier_ ? carrier_->fault() : "",
        site::CanTransmit(settings_) ? gateway_.ports.guard->fault() : ""}) {
    if (!part.empty()) absl::StrAppend(&fault, fault.empty() ? "" : "; ", ShortFault(part, 450));
  }
  const bool working = audio_ != nullptr && audio_->can_receive();
  if (fault == fault_ && working == working_) return;
  if (!fault.empty() && fault != fault_)
    runtime::LogError("channel fault", {{"channel", settings_.id()}, {"cause", fault}});
  fault_ = fault;
  working_ = working;
  gateway_.changed();
}

void RadioChannel::SetLinked(bool linked) {
  linked_ = linked;
  if (audio_ == nullptr) return;
  linked ? audio_->OnLinked() : transmitter_->Stop();
}

v1::AttachGatewayRequest::Report RadioChannel::Report() const {
  v1::AttachGatewayRequest::Report report;
  report.set_channel(settings_.id());
  report.set_working(working_);
  report.set_fault(fault_);
  return report;
}

}  // namespace pentone::radio
