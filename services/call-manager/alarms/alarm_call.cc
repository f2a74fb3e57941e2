#include "alarms/alarm_call.h"

#include "runtime/proto_time.h"
#include "site/telephone.h"

namespace pentone::manager {

// For the keys, where the listener is not connected to the radio.
constexpr absl::Duration kTimeToAcknowledge = absl::Seconds(5);
// A gateway that never says that the keys are sent must not hold the cycle up.
constexpr absl::Duration kTimeToSendKeys = absl::Seconds(15);

AlarmCall::AlarmCall(Context& context, AlarmBook& book, PhoneCall& call, const v1::Alarm& alarm,
                     const std::string& line, std::string memo)
    : context_(context),
      book_(book),
      call_(call),
      alarm_(alarm),
      plan_(book.PlanOf(alarm)),
      memo_(std::move(memo)),
      listening_(call.key.Subscribe([this](char key) { OnKey(key); })) {
  call.Dial(line, alarm.number(), runtime::FromProto(plan_.ring_time()), [this] { OnAnswered(); });
}

void AlarmCall::OnAnswered() {
  if (listening_ == nullptr) return;
  call_.ConnectToAlarm();
  repeating_ = context_.After(plan_.message_time(), [] {});
  SayMessage();
}

// With the beeps, a missing message is not silence.
void AlarmCall::SayMessage() {
  call_.Say({WarningBeeps(), MessageSound(alarm_.message())}, [this] { SayMemo(); });
}

void AlarmCall::SayMemo() {
  memo_.empty() ? SendCode() : call_.Say({RecordingSound(memo_)}, [this] { SendCode(); });
}

void AlarmCall::SendCode() {
  if (!plan_.send_code() || alarm_.code().empty()) return Pause();
  next_ = context_.clock.After(kTimeToSendKeys, [this] { Pause(); });
  call_.SendKeys(site::KeysOf(alarm_.code()), [this] {
    if (next_.pending() && listening_ != nullptr) Pause();
  });
}

void AlarmCall::Pause() {
  next_ = context_.clock.After(absl::Seconds(1),
                               [this] { repeating_.pending() ? SayMessage() : Invite(); });
}

void AlarmCall::Invite() {
  ChannelIds channels;
  *channels.Add() = alarm_.channel();
  const absl::Duration talk_time = runtime::FromProto(plan_.talk_time());
  // An emergency call may have the channel, and then the next number is called sooner.
  if (talk_time == absl::ZeroDuration() || !call_.TakeChannels(channels, v1::PRIORITY_URGENT).ok())
    return EndIn(kTimeToAcknowledge);
  call_.Say({MessageSound(plan_.invitation())}, [this, talk_time] {
    call_.PutThrough();
    EndIn(talk_time);
  });
}

void AlarmCall::EndIn(absl::Duration time) {
  next_ = context_.clock.After(time, [this] { call_.End({v1::PhoneCall::ALARM_DONE}); });
}

void AlarmCall::OnKey(char key) {
  const std::string& wanted = plan_.acknowledge_keys();
  keys_ += key;
  if (keys_.size() > wanted.size()) keys_.erase(0, 1);
  if (keys_ != wanted) return;
  listening_ = nullptr;
  book_.Acknowledge(alarm_.id(), "telephone " + alarm_.number(), call_.About()).IgnoreError();
  call_.Say({Beeps(3)});
  EndIn(absl::Milliseconds(1200));
}

}  // namespace pentone::manager
