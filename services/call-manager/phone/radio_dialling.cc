#include "phone/radio_dialling.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "runtime/proto_time.h"
#include "site/telephone.h"

namespace pentone::manager {
namespace {

using runtime::FromProto;

constexpr size_t kLongestKeyedNumber = 32;

bool IsDigits(const std::string& text) { return std::ranges::all_of(text, absl::ascii_isdigit); }

}  // namespace

// The script of a call whose number a radio is keying in.
class RadioDialling::Entry {
 public:
  Entry(RadioDialling& owner, PhoneCall& call)
      : owner_(owner),
        call_(call),
        channel_(call.record().channels(0)),
        keys_(owner.rules_.key_heard.Subscribe([this](const v1::ToneEvent& heard) {
          if (heard.channel() != channel_ || call_.ended()) return;
          owner_.keyed_until_[channel_] = FromProto(heard.end_time());
          Take(heard.digits());
        })) {
    Await(call.settings().dialling().first_key_time());
  }

  void Take(const std::string& keys) {
    for (const char key : keys) {
      if (keys_ == nullptr) return;
      // The beep must not key a simplex station over the rest of the number.
      call_.StopSending();
      Await(call_.settings().dialling().key_time());
      const v1::Dialling& settings = call_.settings().dialling();
      if (key != settings.end_key()[0]) {
        if (number_.size() <= kLongestKeyedNumber) number_ += key;
        if (key == settings.clear_key()[0]) number_.clear();
        continue;
      }
      keys_ = nullptr;
      timer_.Cancel();
      number_.empty() ? call_.End({v1::PhoneCall::NOT_DIALLED})
                      : owner_.Dial(call_, number_, false);
    }
  }

 private:
  void Await(const google::protobuf::Duration& time) {
    timer_ = owner_.context_.After(time, [this] { call_.End({v1::PhoneCall::NOT_DIALLED}); });
  }

