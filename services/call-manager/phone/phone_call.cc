#include "phone/phone_call.h"

#include <algorithm>

#include "runtime/proto_time.h"
#include "site/messages.h"
#include "site/telephone.h"

namespace pentone::manager {
namespace {

using runtime::FromProto;

constexpr absl::Duration kBeepPatience = absl::Seconds(5);

std::string NameOf(const v1::PhoneCall& call) {
  if (!call.alarm().empty()) return "alarm call to " + call.number();
  if (call.number().empty()) return "telephone call";
  return (call.incoming() ? "telephone call from " : "telephone call to ") + call.number();
}

std::string SpeedDialName(const v1::Site& site, const std::string& number) {
  for (const v1::SpeedDial& stored : site.speed_dials()) {
    if (site::ParseNumber(stored.number()).value_or("?") == number) return stored.name();
  }
  return "";
}

}  // namespace

std::string RouteFrom(const std::string& line) { return "telephone " + line; }

PhoneCall::PhoneCall(Context& context, v1::PhoneCall record, std::function<void()> review)
    : context_(context),
      record_(std::move(record)),
      review_(std::move(review)),
      air_(context, {.lost = std::bind_front(&PhoneCall::OnChannelLost, this), .status = review_}) {
  Changed();
}

const v1::PhonePatch& PhoneCall::settings() const {
  const auto* patch = site::FindById(context_.config.site().phone_patches(), record_.phone_patch());
  return patch != nullptr ? *patch : site::DefaultPhonePatch();
}

void PhoneCall::OpenLine() {
  const std::string name = SpeedDialName(context_.config.site(), record_.number());
  if (!name.empty()) record_.set_name(name);
  line_.emplace(
      context_, record_.line(), record_.line_call(),
      LineLeg::Callbacks{.answered =
                             [this] {
                               if (answered_) std::exchange(answered_, nullptr)();
                             },
                         .failed =
                             [this](v1::PhoneCall::EndReason reason, const std::string& detail) {
                               ended() ? HangUpIn(absl::ZeroDuration()) : End({reason, detail});
                             }});
  line_status_ = line_->channel().status_changed.Subscribe([this] { ReviewSpeech(); });
}

void PhoneCall::TakeUp() {
  if (record_.line().empty()) return End({v1::PhoneCall::RESTARTED});
  OpenLine();
  const bool ringing = record_.state() == v1::PhoneCall::RINGING;
  line_->Expect(ringing ? v1::LineState::RINGING : v1::LineState::CONNECTED);
  if (ringing) return;
  if (record_.state() != v1::PhoneCall::CONNECTED || !record_.alarm().empty()) {
    return End({v1::PhoneCall::RESTARTED});
  }
  if (!record_.on_air()) return;
  for (const std::string& id : record_.channels()) {
    if (!context_.IsMine(id)) continue;
    if (!context_.channel(id).session.WouldGrant(record_.priority()))
      return End({v1::PhoneCall::RESTARTED});
    air_.Take(id, record_.priority(), NameOf(record_));
  }
  line_->SetSwitching(settings().switching());
  Supervise();
}

void PhoneCall::Run(std::shared_ptr<void> script) {
  if (ended()) return;
  script_ = std::move(script);
}

void PhoneCall::Dial(const std::string& line, const std::string& number, absl::Duration ring_time,
                     std::function<void()> answered, const v1::Event& by) {
  if (ended()) return;
  record_.set_line(line);
  record_.set_number(number);
  record_.set_line_call(record_.id());
  answered_ = std::move(answered);
  OpenLine();
  SetState(v1::PhoneCall::DIALLING);
  context_.Record(v1::Event::PHONE_CALL_PLACED, About(by));
  line_->Dial(number, ring_time);
}

void PhoneCall::Answer() {
  if (!ended()) line_->Answer();
}

void PhoneCall::Say(Sounds sounds, std::function<void()> then) {
  if (!ended()) line_->Say(std::move(sounds), About(), std::move(then));
}

void PhoneCall::SoundRinging() {
  if (!ended()) line_->SoundRinging();
}

void PhoneCall::Hush() {
  if (!ended()) line_->Hush();
}

void PhoneCall::SendKeys(const std::string& keys, std::function<void()> then) {
  if (!ended()) line_->SendKeys(keys, std::move(then));
}

absl::Status PhoneCall::TakeChannels(const ChannelIds& channels, v1::Priority priority) {
  if (ended()) return absl::FailedPreconditionError("the call has ended");
  const std::vector<std::string> held = air_.channels();
  ChannelIds free;
  absl::Status refusal;
  for (const std::string& id : channels) {
    const bool claims = context_.IsMine(id) && std::ranges::count(held, id) == 0;
    const absl::Status status =
        claims ? AirLeg::CheckFree(context_.channel(id), priority) : absl::OkStatus();
    if (status.ok()) *free.Add() = id;
    refusal.Update(status);
  }
  if (free.empty()) return refusal;
  ReleaseChannels();
  *record_.mutable_channels() = free;
  record_.set_priority(priority);
  for (const std::string& id : free) {
    if (context_.IsMine(id)) air_.Take(id, priority, NameOf(record_));
  }
  // A caller who never gets through must not hold them for ever either.
  if (record_.alarm().empty()) SetLimit(FromProto(settings().limits().max_duration()), false);
  return absl::OkStatus();
}

void PhoneCall::KeepOnly(const std::string& channel) {
  if (ended()) return;
  air_.StopSending();
  for (const std::string& id : air_.channels()) {
    if (id != channel) air_.Release(id);
  }
  record_.clear_channels();
  record_.add_channels(channel);
  Changed();
}

void PhoneCall::ReleaseChannels() {
  if (ended()) return;
  SetOnAir(false);
  air_.StopSending();
  air_.ReleaseAll();
  record_.clear_channels();
  record_.clear_expire_time();
  limit_.Cancel();
  warning_.Cancel();
}

void PhoneCall::OnChannelLost(const std::string& channel, const Holder* by) {
  auto& channels = *record_.mutable_channels();
  if (channels.size() > 1) {
    channels.erase(std::ranges::find(channels, channel));
    return Changed();
  }
  if (by == nullptr) return End({v1::PhoneCall::NO_LINK, "channel " + channel + " has no link"});
  const bool emergency = by->priority == v1::PRIORITY_EMERGENCY;
  End({v1::PhoneCall::PREEMPTED, by->name,
       emergency ? site::kEmergencyCallMessage : site::kPriorityCallMessage});
}

void PhoneCall::Send(Sounds sounds, std::function<void(bool)> done) {
  if (ended()) return;
  air_.Send({.sounds = std::move(sounds), .priority = record_.priority(), .about = About()},
            std::move(done));
}

void PhoneCall::StopSending() {
  if (!ended()) air_.StopSending();
}

void PhoneCall::Beep(Sounds sounds, std::optional<absl::Duration> delay) {
  if (ended()) return;
  air_.Send({.sounds = std::move(sounds),
             .priority = record_.priority(),
             .limit = kBeepPatience + delay.value_or(absl::ZeroDuration()),
             .delay = delay},
            nullptr);
}

void PhoneCall::SetOnAir(bool on) {
  if (ended()) return;
  supervision_.reset();
  air_.Hold(false);
  if (on != record_.on_air())
    line_->SetSwitching(on ? settings().switching() : v1::SWITCHING_DUPLEX);
  record_.set_on_air(on);
  Changed();
}

void PhoneCall::PutThrough(const v1::Event& by) {
  if (ended()) return;
  record_.clear_desk();
  SetOnAir(true);
  Connect(by);
  const absl::Duration most = FromProto(settings().limits().max_duration());
  if (!record_.has_expire_time() && most > absl::ZeroDuration() && record_.alarm().empty())
    *record_.mutable_expire_time() = runtime::ToProto(context_.clock.Now() + most);
  Supervise();
  const std::string& message = record_.incoming() && settings().has_caller_message()
                                   ? settings().caller_message()
                                   : settings().on_air_message();
  if (!std::exchange(told_on_air_, true) && !message.empty()) Say({MessageSound(message)});
}

void PhoneCall::ConnectToDesk(const v1::Event& by) {
  if (ended()) return;
  ReleaseChannels();
  record_.set_desk(by.desk());
  Connect(by);
}

void PhoneCall::ConnectToAlarm() {
  if (!ended()) Connect({});
}

void PhoneCall::Connect(const v1::Event& by) {
  line_->Hush();
  line_->Answer();
  if (!record_.has_answer_time()) *record_.mutable_answer_time() = context_.Now();
  SetState(v1::PhoneCall::CONNECTED);
  context_.Record(v1::Event::PHONE_CALL_CONNECTED, About(by));
}

void PhoneCall::SetLimit(absl::Duration left, bool warn) {
  limit_.Cancel();
  warning_.Cancel();
  if (left == absl::ZeroDuration()) return;
  limit_ = context_.clock.After(left, [this] { End({v1::PhoneCall::MAX_DURATION}); });
  const absl::Duration notice = FromProto(settings().limits().warning());
  if (!warn || notice == absl::ZeroDuration() || notice >= left) return;
  warning_ = context_.clock.After(left - notice, [this] {
    if (!record_.on_air()) return;
    Say({WarningBeeps()});
    Beep({WarningBeeps()});
  });
}

// An alarm's call has its own time, and whoever is hurt may be slow to speak.
void PhoneCall::Supervise() {
  const v1::PhoneLimits limits = record_.alarm().empty() ? settings().limits() : v1::PhoneLimits();
  const absl::Duration left = FromProto(record_.expire_time()) - context_.clock.Now();
  // The time of day may have jumped while the process was down.
  SetLimit(record_.has_expire_time()
               ? std::min(std::max(left, absl::Milliseconds(1)), FromProto(limits.max_duration()))
               : absl::ZeroDuration(),
           true);
  supervision_.emplace(
      context_, limits, settings().switching() == v1::SWITCHING_DUPLEX,
      Supervision::Callbacks{.end = [this](v1::PhoneCall::EndReason reason) { End({reason}); },
                             .lull = [this] { ReviewSpeech(); }});
  ReviewSpeech();
}

void PhoneCall::ReviewSpeech() {
  if (!supervision_) return;
  const Channel& line = line_->channel();
  const Holder* talker = line.transmitter.holder();
  supervision_->Note(line.status().carrier(),
                     talker != nullptr && talker->speech && !line_->state().quiet());
  air_.Hold(settings().switching() == v1::SWITCHING_DUPLEX && supervision_->lively());
}

bool PhoneCall::transmitting() const {
  return std::ranges::any_of(air_.channels(), [&](const std::string& id) {
    const Holder* talker = context_.channel(id).transmitter.holder();
    return talker != nullptr &&
           (talker->name == RouteFrom(record_.line()) || talker->name == "telephone");
  });
}

void PhoneCall::SetState(v1::PhoneCall::State state) {
  if (ended()) return;
  record_.set_state(state);
  Changed();
}

void PhoneCall::SetRadio(const std::string& number) {
  if (ended()) return;
  record_.set_radio(number);
  Changed();
}

void PhoneCall::End(const Ending& ending) {
  if (ended()) return;
  const bool radio_knows = record_.on_air() || record_.state() == v1::PhoneCall::ENTERING;
  const bool got_through = record_.has_answer_time();
  SetOnAir(false);
  air_.StopSending();
  if (radio_knows && ending.reason != v1::PhoneCall::PREEMPTED)
    Beep({got_through ? Beeps(2) : BusyTone()});
  air_.ReleaseAll();
  limit_.Cancel();
  warning_.Cancel();
  SetState(v1::PhoneCall::ENDED);
  record_.set_end_reason(ending.reason);
  record_.set_end_detail(ending.detail);
  *record_.mutable_end_time() = context_.Now();

  v1::Event event = About(ending.by);
  event.set_reason(v1::PhoneCall::EndReason_Name(ending.reason));
  ending.reason == v1::PhoneCall::PREEMPTED ? event.set_by(ending.detail)
                                            : event.set_detail(ending.detail);
  if (got_through) {
    *event.mutable_duration() =
        runtime::ToProto(context_.clock.Now() - FromProto(record_.answer_time()));
  }
  context_.Record(v1::Event::PHONE_CALL_ENDED, std::move(event));
  if (!line_) return;

  line_->Abandon();
  if (!line_->connected() || ending.message.empty()) return HangUpIn(absl::ZeroDuration());
  // When it has been sent, the gateway is still playing its end.
  line_->Say({MessageSound(ending.message)}, About(),
             [this] { HangUpIn(absl::Milliseconds(400)); });
}

void PhoneCall::HangUpIn(absl::Duration delay) {
  hang_up_ = context_.clock.After(delay, [this] {
    const bool busy = record_.end_reason() == v1::PhoneCall::CHANNEL_BUSY ||
                      record_.end_reason() == v1::PhoneCall::PREEMPTED;
    line_->HangUp(busy ? v1::LineState::BUSY : v1::LineState::HUNG_UP);
    line_.reset();
    review_();
  });
}

bool PhoneCall::OnLineState(const v1::LineState& state) {
  if (!line_ || !line_->OnState(state)) return false;
  if (ended()) return true;
  if (state.on_hold() != record_.on_hold()) {
    record_.set_on_hold(state.on_hold());
    Changed();
  }
  ReviewSpeech();
  return true;
}

void PhoneCall::OnRelayLost() {
  if (line_) line_->OnRelayLost();
}

v1::Event PhoneCall::About(const v1::Event& by) const {
  v1::Event event;
  event.set_call_id(record_.alarm().empty() ? record_.id() : record_.alarm());
  event.set_alarm(record_.alarm());
  event.set_line(record_.line());
  event.set_channel(record_.channels().empty() ? record_.line() : record_.channels(0));
  event.set_number(record_.number());
  event.set_called_number(record_.called_number());
  event.set_subscriber(record_.radio());
  event.set_subscriber_name(PartyOf(context_.config, record_.radio()).name());
  event.set_desk(record_.desk());
  event.set_priority(record_.priority());
  event.MergeFrom(by);
  return event;
}

void PhoneCall::Changed() {
  context_.outputs.CallsChanged();
  review_();
}

}  // namespace pentone::manager
