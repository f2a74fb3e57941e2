#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "keying/keying.h"
#include "modulator.h"
#include "pentone/v1/audio_relay.pb.h"
#include "receiver.h"
#include "runtime/workers.h"
#include "site/config.h"
#include "sound/audio_device.h"
#include "transmitter.h"

namespace pentone::radio {

// One channel of the gateway: its audio, keying and carrier, and the paths between those and the
// relay. It counts as working for as long as it can receive, so that no other fault loses a call.
class RadioChannel final : public AudioDevice::Listener {
 public:
  // What all the channels of a gateway share.
  struct Gateway {
    runtime::EventLoop& loop;
    runtime::Workers& workers;
    Ports& ports;
    std::string state_folder;
    std::function<void(v1::AudioFrame)> send;
    // A channel's Report() has changed.
    std::function<void()> changed;
  };

  RadioChannel(const Gateway& gateway, const v1::Channel& settings, const site::Config& config);
  ~RadioChannel() override;

  // Takes on new settings without a break. False if they need it to be made anew.
  bool Adjust(const v1::Channel& settings, const site::Config& config);

  void SetLinked(bool linked);
  void Transmit(const v1::AudioFrame& frame);
  // The guard has unkeyed the radio, so the next frame must key it again.
  void OnGuardUnkeyed();
  // Brings Report() up to date.
  void CheckFaults();
  v1::AttachGatewayRequest::Report Report() const;

 private:
  void OnAudio(std::span<const float> samples) override;
  void OnAudioEnded() override { receiver_->End(); }
  void OnFault(const std::string& fault) override;

  void KeepOpening();
  absl::Status Open();
  absl::StatusOr<std::unique_ptr<AudioDevice>> OpenAudio();
  void ApplyLiveSettings();
  bool CanKey() const;
  void Key(bool keyed);
  void OnForcedOff(const std::string& reason) const;

  const Gateway& gateway_;
  v1::Channel settings_;
  const v1::CallSettings calls_;
  // It is one of several receivers.
  bool voted_;
  // Exists while the radio is keyed, so that a gateway that died with its guard knows to unkey it.
  const std::string keyed_marker_;
  std::string audio_fault_;
  std::string fault_;
  bool working_ = false;
  bool linked_ = false;
  runtime::Timer reopen_;
  runtime::Timer check_;
  Modulator modulator_;
  std::unique_ptr<Keying> keying_;
  std::unique_ptr<Carrier> carrier_;
  std::optional<Receiver> receiver_;
  std::unique_ptr<AudioDevice> audio_;
  std::optional<Transmitter> transmitter_;
};

}  // namespace pentone::radio
