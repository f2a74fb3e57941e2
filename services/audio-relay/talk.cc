#include "talk.h"

#include <algorithm>

#include "runtime/metrics.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"

namespace pentone::relay {
namespace {

constexpr absl::Duration kStallTime = absl::Seconds(1);
constexpr absl::Duration kMaxAhead = absl::Seconds(2);

const char* Explain(v1::FloorUpdate::Reason reason) {
  switch (reason) {
    case v1::FloorUpdate::PREEMPTED:
      return "a higher priority took the channel";
    case v1::FloorUpdate::NO_LINK:
      return "the channel has no link or is switched off";
    case v1::FloorUpdate::TIMED_OUT:
      return "the channel's transmit time-out ran out";
    case v1::FloorUpdate::STALLED:
      return "no audio came for 1 s";
    case v1::FloorUpdate::TOO_FAST:
      return "the audio ran more than 2 s ahead: send one frame every 20 ms";
    default:
      return "";
  }
}

}  // namespace

Talk::Talk(Relay& relay, v1::RelayReport::TalkAsked asked, const FrameSink* talker, Notify notify)
    : relay_(relay),
      asked_(std::move(asked)),
      talker_(talker),
      notify_(std::move(notify)),
      id_(relay.AddTalk(*this)) {}

Talk::~Talk() {
  notify_ = nullptr;
  End(v1::FloorUpdate::DISCONNECTED);
}

void Talk::Apply(v1::FloorUpdate update, absl::Duration limit) {
  Channel* channel = relay_.Find(request().channel());
  if (update.state() == v1::FloorUpdate::GRANTED) {
    if (channel == nullptr || !channel->usable()) return End(v1::FloorUpdate::NO_LINK);
    Grant(*channel, update.priority(), limit);
  } else {
    state_ = update.state();
    expiry_.Cancel();
    stall_.Cancel();
    const bool let_go = update.reason() == v1::FloorUpdate::RELEASED;
    if (over()) relay_.RemoveTalk(id_);
    if (channel != nullptr)
      channel->End(*this, let_go ? v1::AudioFrame::FINISHED : v1::AudioFrame::CUT);
  }
  update.set_channel(request().channel());
  if (notify_) notify_(update);
}

void Talk::Grant(Channel& channel, v1::Priority priority, absl::Duration limit) {
  runtime::Clock& clock = relay_.clock();
  // A new call-manager confirms a grant, which does not start its time again.
  if (!granted()) {
    state_ = v1::FloorUpdate::GRANTED;
    granted_at_ = played_until_ = clock.Elapsed();
    AwaitAudio();
  }
  const absl::Duration left =
      granted_at_ + runtime::FromProto(channel.settings().transmit_timeout()) - clock.Elapsed();
  const bool by_desk = asked_.route().empty();
  if (by_desk || !site::IsMusic(channel.settings(), priority))
    expiry_ = clock.After(std::min(limit, left), [this] { End(v1::FloorUpdate::TIMED_OUT); });
  channel.Begin(*this, {by_desk ? "desk " + request().desk() : asked_.route(), priority, by_desk});
}

void Talk::End(v1::FloorUpdate::Reason reason, const std::string& by) {
  if (over()) return;
  runtime::Counter("pentone_relay_talks_ended_total", "Talk requests that the relay ended.",
                   {{"reason", runtime::ShortName(reason)}})
      .Add();
  v1::RelayReport report;
  report.mutable_talk_ended()->set_talk_id(id_);
  report.mutable_talk_ended()->set_reason(reason);
  relay_.Report(std::move(report));

  const bool refused = !granted() && reason != v1::FloorUpdate::RELEASED;
  v1::FloorUpdate update;
  update.set_state(refused ? v1::FloorUpdate::REFUSED : v1::FloorUpdate::ENDED);
  update.set_reason(reason);
  update.set_by(by);
  update.set_message(Explain(reason));
  Apply(update, absl::ZeroDuration());
}

void Talk::Speak(v1::AudioFrame frame) {
  const absl::Duration now = relay_.clock().Elapsed();
  played_until_ = std::max(played_until_, now) + kFrameTime;
  if (played_until_ - now > kMaxAhead) return End(v1::FloorUpdate::TOO_FAST);
  AwaitAudio();
  relay_.Find(request().channel())->Transmit(std::move(frame), talker_);
}

void Talk::AwaitAudio() {
  stall_ = relay_.clock().After(kStallTime, [this] { End(v1::FloorUpdate::STALLED); });
}

}  // namespace pentone::relay
