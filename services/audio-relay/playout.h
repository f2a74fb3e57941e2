#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "audio/opus.h"
#include "relay.h"

namespace pentone::relay {

// Transmits a code, beeps or speech in real time. Destroying it cuts it off. While speech is being
// prepared it holds the channel, unkeyed.
class Playout final : public Source {
 public:
  // Takes why it failed, or nothing. It runs later, once, and may destroy the playout.
  using Done = std::function<void(const std::string& failure)>;

  Playout(Relay& relay, const v1::RelayCommand::Play& play, Done done);
  ~Playout() override;

 private:
  absl::Status Start(const v1::RelayCommand::Play& play);
  absl::Status Render(const Channel& channel, const v1::RelayCommand::Play& play);
  void ReadRecording(const std::string& id);
  // Null while it is being prepared.
  absl::StatusOr<SharedSpeech> FindSpeech();
  void SendFrame();
  void OnCutOff(v1::FloorUpdate::Reason reason, const std::string& by) override;
  void Finish(const std::string& failure);

  Relay& relay_;
  const std::string channel_;
  Done done_;
  std::optional<audio::FrameEncoder> encoder_;
  // Whole frames, played round and round until `frames_` have gone out.
  std::vector<float> samples_;
  // Without an encoder, it plays one of these two.
  const std::string message_;
  std::shared_ptr<absl::StatusOr<SharedSpeech>> recording_;
  SharedSpeech speech_;
  const absl::Duration asked_at_;
  size_t frames_ = 0;
  size_t next_ = 0;
  runtime::Ticker ticker_;
  runtime::Timer finish_;
};

}  // namespace pentone::relay
