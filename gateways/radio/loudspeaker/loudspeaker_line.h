#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "audio/resampler.h"
#include "loudspeaker/line_probe.h"
#include "loudspeaker/simulated_line.h"
#include "pentone/v1/audio_relay.pb.h"
#include "sound/audio_device.h"
#include "transmitter.h"

namespace pentone::radio {

// One loudspeaker line: paces the relay's wideband audio, brings it to the output's rate, and mixes
// the probe in. It counts as working for as long as it can play, so that a damaged line still gets
// its messages. Lives on the event loop.
class LoudspeakerLine final : public AudioDevice::Listener {
 public:
  // What all the lines of a gateway share.
  struct Gateway {
    runtime::Clock& clock;
    // Opens an `alsa` or a `pcm` output, for audio at its own rate.
    std::function<absl::StatusOr<std::unique_ptr<AudioDevice>>(const v1::Channel&, Listener&)> open;
    std::function<void(const std::string& point, bool selected)> select;
    // A line's calibration as it was last stored, or nothing.
    std::function<std::string(const std::string& channel)> load;
    // Answers with OnStored().
    std::function<void(const std::string& channel, std::string calibration)> store;
    // A line's Report() has changed.
    std::function<void()> changed;
    // The lines of each amplifier that is shared.
    std::map<std::string, std::set<const LoudspeakerLine*>> amplifiers;
  };

  LoudspeakerLine(Gateway& gateway, const v1::Channel& settings);
  ~LoudspeakerLine() override;

  // Takes on new settings without a break. False if they need it to be made anew.
  bool Adjust(const v1::Channel& settings);

  void Play(const v1::AudioFrame& frame);
  // Drops the programme at once. Probes go on.
  void Silence();
  void Calibrate();
  void OnStored(const absl::Status& status);

  const v1::LoudspeakerSettings& settings() const { return channel_.loudspeaker(); }
  v1::AttachGatewayRequest::Report Report() const;

 private:
  void OnAudio(std::span<const float> samples) override;
  void OnAudioEnded() override {}
  void OnFault(const std::string& fault) override;

  void KeepOpening();
  absl::Status Open();
  absl::Status OpenOutput();
  void StartProbe();
  void Key(bool keyed);
  void PlayFrame(std::span<const float> frame);
  // Takes the programme at the output's rate.
  void Emit(std::span<const float> programme);
  bool probing() const { return probe_ && probe_->sounding(); }
  bool SharesAmplifierNow() const;
  void CheckFaults();

  Gateway& gateway_;
  v1::Channel channel_;
  const int rate_;
  std::string output_fault_;
  std::string store_fault_;
  std::string fault_;
  // The programme's gain while it is turned down for a probe, and on the way there and back.
  float duck_ = 1;
  runtime::Timer reopen_;
  std::optional<audio::Resampler> resampler_;
  std::unique_ptr<AudioDevice> output_;
  // The output, if it is simulated.
  SimulatedLine* model_ = nullptr;
  std::optional<LineProbe> probe_;
  std::optional<Transmitter> transmitter_;
};

}  // namespace pentone::radio
