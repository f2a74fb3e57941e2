#include "phone/answering.h"

#include <algorithm>

#include "runtime/proto_time.h"
#include "site/messages.h"

namespace pentone::manager {

constexpr absl::Duration kRing = absl::Seconds(1);
constexpr absl::Duration kRingPeriod = absl::Seconds(5);

static Sound MessageOr(const std::string& message, const Sound& otherwise) {
  return message.empty() ? otherwise : MessageSound(message);
}

Answering::Answering(Context& context, RuleTable& rules, Modes& modes, PhoneCall& call)
    : context_(context), rules_(rules), modes_(modes), call_(call) {
  if (!call.record().phone_patch().empty()) settings_ = modes.AnsweringOf(call.settings());
  if (call.record().phone_patch().empty() || settings_.mode() == v1::Answering::DESK) {
    const absl::Duration limit = runtime::FromProto(call.settings().limits().ringing());
    if (limit > absl::ZeroDuration())
      timer_ = context.clock.After(limit, [this] { call_.End({v1::PhoneCall::NO_ANSWER}); });
    return;
  }
  const absl::Duration rings = (settings_.rings() - 1) * kRingPeriod + kRing;
  timer_ = context.clock.After(std::max(rings, absl::ZeroDuration()), [this] { Begin(); });
}

void Answering::Begin() {
  const v1::PhonePatch& patch = call_.settings();
  const v1::Priority priority = site::PriorityOr(patch.priority());
  const bool displaces = std::ranges::any_of(patch.channels(), [&](const std::string& id) {
    const Channel& channel = context_.channel(id);
    return channel.session.holder() != nullptr && AirLeg::CheckFree(channel, priority).ok();
  });
  const absl::Status taken = patch.channels().empty()
                                 ? absl::NotFoundError("its telephone patch has gone")
                                 : call_.TakeChannels(patch.channels(), priority);
  if (!taken.ok()) return call_.End({v1::PhoneCall::CHANNEL_BUSY, std::string(taken.message())});
  call_.SetState(v1::PhoneCall::CALLING_RADIO);
  if (!displaces) return Proceed();
  // A radio that keeps talking must not hold the priority call up for long.
  timer_ = context_.clock.After(absl::Seconds(10), [this] {
    call_.StopSending();
    Proceed();
  });
  call_.Send({MessageSound(site::kPriorityCallMessage)}, [this](bool) {
    if (timer_.pending()) Proceed();
  });
}

void Answering::Proceed() {
  timer_.Cancel();
  if (settings_.mode() == v1::Answering::HUNT) {
    const auto hunt = [this] { Hunt(settings_.radios_size(), FirstToHunt()); };
    if (settings_.greeting().empty()) return hunt();
    call_.Answer();
    return call_.Say({MessageSound(settings_.greeting())}, hunt);
  }
  call_.Answer();
  if (settings_.mode() == v1::Answering::OVERDIAL) {
    keys_ = call_.key.Subscribe([this](char key) { OnKey(key); });
    return AwaitDigits(MessageOr(settings_.greeting(), Beeps()));
  }
  if (settings_.mode() == v1::Answering::FIXED_CODE) {
    return call_.Say({MessageOr(settings_.greeting(), Beeps())},
                     [this] { Page("", settings_.pick_up_time(), [this] { GiveUp(); }); });
  }
  const Sounds beeps = {Beeps(), Silence(absl::Milliseconds(800)), Beeps()};
  call_.Beep(beeps);
  call_.Say(beeps, [this] { call_.PutThrough(); });
}

void Answering::Page(const std::string& number, const google::protobuf::Duration& time,
                     std::function<void()> no_answer) {
  paging_ = std::make_unique<Paging>(
      context_, rules_, call_, settings_, number, time,
      [this, no_answer = std::move(no_answer)](Paging::Outcome outcome) {
        if (outcome == Paging::Outcome::kNotSent) return call_.End({v1::PhoneCall::CHANNEL_BUSY});
        if (outcome == Paging::Outcome::kNoAnswer) return no_answer();
        if (settings_.mode() == v1::Answering::HUNT)
          modes_.SetLastRadio(call_.record().phone_patch(), call_.record().radio());
        resend_ = context_.After(settings_.resend_time(), [] {});
        call_.Answer();
        call_.Say({Beeps()}, [this] { call_.PutThrough(); });
      });
}

void Answering::GiveUp() {
  const bool unanswered = settings_.mode() == v1::Answering::HUNT && settings_.greeting().empty();
  if (unanswered) return call_.End({v1::PhoneCall::NO_ANSWER});
  call_.Say({MessageOr(settings_.no_answer_message(), BusyTone())},
            [this] { call_.End({v1::PhoneCall::NO_ANSWER}); });
}

int Answering::FirstToHunt() {
  const auto& radios = settings_.radios();
  const auto last = std::ranges::find(radios, modes_.Of(call_.record().phone_patch()).last_radio());
  if (last == radios.end() || settings_.start() <= v1::Answering::TOP) return 0;
  return static_cast<int>(last - radios.begin()) +
         (settings_.start() == v1::Answering::NEXT ? 1 : 0);
}

void Answering::Hunt(int left, int index) {
  if (left == 0) return GiveUp();
  Page(settings_.radios(index % settings_.radios_size()), settings_.hunt_time(),
       [this, left, index] { Hunt(left - 1, index + 1); });
}

void Answering::AwaitDigits(Sound prompt) {
  entering_ = true;
  digits_.clear();
  timer_.Cancel();
  call_.Say({std::move(prompt)}, [this] { AwaitDigit(); });
}

void Answering::AwaitDigit() {
  timer_ = context_.After(settings_.digit_time(), [this] {
    if (retry_offered_) return call_.End({v1::PhoneCall::NO_ANSWER});
    // Part of a number could be another radio's.
    if (settings_.default_radio().empty()) return call_.End({v1::PhoneCall::NOT_DIALLED});
    Overdial(settings_.default_radio());
  });
}

void Answering::OnKey(char key) {
  if (entering_) return OnEntryKey(key);
  if (key == settings_.clear_key()[0]) {
    call_.StopSending();
    paging_.reset();
    call_.SetOnAir(false);
    call_.SetState(v1::PhoneCall::CALLING_RADIO);
    return AwaitDigits(Beeps());
  }
  if (key != settings_.end_key()[0]) {
    digits_ = key;
    return;
  }
  // After digits it ends a code for the outputs.
  const bool alone = std::exchange(digits_, "").empty();
  if (alone && resend_.pending() && call_.record().on_air()) Overdial(last_number_);
}

void Answering::OnEntryKey(char key) {
  call_.Hush();
  AwaitDigit();
  const auto places = static_cast<size_t>(site::Pattern::Parse(settings_.code())->address_digits());
  if (key == settings_.end_key()[0] && digits_.empty() && retry_offered_)
    return Overdial(last_number_);
  retry_offered_ = false;
  if (key == settings_.clear_key()[0]) return digits_.clear();
  if (key == settings_.end_key()[0])
    return digits_.size() == places ? Overdial(digits_) : AwaitDigits(Beeps(2));
  if (digits_.size() <= places) digits_ += key;
  if (digits_.size() == places && !settings_.end_with_hash()) Overdial(digits_);
}

void Answering::Overdial(const std::string& number) {
  last_number_ = number;
  entering_ = retry_offered_ = false;
  digits_.clear();
  timer_.Cancel();
  resend_.Cancel();
  call_.SetOnAir(false);
  call_.SetState(v1::PhoneCall::CALLING_RADIO);
  Page(last_number_, settings_.pick_up_time(),
       [this] { settings_.retry() ? OfferRetry() : GiveUp(); });
}

void Answering::OfferRetry() {
  retry_offered_ = true;
  AwaitDigits(MessageOr(settings_.no_answer_message(), Beeps(2)));
}

}  // namespace pentone::manager
