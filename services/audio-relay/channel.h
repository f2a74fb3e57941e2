#pragma once

#include <map>
#include <memory>
#include <string>

#include "frame_queue.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/clock.h"
#include "runtime/frame_clock.h"
#include "sample_clock.h"
#include "vote.h"

namespace pentone::relay {

using runtime::kFrameTime;

// What decides which frames are lost, where some must be.
struct Importance {
  v1::Priority priority = v1::PRIORITY_NORMAL;
  // Decides among equals, and is the same for all of a channel's frames.
  uint8_t lot = 0;
};

// Takes frames, and must not block or call back.
class FrameSink {
 public:
  virtual ~FrameSink() = default;
  virtual void Take(const SharedFrame& frame, const Importance& importance) = 0;
};

// A connected gateway.
class Gateway {
 public:
  virtual ~Gateway() = default;
  virtual FrameSink& frames() = 0;
  // The next message to it, for all but frames.
  virtual v1::AttachGatewayResponse& message() = 0;
};

// What transmits on a channel: a talker or a playout.
class Source {
 public:
  virtual ~Source() = default;
  // It no longer has the channel.
  virtual void OnCutOff(v1::FloorUpdate::Reason reason, const std::string& by) = 0;
};

// One channel: forwards packets untouched, and lets one source transmit at a time.
class Channel {
 public:
  // The zone around it.
  class Owner {
   public:
    virtual ~Owner() = default;
    virtual Channel* Find(const std::string& id) = 0;
    virtual void OnStatus(Channel& channel) = 0;
    // A frame as desks get it, in either direction.
    virtual void OnFrame(Channel& channel, const v1::AudioFrame& frame) = 0;
  };
  enum class Listening { kAsDesk, kUnfiltered };
  struct Transmission {
    std::string talker;
    v1::Priority priority = v1::PRIORITY_UNSPECIFIED;
    // It is neither a beep nor a copy of a reception.
    bool worth_recording = false;
  };

  Channel(runtime::Clock& clock, const v1::Channel& settings, Owner& owner);

  // `voted` says that other channels are further receivers for it.
  void Configure(const v1::Channel& settings, bool voted);
  void Arrange(const v1::RelayCommand::Arrange& arrangement);
  void SetManaged(bool managed);

  // Null means that no gateway serves it.
  void SetGateway(Gateway* gateway, bool working, const std::string& fault);
  // A frame from the gateway's receiver.
  void Receive(v1::AudioFrame frame);

  // Gives `source` the transmitter, cutting off any other. The channel must be usable().
  void Begin(Source& source, Transmission transmission);
  // The `opus`, `sample` and `origin` of a frame from the current source. `talker` does not hear
  // itself.
  void Transmit(v1::AudioFrame frame, const FrameSink* talker = nullptr);
  // Does nothing unless `source` is the current one.
  void End(const Source& source, v1::AudioFrame::End end);

  const std::string& id() const { return settings_.id(); }
  const v1::Channel& settings() const { return settings_; }
  const v1::ChannelStatus& status() const { return status_; }
  const Transmission& transmission() const { return transmission_; }
  Gateway* gateway() const { return gateway_; }
  // A transmission would get out.
  bool usable() const;
  bool in_use() const { return source_ != nullptr; }

  std::map<FrameSink*, Listening>& listeners() { return listeners_; }

 private:
  void AwaitCarrierLoss();
  void DropCarrier();
  // A frame of its own receiver, or of a further one.
  void Hear(const SharedFrame& frame);
  void PassVoted(v1::AudioFrame frame);
  void Send(v1::AudioFrame frame, const FrameSink* talker);
  // Those who hear `original` do not get its copy.
  void Deliver(const SharedFrame& frame, Listening to, const Channel* original,
               const FrameSink* except = nullptr);
  // The relay knows no calls, but an emergency's acknowledgement and answer have its priority. So
  // what is received counts as the highest that was transmitted lately, and at least as NORMAL.
  Importance ImportanceOf(const v1::AudioFrame& frame) const;
  // What it is transmitting now may come back.
  bool MayEcho() const;
  bool MayHearItself() const;
  bool carrier() const { return voted_ ? vote_.active() : carrier_ && !muted(); }
  bool muted() const { return mode_ != v1::RECEIVER_MODE_UNSPECIFIED; }
  void CutOff(v1::FloorUpdate::Reason reason, const std::string& by);
  void Update();

  runtime::Clock& clock_;
  v1::Channel settings_;
  Owner& owner_;
  const uint8_t lot_;
  v1::ChannelStatus status_;
  std::map<FrameSink*, Listening> listeners_;

  Gateway* gateway_ = nullptr;
  bool working_ = false;
  std::string fault_;
  bool managed_ = false;

  v1::ReceiverMode mode_ = v1::RECEIVER_MODE_UNSPECIFIED;
  // Of its own receiver.
  bool carrier_ = false;
  absl::Duration received_at_;
  runtime::Timer carrier_timer_;
  bool maybe_echo_ = false;
  uint32_t received_ = 0;
  bool voted_ = false;
  Vote vote_;
  uint32_t passed_ = 0;

  Source* source_ = nullptr;
  Transmission transmission_;
  // The channel that received what is being transmitted, if any did.
  std::string origin_;
  float ctcss_hz_ = 0;
  bool keyed_ = false;
  absl::Duration unkeyed_at_ = -absl::InfiniteDuration();
  uint32_t transmitted_ = 0;
  SampleClock transmit_clock_;
  v1::Priority raised_to_ = v1::PRIORITY_NORMAL;
  absl::Duration raised_until_;
};

}  // namespace pentone::relay
