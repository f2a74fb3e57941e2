#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>

#include "audio_stream.h"
#include "runtime/auth.h"
#include "talk.h"

namespace pentone::relay {

// ExchangeAudio: a desk, or anything else that listens.
class ClientStream final : public AudioStream<v1::ExchangeAudioRequest, v1::ExchangeAudioResponse>,
                           public Observer {
 public:
  ClientStream(Relay& relay, runtime::Caller caller);
  ~ClientStream() override;

  void OnMessage(const v1::ExchangeAudioRequest& request) override;
  void OnInputEnded() override;
  void OnWritable() override;

 private:
  void OnStatus(Channel& channel) override;
  void OnChannelsChanged() override;
  size_t channel_count() const override { return hearing_; }
  // Calls and patches depend on what decoders and other relays hear.
  bool may_be_shed() const override {
    return listening_ == Channel::Listening::kAsDesk && caller_.role != v1::ROLE_SERVICE;
  }
  bool decodes() const override { return listening_ == Channel::Listening::kUnfiltered; }

  void Listen(const v1::ExchangeAudioRequest::Listen& listen);
  void AskToTalk(const v1::TalkRequest& request);
  void Refuse(const v1::TalkRequest& request, v1::FloorUpdate::Reason reason,
              const std::string& message);
  absl::StatusOr<v1::Priority> MayTalk(const v1::TalkRequest& request) const;
  absl::Status Speak(const v1::AudioFrame& frame);
  void Release(const std::string& channel);

  const runtime::Caller caller_;
  Channel::Listening listening_ = Channel::Listening::kAsDesk;
  bool wants_all_ = false;
  std::set<std::string> wanted_;
  size_t hearing_ = 0;
  // Only the latest status of a channel waits for a slow reader.
  std::map<std::string, v1::ChannelStatus> unsent_statuses_;
  // By channel. One that is over stays until the next.
  std::map<std::string, std::unique_ptr<Talk>> talks_;
};

}  // namespace pentone::relay
