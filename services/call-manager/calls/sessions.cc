#include "calls/sessions.h"

#include <algorithm>

#include "runtime/proto_time.h"
#include "runtime/status.h"

namespace pentone::manager {

constexpr int kMaxJoined = 1000;

// The claim and the timers of an ACTIVE call.
class Sessions::Session {
 public:
  Session(Context& context, CallBook& book, OpenCall& open)
      : context_(context),
        book_(book),
        open_(open),
        channel_(context.channel(open.call.channel())),
        claim_(channel_.session.Request({.priority = open.call.priority(),
                                         .name = Describe(open.call),
                                         .on_preempted =
                                             [this](const std::string& by) {
                                               End({v1::Call::PREEMPTED, by});
                                             }})),
        status_(channel_.status_changed.Subscribe([this] { WatchForSilence(); })) {
    open.call.clear_group_tone();
    ArmLimit();
    NoteTalk();
  }

  void ArmLimit() {
    // The time of day may have jumped while the process was down.
    const absl::Duration left = runtime::FromProto(open_.call.expire_time()) - context_.clock.Now();
    limit_ = context_.clock.After(std::min(left, runtime::FromProto(settings().max_duration())),
                                  [this] { End({v1::Call::MAX_DURATION}); });
  }

  void NoteTalk() {
    idle_.Cancel();
    if (open_.call.warnings() > 0) book_.Changed();
    open_.call.clear_warnings();
    if (!channel_.busy()) idle_ = context_.After(settings().idle_time(), [this] { Warn(); });
  }

  void SoundGroupTone() {
    open_.call.set_group_tone(true);
    group_tone_ = context_.After(settings().group_tone(), [this] {
      open_.call.clear_group_tone();
      book_.Changed();
    });
  }

 private:
  const v1::CallSettings& settings() const { return context_.config.calls(); }

  void WatchForSilence() {
    if (channel_.busy() || !idle_.pending()) NoteTalk();
  }

  void Warn() {
    if (open_.call.warnings() >= settings().warnings()) return End({v1::Call::IDLE});
    open_.call.set_warnings(open_.call.warnings() + 1);
    context_.Record(v1::Event::CALL_IDLE_WARNING, About(open_.call));
    book_.Changed();
    idle_ = context_.After(settings().warning_interval(), [this] { Warn(); });
  }

  // Destroys this.
  void End(const Ending& ending) { book_.End(open_, ending); }

  Context& context_;
  CallBook& book_;
  OpenCall& open_;
  Channel& channel_;
  Claim claim_;
  Subscription status_;
  runtime::Timer limit_;
  runtime::Timer idle_;
  runtime::Timer group_tone_;
};

absl::Status Sessions::CheckAvailable(const std::string& channel, v1::Priority priority,
                                      const std::string& desk) {
  const Floor& floor = context_.channel(channel).session;
  if (floor.WouldGrant(priority)) return links_.CheckWay(channel, priority, desk);
  const OpenCall* session = book_.SessionOn(channel);
  if (session == nullptr) {
    const bool emergency = floor.holder()->priority == v1::PRIORITY_EMERGENCY;
    return absl::FailedPreconditionError(absl::StrCat("channel ", channel, " is held by the ",
                                                      floor.holder()->name, ", which must be ",
                                                      emergency ? "answered" : "ended", " first"));
  }
  // Accepting an emergency never fails.
  const std::string& owner = session->call.desk();
  if (owner.empty() || owner == desk || priority == v1::PRIORITY_EMERGENCY) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("desk ", owner, " has a call on channel ", channel));
}

absl::StatusOr<v1::Call> Sessions::Open(OpenCall& open, const std::string& desk,
                                        const std::string& user) {
  v1::Call& call = open.call;
  PENTONE_RETURN_IF_ERROR(CheckAvailable(call.channel(), call.priority(), desk));
  OpenCall* host = book_.SessionOn(call.channel());
  const bool joins = host != nullptr && host->call.priority() >= call.priority();
  call.set_desk(desk);
  *call.mutable_answer_time() = context_.Now();
  *call.mutable_expire_time() = runtime::ToProto(
      context_.clock.Now() + runtime::FromProto(context_.config.calls().max_duration()));
  v1::Event event = About(call);
  event.set_user(user);
  context_.Record(v1::Event::CALL_ANSWERED, std::move(event));
  book_.Reached(call.subscriber(), call.answer_time());
  if (joins) {
    if (call.kind() == v1::Call::EMERGENCY) {
      // It must not be cut short by what is left of the first one's time.
      *host->call.mutable_expire_time() = call.expire_time();
      static_cast<Session*>(host->activity.get())->ArmLimit();
    }
    const v1::Call joiner = book_.End(open, {v1::Call::JOINED, host->call.id()});
    // Two desks now have an emergency in it, and both must be able to talk.
    if (host->call.desk() != desk) host->call.clear_desk();
    Join(*host, joiner.subscriber());
    return host->call;
  }
  call.set_state(v1::Call::ACTIVE);
  const auto session = std::make_shared<Session>(context_, book_, open);
  open.activity = session;
  if (call.kind() == v1::Call::GROUP) session->SoundGroupTone();
  book_.Changed();
  return call;
}

void Sessions::Join(OpenCall& session, const v1::Party& party) {
  v1::Call& call = session.call;
  Session& running = *static_cast<Session*>(session.activity.get());
  running.NoteTalk();
  v1::Event event = About(call);
  event.set_subscriber(party.number());
  event.set_subscriber_name(party.name());
  if (party.number().empty()) {
    running.SoundGroupTone();
    event.set_detail("group call");
  } else if (party.number() != call.subscriber().number() && call.joined_size() < kMaxJoined &&
             std::ranges::count(call.joined(), party.number(), &v1::Party::number) == 0) {
    *call.add_joined() = party;
  }
  context_.Record(v1::Event::CALL_JOINED, std::move(event));
  book_.Reached(party, context_.Now());
  book_.Changed();
}

bool Sessions::Move(OpenCall& open, const std::string& channel) {
  if (context_.channel(channel).session.holder() != nullptr) return false;
  open.call.set_channel(channel);
  Resume(open);
  static_cast<Session*>(open.activity.get())->SoundGroupTone();
  return true;
}

void Sessions::Resume(OpenCall& open) {
  open.activity = std::make_shared<Session>(context_, book_, open);
}

}  // namespace pentone::manager
