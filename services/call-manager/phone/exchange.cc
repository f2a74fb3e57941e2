#include "phone/exchange.h"

#include <algorithm>

#include "phone/answering.h"
#include "runtime/status.h"
#include "site/messages.h"

namespace pentone::manager {

constexpr size_t kEndedPhoneCallsKept = 20;

Exchange::Exchange(Context& context, RuleTable& rules, Points& points, Modes& modes)
    : context_(context), rules_(rules), points_(points), modes_(modes) {}

void Exchange::Restore(const v1::ZoneCalls& saved) {
  for (const v1::PhoneCall& record : saved.phone_calls()) {
    if (record.state() == v1::PhoneCall::ENDED) {
      ended_.push_back(record);
      continue;
    }
    PhoneCall& call = Place(record);
    call.TakeUp();
    if (record.state() == v1::PhoneCall::RINGING)
      call.Run(std::make_shared<Answering>(context_, rules_, modes_, call));
  }
  UpdateLines();
  ReviewSoon();
}

PhoneCall& Exchange::Place(v1::PhoneCall record) {
  return calls_.emplace_back(context_, std::move(record), [this] { ReviewSoon(); });
}

PhoneCall& Exchange::Add(v1::PhoneCall record) {
  record.set_id(context_.NewId('t'));
  record.set_zone(context_.zone);
  record.set_priority(site::PriorityOr(record.priority()));
  *record.mutable_create_time() = context_.Now();
  return Place(std::move(record));
}

void Exchange::OnLineState(const v1::LineState& state) {
  lines_[state.channel()] = state;
  ReviewSoon();
  PhoneCall* owner = nullptr;
  for (PhoneCall& call : calls_) {
    if (call.record().line() == state.channel() && call.OnLineState(state)) owner = &call;
  }
  if (owner != nullptr) {
    // One at a time, as a key may change who takes the next.
    for (const char pressed : state.keys()) {
      if (!owner->ended()) owner->key.Emit(pressed);
      if (!owner->ended()) key.Emit(owner, pressed);
    }
    return;
  }
  if (state.state() == v1::LineState::STATE_UNSPECIFIED) return;
  const bool had_it = std::ranges::count(ended_, state.call(), &v1::PhoneCall::line_call) > 0;
  if (state.state() == v1::LineState::RINGING && !had_it) return Receive(state);
  LineLeg(context_, state.channel(), state.call(), {}).HangUp(v1::LineState::HUNG_UP);
}

void Exchange::Receive(const v1::LineState& state) {
  v1::PhoneCall record;
  record.set_state(v1::PhoneCall::RINGING);
  record.set_incoming(true);
  record.set_line(state.channel());
  record.set_line_call(state.call());
  record.set_number(state.number());
  record.set_name(state.name());
  record.set_called_number(state.called_number());
  if (const v1::PhonePatch* patch = modes_.PatchOf(state.channel())) {
    record.set_phone_patch(patch->id());
    record.set_priority(patch->priority());
  }
  PhoneCall& call = Add(std::move(record));
  call.TakeUp();
  call.OnLineState(state);
  context_.Record(v1::Event::PHONE_CALL_RECEIVED, call.About());
  call.Run(std::make_shared<Answering>(context_, rules_, modes_, call));
}

void Exchange::OnRelayLost() {
  lines_.clear();
  for (PhoneCall& call : calls_) call.OnRelayLost();
}

void Exchange::OnPeerCalls(const v1::ZoneCalls& peer) {
  for (const v1::Call& theirs : peer.calls()) {
    if (theirs.kind() != v1::Call::EMERGENCY) continue;
    PhoneCall* call = FindIf([&](const v1::PhoneCall& record) {
      return std::ranges::count(record.channels(), theirs.channel()) > 0;
    });
    if (call != nullptr)
      call->End({v1::PhoneCall::PREEMPTED, Describe(theirs), site::kEmergencyCallMessage});
  }
}

PhoneCall* Exchange::FindIf(const std::function<bool(const v1::PhoneCall&)>& fits) {
  for (PhoneCall& call : calls_) {
    if (!call.ended() && fits(call.record())) return &call;
  }
  return nullptr;
}

const v1::PhoneCall* Exchange::FindEnded(const std::string& id) const {
  for (const PhoneCall& call : calls_) {
    if (call.record().id() == id && call.ended()) return &call.record();
  }
  const auto found = std::ranges::find(ended_, id, &v1::PhoneCall::id);
  return found == ended_.end() ? nullptr : &*found;
}

absl::Status Exchange::CheckCanDial(const std::string& line) {
  const Channel& channel = context_.channel(line);
  PENTONE_RETURN_IF_ERROR(channel.CheckUsable());
  const v1::Trunk* trunk =
      site::FindById(context_.config.site().trunks(), channel.settings().line().trunk());
  if (trunk == nullptr || trunk->server().empty())
    return absl::FailedPreconditionError("line " + line + " only takes calls");
  const auto known = lines_.find(line);
  if (known == lines_.end()) return absl::FailedPreconditionError("line " + line + " has no link");
  const auto has_it = [&](const PhoneCall& call) {
    return call.holds_line() && call.record().line() == line;
  };
  if (known->second.state() != v1::LineState::STATE_UNSPECIFIED ||
      std::ranges::any_of(calls_, has_it))
    return absl::ResourceExhaustedError("line " + line + " is in use");
  return absl::OkStatus();
}

absl::StatusOr<std::string> Exchange::FreeLine(const ChannelIds& lines) {
  absl::Status refusal = absl::FailedPreconditionError("there is no telephone line");
  for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
    if (!context_.IsMine(*line)) continue;
    absl::Status status = CheckCanDial(*line);
    if (status.ok()) return *line;
    if (!absl::IsResourceExhausted(refusal)) refusal = std::move(status);
  }
  return refusal;
}

