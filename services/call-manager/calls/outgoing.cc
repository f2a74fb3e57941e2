#include "calls/outgoing.h"

#include <map>

#include "absl/strings/str_join.h"
#include "runtime/status.h"
#include "site/signalling.h"

namespace pentone::manager {
namespace {

constexpr size_t kMaxWaitingFixedCalls = 1000;

// Those of `channels` that pass `check`; with none, an error with every cause.
absl::StatusOr<ChannelIds> Passing(const ChannelIds& channels,
                                   const std::function<absl::Status(const std::string&)>& check) {
  ChannelIds passing;
  std::vector<std::string> causes;
  for (const std::string& id : channels) {
    const absl::Status status = check(id);
    if (status.ok()) *passing.Add() = id;
    if (!status.ok() && causes.size() < 5) causes.push_back(runtime::MessageOf(status));
  }
  if (passing.empty()) return absl::FailedPreconditionError(absl::StrJoin(causes, "; "));
  return passing;
}

}  // namespace

// A CALLING call: on each channel, the code and then the wait for its acknowledgement.
class Outgoing::Calling {
 public:
  Calling(Context& context, CallBook& book, OpenCall& open, const std::string& code)
      : context_(context), book_(book), open_(open) {
    for (const std::string& id : open.call.channels()) {
      Channel& channel = context.channel(id);
      Leg& leg = legs_[id];
      leg.claim = channel.calling.Request({.priority = open.call.priority(),
                                           .name = Describe(open.call),
                                           .on_preempted = [this, id](const std::string& by) {
                                             Drop(id, {v1::Call::PREEMPTED, by});
                                           }});
      leg.code = std::make_unique<Transmission>(
          context, channel,
          Transmission::Request{.sounds = {CodeSound(code)},
                                .priority = open.call.priority(),
                                .about = About(open.call)},
          [this, id](Transmission::Outcome outcome) { OnCodeDone(id, outcome); });
    }
  }

  bool AwaitsAnswerOn(const std::string& channel) const {
    const auto leg = legs_.find(channel);
    return leg != legs_.end() && leg->second.answer.pending();
  }

 private:
  struct Leg {
    Claim claim;
    std::unique_ptr<Transmission> code;
    runtime::Timer answer;
  };

  void OnCodeDone(const std::string& id, Transmission::Outcome outcome) {
    if (outcome == Transmission::Outcome::kBusy) return Drop(id, {v1::Call::CHANNEL_BUSY});
    if (outcome == Transmission::Outcome::kNoLink) return Drop(id, {v1::Call::NO_LINK});
    legs_.at(id).answer = context_.After(context_.config.calls().answer_time(),
                                         [this, id] { Drop(id, {v1::Call::NO_ANSWER}); });
  }

  // May destroy this.
  void Drop(const std::string& id, const Ending& ending) {
    unanswered_ |= ending.reason == v1::Call::NO_ANSWER;
    legs_.erase(id);
    if (legs_.empty()) book_.End(open_, unanswered_ ? Ending{v1::Call::NO_ANSWER} : ending);
  }

  Context& context_;
  CallBook& book_;
  OpenCall& open_;
  std::map<std::string, Leg> legs_;
  bool unanswered_ = false;
};

absl::Status Outgoing::CheckFree(const std::string& id, const v1::PlaceCallRequest& request) {
  PENTONE_RETURN_IF_ERROR(context_.channel(id).CheckUsable());
  PENTONE_RETURN_IF_ERROR(sessions_.CheckAvailable(id, request.priority(), request.desk()));
  const Floor& calling = context_.channel(id).calling;
  if (calling.WouldGrant(request.priority())) return absl::OkStatus();
  return absl::FailedPreconditionError("channel " + id + " is busy with the " +
                                       calling.holder()->name);
}

absl::StatusOr<v1::Call> Outgoing::Place(const v1::PlaceCallRequest& request,
                                         const ChannelIds& channels, const v1::Profile& profile) {
  const auto pattern = site::Pattern::Parse(
      profile.send_call().empty() ? context_.config.calls().send_call() : profile.send_call());
  if (!pattern.ok())
    return absl::FailedPreconditionError("the site has no calls.send_call pattern");
  const auto free =
      Passing(channels, [&](const std::string& id) { return CheckFree(id, request); });
  if (!free.ok()) return free.status();

  v1::Call call = book_.Draft(v1::Call::OUTGOING, request.subscriber(), *free);
  call.set_id(request.forwarding().call_id());
  call.set_state(v1::Call::CALLING);
  call.set_priority(request.priority());
  call.set_desk(request.desk());
  v1::Event event = About(call);
  event.set_user(request.forwarding().user());
  context_.Record(v1::Event::CALL_PLACED, std::move(event));
  book_.DisplaceWith(call);
  OpenCall& open = book_.Add(call);
  open.activity =
      std::make_shared<Calling>(context_, book_, open, pattern->Fill(request.subscriber()));
  return call;
}

void Outgoing::HearAcknowledgement(const std::string& subscriber, const std::string& channel) {
  for (OpenCall& open : book_.open()) {
    v1::Call& call = open.call;
    if (call.state() != v1::Call::CALLING ||
        (!subscriber.empty() && subscriber != call.subscriber().number()) ||
        !static_cast<const Calling*>(open.activity.get())->AwaitsAnswerOn(channel)) {
      continue;
    }
    call.set_channel(channel);
    call.clear_channels();
    call.add_channels(channel);
    if (!sessions_.Open(open, std::string(call.desk()), "").ok()) {
      book_.End(open, {v1::Call::CHANNEL_BUSY});
    }
    return;
  }
}

void Outgoing::CompareWith(const v1::Call& theirs) {
  OpenCall* mine = book_.Find(theirs.id());
  if (mine == nullptr || !theirs.has_answer_time()) return;
  // If the acknowledgement was heard in both zones, the first by name keeps the session.
  if (mine->call.state() == v1::Call::CALLING ||
      (theirs.state() == v1::Call::ACTIVE && theirs.zone() < context_.zone)) {
    book_.End(*mine, {v1::Call::OTHER_ZONE, "zone " + theirs.zone()});
  }
}

absl::Status Outgoing::SendFixed(const v1::FixedCall& fixed, const ChannelIds& channels,
                                 const v1::Event& about) {
  const absl::StatusOr<v1::RelayCommand::Play> play = site::PlayOf(fixed);
  if (!play.ok()) return play.status();
  if (fixed_calls_.size() >= kMaxWaitingFixedCalls) {
    return absl::ResourceExhaustedError("1,000 fixed calls are waiting for their channels already");
  }
  const auto usable =
      Passing(channels, [&](const std::string& id) { return context_.channel(id).CheckUsable(); });
  if (!usable.ok()) return usable.status();
  for (const std::string& id : channels) {
    const auto place = fixed_calls_.emplace(fixed_calls_.end());
    *place = std::make_unique<Transmission>(
        context_, context_.channel(id), Transmission::Request{.sounds = {*play}, .about = about},
        [this, place](Transmission::Outcome) { fixed_calls_.erase(place); });
  }
  return absl::OkStatus();
}

}  // namespace pentone::manager
