#include "calls/incoming.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "runtime/proto_time.h"

namespace pentone::manager {

using runtime::FromProto;

// The call of the same kind from the same subscriber that no desk has answered yet, or null.
static OpenCall* FindUnansweredLike(CallBook& book, const v1::Call& like) {
  return book.FindIf([&](const v1::Call& call) {
    return (IsWaiting(call) || IsUnacceptedEmergency(call)) && call.kind() == like.kind() &&
           call.subscriber().number() == like.subscriber().number();
  });
}

Incoming::Incoming(Context& context, CallBook& book, Sessions& sessions)
    : context_(context), book_(book), sessions_(sessions), acknowledgements_(context, book) {}

void Incoming::Hear(v1::Call::Kind kind, const std::string& subscriber, const v1::ToneEvent& heard,
                    const std::string& acknowledgement) {
  ChannelIds channels;
  *channels.Add() = heard.channel();
  v1::Call call = book_.Draft(kind, subscriber, channels);
  *call.mutable_heard_time() = heard.end_time();
  call.set_snr_db(heard.snr_db());
  call.set_acknowledgement_pattern(acknowledgement);
  const bool acknowledge = heard.kind() == v1::ToneEvent::FIVE_TONE && kind != v1::Call::GROUP;
  if (MergeCopy(call, acknowledge)) return;
  hearings_.push_back({kind, subscriber, heard.channel(), FromProto(heard.end_time()),
                       Receive(std::move(call), acknowledge)});
}

std::pair<bool, float> Incoming::QualityOf(const v1::Call& call) const {
  const v1::Channel* channel = context_.config.FindChannel(call.channel());
  return {channel != nullptr && site::CanTransmit(*channel), call.snr_db()};
}

// The first report of a transmission acts at once, and a better copy moves the call.
bool Incoming::MergeCopy(const v1::Call& copy, bool acknowledge) {
  const absl::Duration window = FromProto(context_.config.calls().merge_time());
  const absl::Time time = FromProto(copy.heard_time());
  const auto apart = [&](const Hearing& other) { return absl::AbsDuration(time - other.time); };
  std::erase_if(hearings_, [&](const Hearing& other) { return apart(other) > absl::Seconds(10); });
  const auto first = std::ranges::find_if(hearings_, [&](const Hearing& other) {
    return other.kind == copy.kind() && other.subscriber == copy.subscriber().number() &&
           other.channel != copy.channel() && apart(other) <= window;
  });
  if (first == hearings_.end()) return false;
  OpenCall* open = book_.Find(first->call_id);
  if (open == nullptr) return true;
  v1::Call& call = open->call;
  AddChannels(*call.mutable_channels(), copy.channels());
  book_.Changed();
  if (QualityOf(copy) <= QualityOf(call)) return true;
  if (call.kind() == v1::Call::GROUP && copy.kind() == v1::Call::GROUP &&
      FromProto(call.heard_time()) == first->time && sessions_.Move(*open, copy.channel())) {
    call.set_snr_db(copy.snr_db());
  }
  if (call.state() != v1::Call::RINGING) return true;
  const bool unacknowledged = acknowledgements_.Cancel(call) || !QualityOf(call).first;
  call.set_channel(copy.channel());
  call.set_snr_db(copy.snr_db());
  Preempt(call);
  if (unacknowledged && acknowledge) acknowledgements_.Send(call);
  return true;
}

// Returns the id of the call that it became or joined.
std::string Incoming::Receive(v1::Call heard, bool acknowledge) {
  if (OpenCall* session = book_.SessionOn(heard.channel());
      session != nullptr && heard.kind() != v1::Call::EMERGENCY) {
    heard.set_id(session->call.id());
    sessions_.Join(*session, heard.subscriber());
    if (acknowledge) acknowledgements_.Send(heard);
    return heard.id();
  }
  OpenCall* open = FindUnansweredLike(book_, heard);
  const bool repeated = open != nullptr;
  if (repeated) {
    open->call.set_channel(heard.channel());
    open->call.set_snr_db(heard.snr_db());
    open->call.set_acknowledgement_pattern(heard.acknowledgement_pattern());
    *open->call.mutable_heard_time() = heard.heard_time();
    AddChannels(*open->call.mutable_channels(), heard.channels());
  } else {
    heard.set_id(context_.NewCallId());
    open = &book_.Add(heard);
  }
  v1::Call& call = open->call;
  std::string id = call.id();
  context_.Record(repeated ? v1::Event::CALL_REPEATED : v1::Event::CALL_RECEIVED, About(call));
  if (call.kind() == v1::Call::GROUP) {
    if (!sessions_.Open(*open, "", "").ok()) book_.End(*open, {v1::Call::CHANNEL_BUSY});
    return id;
  }
  Ring(*open, FromProto(context_.config.calls().ring_time()));
  Preempt(call);
  book_.DisplaceWith(call);
  if (acknowledge) acknowledgements_.Send(call);
  return id;
}

void Incoming::Ring(OpenCall& open, absl::Duration time) {
  open.call.set_state(v1::Call::RINGING);
  book_.Changed();
  if (open.call.kind() == v1::Call::EMERGENCY) return;
  *open.call.mutable_expire_time() = runtime::ToProto(context_.clock.Now() + time);
  open.activity = std::make_shared<runtime::Timer>(context_.clock.After(time, [this, &open] {
    open.call.set_state(v1::Call::UNANSWERED);
    open.call.clear_expire_time();
    context_.Record(v1::Event::CALL_UNANSWERED, About(open.call));
    book_.Changed();
  }));
}

void Incoming::Preempt(const v1::Call& call) {
  if (call.kind() != v1::Call::EMERGENCY) return;
  book_.emergency.Emit(call);
  UpdateHolds();
}

void Incoming::UpdateHolds() {
  std::map<std::string, std::string> wanted;
  for (const auto& [call, activity] : book_.open()) {
    if (IsUnacceptedEmergency(call)) wanted.try_emplace(call.channel(), Describe(call));
  }
  std::erase_if(holds_, [&](const auto& hold) { return !wanted.contains(hold.first); });
  for (const auto& [id, name] : wanted) {
    if (holds_.contains(id)) continue;
    Channel& channel = context_.channel(id);
    holds_[id] = {channel.session.Request({v1::PRIORITY_EMERGENCY, name}),
                  channel.calling.Request({v1::PRIORITY_EMERGENCY, name})};
  }
}

absl::StatusOr<v1::Call> Incoming::Answer(OpenCall& open, const std::string& desk,
                                          const std::string& user) {
  const v1::Call& call = open.call;
  if (call.state() == v1::Call::ACTIVE) {
    if (call.desk().empty() || call.desk() == desk) return call;
    return absl::FailedPreconditionError("desk " + call.desk() + " has answered it");
  }
  if (call.state() != v1::Call::RINGING) {
    return absl::FailedPreconditionError(
        call.state() == v1::Call::UNANSWERED
            ? absl::StrCat("it has stopped ringing: call ", call.subscriber().number(), " back")
            : "it is an outgoing call");
  }
  if (call.kind() == v1::Call::EMERGENCY) holds_.erase(call.channel());
  absl::StatusOr<v1::Call> session = sessions_.Open(open, desk, user);
  UpdateHolds();
  return session;
}

void Incoming::CompareWith(const v1::Call& theirs) {
  const absl::Duration window = FromProto(context_.config.calls().merge_time());
  const auto lag = [&](const v1::Call& call) {
    return FromProto(theirs.heard_time()) - FromProto(call.heard_time());
  };
  const auto same_group_call = [&](const v1::Call& call) {
    return call.kind() == v1::Call::GROUP && call.joined().empty() &&
           absl::AbsDuration(lag(call)) <= window;
  };
  OpenCall* open = theirs.kind() == v1::Call::GROUP ? book_.FindIf(same_group_call)
                                                    : FindUnansweredLike(book_, theirs);
  if (open == nullptr) return;
  v1::Call& mine = open->call;
  const absl::Duration later = lag(mine);
  const bool same_transmission = absl::AbsDuration(later) <= window;
  // An emergency heard there at another time is another call for help, and both stand.
  if (!same_transmission && mine.kind() == v1::Call::EMERGENCY) return;
  const bool theirs_wins = same_transmission ? std::pair(QualityOf(theirs), mine.zone()) >
                                                   std::pair(QualityOf(mine), theirs.zone())
                                             : later > window;
  if (!theirs_wins) {
    if (AddChannels(*mine.mutable_channels(), theirs.channels())) book_.Changed();
    return;
  }
  // Only when the other zone shows it on these channels too is it safe to let go.
  ChannelIds covered = theirs.channels();
  if (AddChannels(covered, mine.channels())) return;
  acknowledgements_.Cancel(mine);
  book_.End(*open, {v1::Call::OTHER_ZONE, theirs.id()});
  UpdateHolds();
}

void Incoming::Adopt(const v1::ZoneCalls& strays) {
  for (const v1::MissedCall& row : strays.missed_calls()) book_.AddMissedUnlessListed(row);
  for (const v1::Call& call : strays.calls()) {
    if (book_.Find(call.id()) != nullptr || book_.FindEnded(call.id()) != nullptr ||
        FindUnansweredLike(book_, call) != nullptr)
      continue;
    if (IsWaiting(call)) book_.End(book_.Add(call), {v1::Call::MISSED});
    if (!IsUnacceptedEmergency(call)) continue;
    OpenCall& open = book_.Add(call);
    Preempt(open.call);
    if (call.acknowledgement_due()) acknowledgements_.Send(open.call);
  }
}

void Incoming::Resume() {
  const absl::Duration ring_time = FromProto(context_.config.calls().ring_time());
  for (OpenCall& open : book_.open()) {
    if (open.call.state() == v1::Call::RINGING) {
      Ring(open, std::min(FromProto(open.call.expire_time()) - context_.clock.Now(), ring_time));
    }
    if (open.call.acknowledgement_due()) acknowledgements_.Send(open.call);
  }
  UpdateHolds();
}

}  // namespace pentone::manager
