#include "calls/call_book.h"

#include <algorithm>

#include "runtime/proto_time.h"

namespace pentone::manager {

constexpr int kMaxMissedRows = 2000;
constexpr int kEndedCallsKept = 50;

v1::Call CallBook::Draft(v1::Call::Kind kind, const std::string& subscriber,
                         const ChannelIds& channels) const {
  v1::Call call;
  call.set_zone(context_.zone);
  call.set_kind(kind);
  call.set_priority(kind == v1::Call::EMERGENCY ? v1::PRIORITY_EMERGENCY : v1::PRIORITY_NORMAL);
  call.set_channel(channels[0]);
  *call.mutable_channels() = channels;
  if (!subscriber.empty()) *call.mutable_subscriber() = PartyOf(context_.config, subscriber);
  *call.mutable_create_time() = *call.mutable_heard_time() = context_.Now();
  return call;
}

OpenCall& CallBook::Add(v1::Call call) {
  Changed();
  return open_.emplace_back(OpenCall{std::move(call)});
}

v1::Call CallBook::End(OpenCall& open, const Ending& ending) {
  v1::Call call = open.call;
  call.set_state(v1::Call::ENDED);
  call.set_end_reason(ending.reason);
  call.set_ended_by(ending.by);
  *call.mutable_end_time() = context_.Now();
  call.clear_expire_time();
  call.clear_warnings();
  call.clear_group_tone();
  call.clear_acknowledgement_due();

  v1::Event event = About(call);
  event.set_reason(v1::Call::EndReason_Name(ending.reason));
  event.set_by(ending.by);
  event.set_user(ending.user);
  if (!ending.desk.empty()) event.set_desk(ending.desk);
  if (call.has_answer_time()) {
    *event.mutable_duration() = runtime::ToProto(runtime::FromProto(call.end_time()) -
                                                 runtime::FromProto(call.answer_time()));
  }
  context_.Record(v1::Event::CALL_ENDED, std::move(event));

  if (ending.reason == v1::Call::MISSED) AddMissed(AsMissed(call));
  auto& kept = *past_.mutable_ended_calls();
  *kept.Add() = call;
  if (kept.size() > kEndedCallsKept) kept.erase(kept.begin());

  // Its claims are released when the book is whole again, as that can wake others.
  std::shared_ptr<void> activity = std::move(open.activity);
  open_.remove_if([&](const OpenCall& other) { return &other == &open; });
  activity.reset();
  Changed();
  ended.Emit(call);
  return call;
}

OpenCall* CallBook::FindIf(const std::function<bool(const v1::Call&)>& fits) {
  const auto found = std::ranges::find_if(open_, fits, &OpenCall::call);
  return found == open_.end() ? nullptr : &*found;
}

OpenCall* CallBook::Find(const std::string& id) {
  return FindIf([&](const v1::Call& call) { return call.id() == id; });
}

OpenCall* CallBook::SessionOn(const std::string& channel) {
  return FindIf([&](const v1::Call& call) {
    return call.state() == v1::Call::ACTIVE && call.channel() == channel;
  });
}

const v1::Call* CallBook::FindEnded(const std::string& id) const {
  const auto found = std::ranges::find(past_.ended_calls(), id, &v1::Call::id);
  return found == past_.ended_calls().end() ? nullptr : &*found;
}

const v1::Call* CallBook::FindAround(const std::string& channel, absl::Time time) {
  const auto heard_since = [&](const v1::Call& call) {
    return std::ranges::count(call.channels(), channel) > 0 &&
           runtime::FromProto(call.heard_time()) >= time;
  };
  if (const OpenCall* raised = FindIf(heard_since)) return &raised->call;
  if (const OpenCall* session = SessionOn(channel)) return &session->call;
  const auto open = std::find_if(open_.rbegin(), open_.rend(), [&](const OpenCall& each) {
    return each.call.state() != v1::Call::UNANSWERED &&
           std::ranges::count(each.call.channels(), channel) > 0;
  });
  if (open != open_.rend()) return &open->call;
  for (int i = past_.ended_calls_size() - 1; i >= 0; --i) {
    const v1::Call& call = past_.ended_calls(i);
    if (call.channel() == channel && runtime::FromProto(call.end_time()) > time) return &call;
  }
  return nullptr;
}

void CallBook::DisplaceWith(const v1::Call& newer) {
  const auto hidden_everywhere = [&](const v1::Call& older) {
    return Displaces(newer, older) &&
           std::ranges::all_of(context_.config.site().desks(), [&](const v1::Desk& desk) {
             return !IsShownAt(context_.config, older, desk) ||
                    IsShownAt(context_.config, newer, desk);
           });
  };
  while (OpenCall* older = FindIf(hidden_everywhere))
    End(*older, {v1::Call::MISSED, Describe(newer)});
}

void CallBook::AddMissed(v1::MissedCall row) {
  auto& rows = *past_.mutable_missed_calls();
  MergeMissed(rows, std::move(row));
  if (rows.size() > kMaxMissedRows) rows.erase(rows.begin());
  Changed();
}

void CallBook::AddMissedUnlessListed(const v1::MissedCall& row) {
  const auto same = [&](const v1::MissedCall& other) {
    return other.subscriber().number() == row.subscriber().number();
  };
  if (std::ranges::none_of(past_.missed_calls(), same)) AddMissed(row);
}

int CallBook::DeleteMissedIf(const std::function<bool(const v1::MissedCall&)>& fits) {
  auto& rows = *past_.mutable_missed_calls();
  const int before = rows.size();
  rows.erase(std::remove_if(rows.begin(), rows.end(), fits), rows.end());
  if (rows.size() < before) Changed();
  return before - rows.size();
}

void CallBook::Reached(const v1::Party& subscriber, const google::protobuf::Timestamp& when) {
  DeleteMissedIf([&](const v1::MissedCall& row) {
    return row.subscriber().number() == subscriber.number() &&
           runtime::FromProto(row.last_time()) <= runtime::FromProto(when);
  });
}

v1::ZoneCalls CallBook::Snapshot() const {
  v1::ZoneCalls calls = past_;
  calls.set_zone(context_.zone);
  for (const OpenCall& open : open_) *calls.add_calls() = open.call;
  return calls;
}

void CallBook::Restore(const v1::ZoneCalls& calls) {
  *past_.mutable_missed_calls() = calls.missed_calls();
  *past_.mutable_ended_calls() = calls.ended_calls();
  for (const v1::Call& call : calls.calls()) Add(call);
}

}  // namespace pentone::manager
