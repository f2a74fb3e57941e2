#include "phone/paging.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "site/telephone.h"

namespace pentone::manager {

Paging::Paging(Context& context, RuleTable& rules, PhoneCall& call, const v1::Answering& settings,
               std::string number, const google::protobuf::Duration& pick_up_time,
               std::function<void(Outcome)> done)
    : context_(context),
      rules_(rules),
      call_(call),
      settings_(settings),
      number_(std::move(number)),
      pick_up_time_(pick_up_time),
      done_(std::move(done)) {
  call_.SetRadio(number_);
  // The config-store has validated the patterns.
  call_.Send({CodeSound(site::Pattern::Parse(settings_.code())->Fill(number_))},
             [this](bool sent) { sent ? OnSent() : Finish(Outcome::kNotSent); });
}

bool Paging::NeedsPickUp() const {
  return settings_.pick_up() != v1::Answering::PICK_UP_UNSPECIFIED ||
         !settings_.pick_up_code().empty();
}

bool Paging::IsGroup() const {
  const auto has_it = [&](const std::string& group) { return site::FitsMask(group, number_); };
  return !std::ranges::all_of(number_, absl::ascii_isdigit) ||
         std::ranges::any_of(settings_.groups(), has_it);
}

void Paging::OnSent() {
  if (settings_.acknowledgement().empty() || IsGroup()) return AwaitPickUp();
  limit_ =
      context_.After(context_.config.calls().answer_time(), [this] { Finish(Outcome::kNoAnswer); });
  awaited_.push_back(
      AwaitCode(settings_.acknowledgement(), std::bind_front(&Paging::OnAcknowledged, this)));
  // The acknowledgement may have been lost.
  if (!settings_.pick_up_code().empty())
    awaited_.push_back(AwaitCode(settings_.pick_up_code(), std::bind_front(&Paging::PickUp, this)));
}

void Paging::OnAcknowledged(const std::string& channel) {
  call_.KeepOnly(channel);
  AwaitPickUp();
}

void Paging::AwaitPickUp() {
  awaited_.clear();
  if (!NeedsPickUp()) return Finish(Outcome::kAnswered);
  call_.SoundRinging();
  limit_ = context_.After(pick_up_time_, [this] { Finish(Outcome::kNoAnswer); });
  if (settings_.pick_up() != v1::Answering::CARRIER) {
    awaited_.push_back(AwaitCode(settings_.pick_up_code(), std::bind_front(&Paging::PickUp, this)));
    return;
  }
  // Our own code's echo, or the end of an acknowledgement, is nobody picking up.
  absl::Duration echo_time;
  for (const std::string& id : call_.record().channels())
    echo_time = std::max(echo_time, site::EchoTime(context_.channel(id).settings()));
  echo_ = context_.clock.After(echo_time, [this] { AwaitCarrier(); });
}

void Paging::AwaitCarrier() {
  for (const std::string& id : call_.record().channels()) {
    Channel& channel = context_.channel(id);
    if (channel.status().carrier()) return PickUp(channel.id());
    awaited_.push_back(channel.status_changed.Subscribe([this, &channel] {
      if (channel.status().carrier()) PickUp(channel.id());
    }));
  }
}

Subscription Paging::AwaitCode(const std::string& text,
                               std::function<void(const std::string&)> heard) {
  Rule rule{
      .accepts =
          [this](const v1::ToneEvent& event) {
            return std::ranges::count(call_.record().channels(), event.channel()) > 0;
          },
      .action =
          [this, heard = std::move(heard)](const v1::ToneEvent& event, const std::string& from) {
            if (from.empty() || from == number_ || number_.empty() || IsGroup())
              heard(event.channel());
          }};
  if (!text.empty()) rule.pattern = *site::Pattern::Parse(text);
  return rules_.Await(std::move(rule));
}

void Paging::PickUp(const std::string& channel) {
  call_.KeepOnly(channel);
  Finish(Outcome::kAnswered);
}

void Paging::Finish(Outcome outcome) {
  awaited_.clear();
  limit_.Cancel();
  echo_.Cancel();
  std::exchange(done_, nullptr)(outcome);
}

}  // namespace pentone::manager
