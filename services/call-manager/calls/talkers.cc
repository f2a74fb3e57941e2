#include "calls/talkers.h"

#include <algorithm>

#include "core/line_use.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"

namespace pentone::manager {

// A patch or an open repeater is a conversation that a dispatcher may join.
static bool NeedsNoCall(const Channel& channel) {
  return channel.settings().open_working() || channel.settings().has_loudspeaker() ||
         !channel.arrangement().routes().empty();
}

Talkers::Talkers(Context& context, CallBook& book, Incoming& incoming, IsInCall is_in_call)
    : context_(context),
      book_(book),
      incoming_(incoming),
      is_in_call_(std::move(is_in_call)),
      call_ends_(book.ended.Subscribe([this](const v1::Call& call) { OnCallEnded(call); })),
      emergencies_(book.emergency.Subscribe([this](const v1::Call& call) {
        EndIf(
            [&](const Talker& talker) {
              return talker.about.channel() == call.channel() &&
                     talker.about.priority() < call.priority() && !talker.repeats;
            },
            {v1::FloorUpdate::PREEMPTED, "preempted by the " + Describe(call), Describe(call)});
      })) {}

void Talkers::OnAsked(const v1::RelayReport::TalkAsked& asked) {
  const uint64_t id = asked.talk_id();
  Talker talker{.route = asked.route()};
  v1::Event& about = talker.about;
  about.set_channel(asked.request().channel());
  about.set_desk(asked.request().desk());
  about.set_priority(asked.request().priority());
  about.set_user(asked.user());
  const std::optional<Verdict> refusal =
      talker.route.empty() ? Judge(asked, about) : JudgeRoute(talker);
  if (refusal && asked.talking()) talker.granted_at = context_.clock.Elapsed();
  Holder holder{.priority = about.priority(),
                .name = talker.route.empty() ? "desk " + about.desk() : talker.route,
                .on_granted = [this, id] { Grant(id); },
                .on_preempted =
                    [this, id](const std::string& by) {
                      End(id, {v1::FloorUpdate::PREEMPTED, "preempted by " + by, by});
                    },
                .speech = !talker.repeats};
  if (context_.channel(about.channel()).settings().has_loudspeaker()) {
    holder.rank = RankOf(UseOfRoute(talker.route)) + (talker.route.empty() ? holder.priority : 0);
    holder.priority = v1::PRIORITY_NORMAL;
  }
  Claim& claim = (talkers_[id] = std::move(talker)).claim;
  if (refusal) return End(id, *refusal);
  Floor& floor = context_.channel(asked.request().channel()).transmitter;
  claim = floor.Request(std::move(holder));
  if (claim.granted()) return Grant(id);
  v1::FloorUpdate update;
  update.set_state(v1::FloorUpdate::QUEUED);
  update.set_by(floor.holder()->name);
  update.set_message("waiting for " + floor.holder()->name);
  Tell(id, std::move(update));
}

std::optional<Talkers::Verdict> Talkers::Judge(const v1::RelayReport::TalkAsked& asked,
                                               v1::Event& about) {
  const std::string& channel = asked.request().channel();
  const std::string& desk = asked.request().desk();
  if (context_.channel(channel).settings().has_line()) return JudgeLine(channel, desk);
  const auto on_channel = [&](bool (*fits)(const v1::Call&)) {
    return book_.FindIf(
        [&](const v1::Call& call) { return call.channel() == channel && fits(call); });
  };
  OpenCall* session = book_.SessionOn(channel);
  OpenCall* ringing =
      on_channel([](const v1::Call& call) { return call.state() == v1::Call::RINGING; });
  const v1::Desk* settings = context_.config.FindDesk(desk);
  const auto shown = [&](const OpenCall* open) {
    return open && IsShownAt(context_.config, open->call, *settings);
  };
  if (settings == nullptr ||
      !(site::Watches(*settings, channel) || shown(session) || shown(ringing))) {
    return Verdict{v1::FloorUpdate::NOT_ALLOWED,
                   "desk " + desk + " does not watch channel " + channel};
  }
  if (!context_.channel(channel).usable()) {
    return Verdict{v1::FloorUpdate::NO_LINK,
                   "channel " + channel + " has no link or is switched off"};
  }
  // Speech for its own call that also goes out here must not take a call off the other desks.
  const bool speaks_to_another = NeedsNoCall(context_.channel(channel)) && is_in_call_(desk);
  const bool overrides = about.priority() == v1::PRIORITY_EMERGENCY;
  if (const OpenCall* emergency = on_channel(IsUnacceptedEmergency)) {
    // The talk key does not accept it: a dispatcher who was just cut off presses it by reflex.
    if (session == nullptr && !overrides) {
      const std::string by = Describe(emergency->call);
      return Verdict{v1::FloorUpdate::EMERGENCY_WAITING, "accept the " + by + " first", by};
    }
  } else if (ringing != nullptr && !asked.talking() && !speaks_to_another &&
             incoming_.Answer(*ringing, desk, asked.user()).ok()) {
    session = book_.SessionOn(channel);
  }

  if (session == nullptr) {
    const bool open = NeedsNoCall(context_.channel(channel));
    return open || overrides || asked.talking() ? std::nullopt : std::optional(NoCall(channel));
  }
  const v1::Call& call = session->call;
  if (call.desk() == desk || call.desk().empty()) {
    about.set_call_id(call.id());
    about.set_priority(std::max(about.priority(), call.priority()));
  } else if (about.priority() <= call.priority() && !overrides && !asked.talking()) {
    const std::string by = "desk " + call.desk();
    return Verdict{v1::FloorUpdate::CALL_TAKEN, by + " has the call on channel " + channel, by};
  }
  return std::nullopt;
}

std::optional<Talkers::Verdict> Talkers::JudgeLine(const std::string& line,
                                                   const std::string& desk) {
  const std::optional<std::string>& open_to = context_.channel(line).open_to;
  if (!open_to)
    return Verdict{v1::FloorUpdate::NO_CALL, "line " + line + " has no call to talk in"};
  if (*open_to == desk) return std::nullopt;
  if (!open_to->empty()) {
    const std::string by = "desk " + *open_to;
    return Verdict{v1::FloorUpdate::CALL_TAKEN, by + " has the call on line " + line, by};
  }
  const v1::Desk* settings = context_.config.FindDesk(desk);
  if (settings != nullptr && site::Watches(*settings, line)) return std::nullopt;
  return Verdict{v1::FloorUpdate::NOT_ALLOWED, "desk " + desk + " does not watch line " + line};
}

void Talkers::ReviewLine(const std::string& line) {
  EndIf(
      [&](const Talker& talker) {
        return talker.about.channel() == line && talker.route.empty() &&
               JudgeLine(line, talker.about.desk()).has_value();
      },
      {v1::FloorUpdate::CALL_ENDED, "the telephone call ended"});
}

std::optional<Talkers::Verdict> Talkers::JudgeRoute(Talker& talker) {
  const Channel& channel = context_.channel(talker.about.channel());
  const auto& routes = channel.arrangement().routes();
  const auto route = std::ranges::find(routes, talker.route, &v1::RelayCommand::Route::name);
  if (route == routes.end()) return Verdict{v1::FloorUpdate::NO_CALL, "the route has gone"};
  talker.repeats = route->sources(0) == channel.id();
  const Holder* session = channel.session.holder();
  if (talker.repeats || session == nullptr || session->priority <= route->priority())
    return std::nullopt;
  return Verdict{v1::FloorUpdate::CALL_TAKEN, "the " + session->name + " has the channel",
                 session->name};
}

Talkers::Verdict Talkers::NoCall(const std::string& channel) {
  const OpenCall* unanswered = book_.FindIf(
      [&](const v1::Call& call) { return call.channel() == channel && IsWaiting(call); });
  return {v1::FloorUpdate::NO_CALL,
          unanswered != nullptr
              ? "the " + Describe(unanswered->call) + " has stopped ringing: call back"
              : "channel " + channel + " has no call: place one first"};
}

void Talkers::Grant(uint64_t id) {
  Talker& talker = talkers_.at(id);
  talker.granted_at = context_.clock.Elapsed();
  if (talker.route.empty()) context_.Record(v1::Event::TALK_STARTED, talker.about);
  v1::FloorUpdate update;
  update.set_state(v1::FloorUpdate::GRANTED);
  update.set_priority(talker.about.priority());
  const v1::Channel& settings = context_.channel(talker.about.channel()).settings();
  const bool music = site::IsMusic(settings, talker.about.priority()) && !talker.route.empty();
  Tell(id, std::move(update), music ? nullptr : &settings.transmit_timeout());
}

void Talkers::OnEnded(const v1::RelayReport::TalkEnded& ended) {
  End(ended.talk_id(), {ended.reason()}, false);
}

void Talkers::OnRelayLost() {
  EndIf([](const Talker&) { return true; },
        {v1::FloorUpdate::NO_LINK, "the relay is out of reach"});
}

void Talkers::End(uint64_t id, const Verdict& verdict, bool tell_relay) {
  // The claim goes last, so that the next talker is granted after this one is ended.
  const auto node = talkers_.extract(id);
  if (node.empty()) return;
  const Talker& talker = node.mapped();
  Journal(talker, verdict);
  if (!tell_relay) return;
  v1::FloorUpdate update;
  update.set_state(talker.granted_at ? v1::FloorUpdate::ENDED : v1::FloorUpdate::REFUSED);
  update.set_reason(verdict.reason);
  update.set_by(verdict.by);
  update.set_message(verdict.message);
  Tell(id, std::move(update));
}

void Talkers::Journal(const Talker& talker, const Verdict& verdict) {
  // A route's transmissions are those of its source, and are news only when they do not get out.
  const bool lost = !verdict.by.empty() || verdict.reason == v1::FloorUpdate::TIMED_OUT;
  if (!talker.route.empty() && !lost) return;
  v1::Event event = talker.about;
  if (!talker.route.empty()) event.set_user(talker.route);
  event.set_reason(v1::FloorUpdate::Reason_Name(verdict.reason));
  event.set_by(verdict.by);
  event.set_detail(verdict.message);
  if (talker.granted_at) {
    *event.mutable_duration() = runtime::ToProto(context_.clock.Elapsed() - *talker.granted_at);
    context_.Record(v1::Event::TALK_ENDED, std::move(event));
  } else if (verdict.reason != v1::FloorUpdate::RELEASED) {
    context_.Record(v1::Event::TALK_REFUSED, std::move(event));
  }
}

void Talkers::EndIf(const std::function<bool(const Talker&)>& fits, const Verdict& verdict) {
  // Waiters go first, or each would get the floor for an instant.
  for (const bool granted : {false, true}) {
    std::vector<uint64_t> ids;
    for (const auto& [id, talker] : talkers_) {
      if (talker.granted_at.has_value() == granted && fits(talker)) ids.push_back(id);
    }
    for (const uint64_t id : ids) End(id, verdict);
  }
}

void Talkers::OnCallEnded(const v1::Call& call) {
  const auto in_call = [&](const Talker& talker) { return talker.about.call_id() == call.id(); };
  if (call.end_reason() == v1::Call::PREEMPTED) {
    EndIf(in_call,
          {v1::FloorUpdate::PREEMPTED, "preempted by the " + call.ended_by(), call.ended_by()});
  } else if (!NeedsNoCall(context_.channel(call.channel()))) {
    EndIf(in_call, {v1::FloorUpdate::CALL_ENDED,
                    "the call ended: " + runtime::ShortName(call.end_reason())});
  }
}

void Talkers::Tell(uint64_t id, v1::FloorUpdate update, const google::protobuf::Duration* limit) {
  v1::RelayCommand command;
  command.mutable_decide()->set_talk_id(id);
  *command.mutable_decide()->mutable_update() = std::move(update);
  if (limit != nullptr) *command.mutable_decide()->mutable_limit() = *limit;
  context_.outputs.Send(std::move(command), Outputs::When::kAlways);
}

}  // namespace pentone::manager