  RadioDialling& owner_;
  PhoneCall& call_;
  const std::string channel_;
  Subscription keys_;
  std::string number_;
  runtime::Timer timer_;
};

v1::Event RadioDialling::Heard::About() const {
  v1::Event about;
  about.set_channel(event.channel());
  about.set_code(event.digits());
  about.set_subscriber(radio);
  return about;
}

void RadioDialling::Configure() {
  std::vector<Rule> rules;
  for (const v1::PhonePatch* patch : modes_.Patches()) {
    const auto settings = std::make_shared<const v1::PhonePatch>(*patch);
    for (const v1::PhoneRule& rule : settings->rules()) {
      const bool number_may_follow = rule.dtmf() && rule.action() == v1::PhoneRule::BEGIN;
      rules.push_back(
          {.kind = rule.dtmf() ? v1::ToneEvent::DTMF : v1::ToneEvent::FIVE_TONE,
           .pattern = *site::PatternOf(rule),  // The config-store has validated it.
           .accepts =
               [this, settings](const v1::ToneEvent& heard) {
                 const auto keyed = keyed_until_.find(heard.channel());
                 return std::ranges::count(settings->channels(), heard.channel()) > 0 &&
                        (heard.kind() != v1::ToneEvent::DTMF || keyed == keyed_until_.end() ||
                         keyed->second != FromProto(heard.end_time()));
               },
           .action =
               [this, settings, &rule](const v1::ToneEvent& heard, const std::string& radio) {
                 Act({*settings, rule, heard, radio});
               },
           // A code that waited out a restart must not dial now.
           .only_fresh = true,
           .extent =
               number_may_follow ? site::Pattern::Extent::kPrefix : site::Pattern::Extent::kWhole});
    }
  }
  rules_.SetGroup("telephone", std::move(rules), RuleTable::Choice::kFirst);
}

void RadioDialling::Act(const Heard& heard) {
  PhoneCall* running = exchange_.FindIf([&](const v1::PhoneCall& call) {
    return std::ranges::count(call.channels(), heard.event.channel()) > 0;
  });
  switch (heard.rule.action()) {
    case v1::PhoneRule::BEGIN:
      return Begin(heard, running);
    case v1::PhoneRule::SPEED_DIAL:
      return SpeedDial(heard);
    case v1::PhoneRule::DIRECT_DIAL:
      return DirectDial(heard);
    case v1::PhoneRule::NIGHT_ON:
    case v1::PhoneRule::NIGHT_OFF:
      return SetNight(heard, heard.rule.action() == v1::PhoneRule::NIGHT_ON);
    case v1::PhoneRule::NIGHT_TOGGLE:
      return SetNight(heard, !modes_.Of(heard.patch.id()).night());
    case v1::PhoneRule::NIGHT_BY_VALUE: {
      const std::string value = heard.From(heard.rule.place()).substr(0, 1);
      if (value == heard.rule.night_value() || value == heard.rule.day_value())
        return SetNight(heard, value == heard.rule.night_value());
      if (value != heard.rule.toggle_value()) return Refuse(heard.About(), "OUT_OF_RANGE");
      return SetNight(heard, !modes_.Of(heard.patch.id()).night());
    }
    case v1::PhoneRule::HUNT:
    case v1::PhoneRule::OVERDIAL:
      if ((modes_.AnsweringOf(heard.patch).mode() == v1::Answering::HUNT) ==
          (heard.rule.action() == v1::PhoneRule::HUNT))
        return Confirm(heard);
      [[fallthrough]];
    case v1::PhoneRule::SWAP_HUNT:
      modes_.SwapHunt(heard.patch, heard.About());
      return Confirm(heard);
    case v1::PhoneRule::PASS_ON:
      if (running != nullptr && running->record().state() == v1::PhoneCall::CONNECTED)
        running->SendKeys(site::KeysOf(heard.From(heard.rule.place())));
      return;
    default:
      if (running != nullptr) running->End({v1::PhoneCall::END_CODE});
  }
}

void RadioDialling::Begin(const Heard& heard, PhoneCall* running) {
  const std::string rest = heard.event.digits().substr(site::PatternOf(heard.rule)->last_burst());
  // The same code may be how a radio picks up.
  if (running != nullptr && running->record().state() == v1::PhoneCall::CALLING_RADIO) return;
  if (running != nullptr && heard.rule.also_ends() && rest.empty())
    return running->End({v1::PhoneCall::END_CODE});
  PhoneCall* call = Open(heard, "");
  if (call == nullptr) return;
  if (!heard.rule.silent())
    call->Beep({Beeps()}, FromProto(heard.patch.dialling().confirm_delay()));
  const auto entry = std::make_shared<Entry>(*this, *call);
  call->Run(entry);
  entry->Take(rest);
}

void RadioDialling::SpeedDial(const Heard& heard) {
  const v1::PhoneRule& rule = heard.rule;
  int entry = rule.entry();
  for (const auto& [place, weight] :
       {std::pair(rule.hundreds_place(), 100), {rule.tens_place(), 10}, {rule.units_place(), 1}}) {
    const char digit = place == 0 ? '0' : heard.From(place)[0];
    if (!absl::ascii_isdigit(digit)) return Refuse(heard.About(), "OUT_OF_RANGE");
    entry += weight * (digit - '0');
  }
  const auto& stored = context_.config.site().speed_dials();
  const auto found = std::ranges::find(stored, entry, &v1::SpeedDial::entry);
  if (found == stored.end())
    return Refuse(heard.About(), "EMPTY_ENTRY", "", absl::StrCat("speed dial ", entry));
  const std::string number = *site::ParseNumber(found->number());
  if (PhoneCall* call = Open(heard, number)) Dial(*call, number, true);
}

void RadioDialling::DirectDial(const Heard& heard) {
  const std::string digits = heard.From(heard.rule.place());
  const int first = digits[0] - '0';
  if (!IsDigits(digits) || first < heard.rule.first() || first > heard.rule.last())
    return Refuse(heard.About(), "OUT_OF_RANGE");
  const std::string number = heard.rule.prefix() + digits;
  if (PhoneCall* call = Open(heard, number)) Dial(*call, number, false);
}

void RadioDialling::SetNight(const Heard& heard, bool night) {
  modes_.SetNight(heard.patch.id(), night, heard.About());
  Confirm(heard);
}

void RadioDialling::Confirm(const Heard& heard, const Sound& sound) {
  beeps_[heard.event.channel()] = std::make_unique<Transmission>(
      context_, context_.channel(heard.event.channel()),
      Transmission::Request{.sounds = {sound},
                            .delay = FromProto(heard.patch.dialling().confirm_delay())},
      [](Transmission::Outcome) {});
}

PhoneCall* RadioDialling::Open(const Heard& heard, const std::string& number) {
  const v1::Priority priority = site::PriorityOr(heard.patch.priority());
  const absl::Status channel = AirLeg::CheckFree(context_.channel(heard.event.channel()), priority);
  const absl::Status line = exchange_.FreeLine(heard.patch.lines()).status();
  if (!channel.ok() || !line.ok()) {
    Refuse(heard.About(), channel.ok() ? "NO_LINE" : "CHANNEL_BUSY", number,
           std::string((channel.ok() ? line : channel).message()));
    if (channel.ok()) Confirm(heard, BusyTone());
    return nullptr;
  }
  v1::PhoneCall record;
  record.set_state(v1::PhoneCall::ENTERING);
  record.set_phone_patch(heard.patch.id());
  record.set_radio(heard.radio);
  PhoneCall& call = exchange_.Add(std::move(record));
  ChannelIds channels;
  *channels.Add() = heard.event.channel();
  call.TakeChannels(channels, priority).IgnoreError();  // It has just been found free.
  return &call;
}

void RadioDialling::Dial(PhoneCall& call, const std::string& number, bool stored) {
  const v1::PhonePatch& patch = call.settings();
  const absl::StatusOr<std::string> line = exchange_.FreeLine(patch.lines());
  const auto refuse = [&](const char* reason, v1::PhoneCall::EndReason end) {
    Refuse(call.About(), reason, number);
    call.End({end, std::string(line.status().message())});
  };
  if (!line.ok()) return refuse("NO_LINE", v1::PhoneCall::NO_LINK);
  if (!stored && !IsAllowed(patch, *line, number))
    return refuse("NOT_ALLOWED", v1::PhoneCall::NOT_ALLOWED);
  if (IsOverRate(patch)) return refuse("RATE_LIMIT", v1::PhoneCall::RATE_LIMIT);
  call.Dial(*line, number, FromProto(patch.limits().ringing()), [&call] { call.PutThrough(); });
  call.Beep({Beeps()}, FromProto(patch.dialling().confirm_delay()));
  call.SetOnAir(true);
}

bool RadioDialling::IsAllowed(const v1::PhonePatch& patch, const std::string& line,
                              const std::string& number) const {
  if (!IsDigits(number) || number.size() > kLongestKeyedNumber) return false;
  const v1::Site& site = context_.config.site();
  const v1::Trunk& trunk =
      *site::FindById(site.trunks(), context_.config.FindChannel(line)->line().trunk());
  const bool extension = std::ssize(number) <= trunk.extension_digits();
  const auto fits = [&](const std::string& mask) { return site::FitsMask(mask, number); };
  const auto is_it = [&](const v1::SpeedDial& stored) {
    return *site::ParseNumber(stored.number()) == number;
  };
  return (extension && !patch.dialling().bar_extensions()) ||
         std::ranges::any_of(patch.dialling().allowed(), fits) ||
         std::ranges::any_of(site.speed_dials(), is_it);
}

bool RadioDialling::IsOverRate(const v1::PhonePatch& patch) {
  std::deque<absl::Duration>& placed = placed_[patch.id()];
  const absl::Duration now = context_.clock.Elapsed();
  while (!placed.empty() && now - placed.front() >= FromProto(patch.dialling().rate_time()))
    placed.pop_front();
  if (patch.dialling().rate() == 0) return false;
  if (std::ssize(placed) >= patch.dialling().rate()) return true;
  placed.push_back(now);
  return false;
}

void RadioDialling::Refuse(v1::Event about, const char* reason, const std::string& number,
                           const std::string& detail) {
  about.set_reason(reason);
  about.set_number(number);
  about.set_detail(detail);
  context_.Record(v1::Event::PHONE_CALL_REFUSED, std::move(about));
}

}  // namespace pentone::manager
