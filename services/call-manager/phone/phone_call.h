#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "calls/call_facts.h"
#include "phone/air_leg.h"
#include "phone/line_leg.h"
#include "phone/supervision.h"

namespace pentone::manager {

// One telephone call, with its line, its radio channels and its limits. A script drives it through
// its set-up. Once it has ended every method does nothing, and neither it nor its script is ever
// destroyed from inside a callback of its own.
class PhoneCall {
 public:
  struct Ending {
    v1::PhoneCall::EndReason reason;
    std::string detail;
    // The message that the telephone party hears first, if any.
    std::string message;
    // The desk and the credential that ended it, if any did.
    v1::Event by;
  };

  // `record` has its id and zone. `review` asks the owner to look at it soon.
  PhoneCall(Context& context, v1::PhoneCall record, std::function<void()> review);

  // A call that rings on its line, or that was connected before a restart.
  void TakeUp();
  // Replaces what drives it. Not from inside the old script.
  void Run(std::shared_ptr<void> script);

  // The telephone side. `then` and `answered` are optional.
  void Dial(const std::string& line, const std::string& number, absl::Duration ring_time,
            std::function<void()> answered, const v1::Event& by = {});
  void Answer();
  void Say(Sounds sounds, std::function<void()> then = nullptr);
  void SoundRinging();
  void Hush();
  void SendKeys(const std::string& keys, std::function<void()> then = nullptr);

  // The radio side. Takes those of the channels that it can have, in place of any that it has; with
  // none, the error says why. A channel of another zone is used as a patch would, with no claim.
  absl::Status TakeChannels(const ChannelIds& channels, v1::Priority priority);
  void KeepOnly(const std::string& channel);
  void ReleaseChannels();
  void Send(Sounds sounds, std::function<void(bool sent)> done);
  void StopSending();
  // The same for beeps, which are left out if the channel stays busy for a moment.
  void Beep(Sounds sounds, std::optional<absl::Duration> delay = std::nullopt);
  // Lets speech pass, as for the tones of dialling.
  void SetOnAir(bool on);

  // Each journals that the telephone party is through: to its radio channels, to the desk that is
  // in `by`, or to an alarm's message.
  void PutThrough(const v1::Event& by = {});
  void ConnectToDesk(const v1::Event& by);
  void ConnectToAlarm();
  void SetState(v1::PhoneCall::State state);
  void SetRadio(const std::string& number);
  void End(const Ending& ending);

  // Returns whether the state is of this call.
  bool OnLineState(const v1::LineState& state);
  void OnRelayLost();

  const v1::PhoneCall& record() const { return record_; }
  const v1::PhonePatch& settings() const;
  v1::Event About(const v1::Event& by = {}) const;
  bool ended() const { return record_.state() == v1::PhoneCall::ENDED; }
  bool holds_line() const { return line_.has_value(); }
  // Its last words are said too.
  bool over() const { return ended() && !line_ && !air_.sending(); }
  // It has a transmitter on for the telephone party.
  bool transmitting() const;

  // A key of the telephone party.
  Signal<char> key;

 private:
  void OpenLine();
  void Connect(const v1::Event& by);
  void SetLimit(absl::Duration left, bool warn);
  void Supervise();
  void ReviewSpeech();
  void OnChannelLost(const std::string& channel, const Holder* by);
  void HangUpIn(absl::Duration delay);
  void Changed();

  Context& context_;
  v1::PhoneCall record_;
  std::function<void()> review_;
  std::optional<LineLeg> line_;
  Subscription line_status_;
  std::function<void()> answered_;
  AirLeg air_;
  std::optional<Supervision> supervision_;
  bool told_on_air_ = false;
  runtime::Timer limit_;
  runtime::Timer warning_;
  runtime::Timer hang_up_;
  std::shared_ptr<void> script_;
};

// The name under which a line's speech asks for a radio channel's floor.
std::string RouteFrom(const std::string& line);

}  // namespace pentone::manager