ChannelIds Exchange::Lines() const {
  ChannelIds lines;
  for (const v1::Channel& channel : context_.config.site().channels()) {
    if (channel.has_line() && channel.zone() == context_.zone) *lines.Add() = channel.id();
  }
  return lines;
}

void Exchange::ReviewSoon() {
  if (!review_.pending())
    review_ = context_.clock.After(absl::ZeroDuration(), [this] { Review(); });
}

void Exchange::Review() {
  calls_.remove_if([this](const PhoneCall& call) {
    if (call.over()) ended_.push_back(call.record());
    return call.over();
  });
  while (ended_.size() > kEndedPhoneCallsKept) ended_.pop_front();
  UpdateLines();
  UpdatePoints();
  reviewed.Emit();
}

void Exchange::UpdateLines() {
  std::map<std::string, std::string> open;
  for (const PhoneCall& call : calls_) {
    const v1::PhoneCall& record = call.record();
    if (record.state() == v1::PhoneCall::CONNECTED || (!call.ended() && !record.desk().empty()))
      open[record.line()] = record.desk();
  }
  for (auto& [id, channel] : context_.channels()) {
    if (!channel.open_to && !open.contains(id)) continue;
    const auto now = open.contains(id) ? std::optional(open[id]) : std::nullopt;
    if (std::exchange(channel.open_to, now) != now) line_reopened.Emit(id);
  }
}

void Exchange::UpdatePoints() {
  std::map<std::string, bool> wanted;
  for (const v1::PhonePatch* patch : modes_.Patches()) {
    bool& transmitting = wanted[patch->transmitting_point()];
    bool& in_call = wanted[patch->in_call_point()];
    for (const PhoneCall& call : calls_) {
      if (call.ended() || call.record().phone_patch() != patch->id()) continue;
      transmitting |= call.transmitting();
      in_call |= call.record().state() != v1::PhoneCall::RINGING;
    }
  }
  for (const auto& [point, on] : wanted) {
    if (!point.empty() && points_.IsOn(point) != on) points_.Set(point, on).IgnoreError();
  }
}

void Exchange::AddTo(v1::ZoneCalls& snapshot) const {
  for (const v1::PhoneCall& record : ended_) *snapshot.add_phone_calls() = record;
  for (const PhoneCall& call : calls_) *snapshot.add_phone_calls() = call.record();
}

}  // namespace pentone::manager
