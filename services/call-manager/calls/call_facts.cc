#include "calls/call_facts.h"

#include <algorithm>

#include "runtime/names.h"
#include "runtime/proto_time.h"

namespace pentone::manager {

v1::Party PartyOf(const site::Config& config, const std::string& number) {
  v1::Party party;
  party.set_number(number);
  if (const v1::Subscriber* known = config.FindSubscriber(number)) party.set_name(known->name());
  return party;
}

v1::Event About(const v1::Call& call) {
  v1::Event event;
  event.set_call_id(call.id());
  event.set_call_kind(call.kind());
  event.set_channel(call.channel());
  event.set_subscriber(call.subscriber().number());
  event.set_subscriber_name(call.subscriber().name());
  event.set_desk(call.desk());
  event.set_priority(call.priority());
  return event;
}

std::string Describe(const v1::Call& call) {
  const std::string& number = call.subscriber().number();
  if (call.kind() == v1::Call::GROUP) return "group call";
  if (call.kind() == v1::Call::OUTGOING) return "call from desk " + call.desk() + " to " + number;
  return runtime::ShortName(call.kind()) + " call from " + number;
}

bool IsWaiting(const v1::Call& call) {
  return call.kind() == v1::Call::INDIVIDUAL &&
         (call.state() == v1::Call::RINGING || call.state() == v1::Call::UNANSWERED);
}

bool IsUnacceptedEmergency(const v1::Call& call) {
  return call.kind() == v1::Call::EMERGENCY && call.state() == v1::Call::RINGING;
}

bool WatchesAny(const v1::Desk& desk, const ChannelIds& channels) {
  return std::ranges::any_of(channels, [&](const auto& id) { return site::Watches(desk, id); });
}

bool IsShownAt(const site::Config& config, const v1::Call& call, const v1::Desk& desk) {
  const auto watches = [&](const v1::Desk& other) { return WatchesAny(other, call.channels()); };
  return call.desk() == desk.id() || watches(desk) ||
         (call.kind() == v1::Call::EMERGENCY &&
          std::ranges::none_of(config.site().desks(), watches));
}

bool IsShownAt(const v1::PhoneCall& call, const v1::Desk& desk) {
  return site::Watches(desk, call.line()) || WatchesAny(desk, call.channels());
}

bool Displaces(const v1::Call& newer, const v1::Call& older) {
  if (!IsWaiting(older) ||
      runtime::FromProto(newer.heard_time()) <= runtime::FromProto(older.heard_time())) {
    return false;
  }
  const bool same = newer.subscriber().number() == older.subscriber().number();
  return newer.kind() == v1::Call::EMERGENCY || (newer.kind() == v1::Call::INDIVIDUAL && !same) ||
         (newer.kind() == v1::Call::OUTGOING && same);
}

bool AddChannels(ChannelIds& to, const ChannelIds& from) {
  const int before = to.size();
  for (const std::string& id : from) {
    if (std::ranges::count(to, id) == 0) *to.Add() = id;
  }
  return to.size() > before;
}

void MergeMissed(google::protobuf::RepeatedPtrField<v1::MissedCall>& rows, v1::MissedCall row) {
  const auto old = std::ranges::find(rows, row.subscriber().number(),
                                     [](const auto& other) { return other.subscriber().number(); });
  if (old != rows.end()) {
    row.set_count(row.count() + old->count());
    AddChannels(*row.mutable_channels(), old->channels());
    if (runtime::FromProto(old->last_time()) > runtime::FromProto(row.last_time())) {
      *row.mutable_last_time() = old->last_time();
    }
    rows.erase(old);
  }
  *rows.Add() = std::move(row);
}

v1::MissedCall AsMissed(const v1::Call& call) {
  v1::MissedCall row;
  *row.mutable_subscriber() = call.subscriber();
  *row.mutable_channels() = call.channels();
  *row.mutable_last_time() = call.heard_time();
  row.set_count(1);
  return row;
}

}  // namespace pentone::manager
