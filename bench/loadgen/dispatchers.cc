#include "dispatchers.h"

#include <algorithm>

#include "runtime/frame_clock.h"
#include "runtime/proto_time.h"

namespace pentone::load {

constexpr char kChief[] = "chief";
constexpr absl::Duration kTimeToAnswer = absl::Milliseconds(1500);
constexpr absl::Duration kSessionTime = absl::Seconds(5);
constexpr absl::Duration kRequestLimit = absl::Seconds(10);
constexpr uint64_t kFramesPerTalk = 25;

Dispatchers::Dispatchers(runtime::EventLoop& loop, Traffic& traffic, ZonePeers& peers,
                         const Settings& settings)
    : loop_(loop),
      traffic_(traffic),
      peers_(peers),
      chief_(loop, settings.relay, AsDispatcher(settings.credentials, kChief),
             {.hello = [](v1::ExchangeAudioRequest&) {},
              .message =
                  [this](const v1::ExchangeAudioResponse& response) {
                    for (const v1::FloorUpdate& update : response.floors()) OnFloor(true, update);
                  }}),
      talking_(settings.talks_per_second > 0),
      // Out of step with the frames, so that requests meet every phase of them.
      next_talk_(loop, absl::Milliseconds(1013) / std::max(1, settings.talks_per_second),
                 [this] { BeginTalk(); }) {
  peers_.on_floor = std::bind_front(&Dispatchers::OnFloor, this, false);
  for (int i = 0; i < std::ssize(traffic.channels()); ++i)
    channel_of_subscriber_[traffic.channels()[i].subscriber] = i;
  for (int desk = 0; desk < std::ssize(traffic.desks()); ++desk) {
    const std::string& id = traffic.desks()[desk].id;
    screens_.emplace_back(loop, settings.call_manager, AsDispatcher(settings.credentials, id),
                          decltype(Screen::link)::Callbacks{
                              .hello = [&id](v1::WatchDeskRequest& hello) { hello.set_desk(id); },
                              .message = std::bind_front(&Dispatchers::Show, this, desk)});
  }
}

bool Dispatchers::up() const {
  return chief_.link.up() &&
         std::ranges::all_of(screens_, [](const Screen& screen) { return screen.link.up(); });
}

void Dispatchers::StartTalking() {
  if (talking_) next_talk_.Start();
}

void Dispatchers::Show(int desk, const v1::DeskState& state) {
  for (const v1::Call& call : state.calls()) {
    const int channel = Notice(desk, call.subscriber(), call.heard_time());
    if (channel < 0 || traffic_.channels()[channel].desks[0] != desk) continue;
    handling_[channel] = loop_.After(
        kTimeToAnswer, [this, desk, channel, id = call.id()] { Answer(desk, channel, id); });
  }
  // Of two calls at one moment, a desk rings for the later and lists the other.
  for (const v1::MissedCall& row : state.missed_calls())
    Notice(desk, row.subscriber(), row.last_time());
}

int Dispatchers::Notice(int desk, const v1::Party& caller,
                        const google::protobuf::Timestamp& heard) {
  const auto found = channel_of_subscriber_.find(caller.number());
  if (found == channel_of_subscriber_.end()) return -1;
  Traffic::Call& call = traffic_.channels()[found->second].call;
  if (runtime::FromProto(heard) < call.began || !call.shown_at.insert(desk).second) return -1;
  Tally& tally = traffic_.tally();
  if (call.last_tone_at)
    (call.emergency ? tally.emergencies : tally.calls).Add(loop_.Elapsed() - *call.last_tone_at);
  return found->second;
}

void Dispatchers::Answer(int desk, int channel, const std::string& id) {
  v1::AnswerCallRequest answer;
  answer.set_id(id);
  answer.set_desk(traffic_.desks()[desk].id);
  v1::EndCallRequest end;
  end.set_id(id);
  end.set_desk(answer.desk());
  runtime::Peer& peer = screens_[desk].peer;
  peer.Call<v1::Call>(answer, kRequestLimit, [this, &peer, channel, end](const auto& session) {
    if (!session.ok()) return;  // A later call has made it a missed one.
    traffic_.channels()[channel].call.accepted = true;
    handling_[channel] = loop_.After(kSessionTime, [this, &peer, channel, end] {
      traffic_.channels()[channel].call.accepted = false;
      peer.Call<v1::Call>(end, kRequestLimit, [](const auto&) {});
    });
  });
}

void Dispatchers::BeginTalk() {
  const int count = static_cast<int>(traffic_.channels().size());
  const int first = static_cast<int>(random_() % count);
  for (int i = 0; i < count; ++i) {
    const int channel = (first + i) % count;
    if (!talks_.contains(channel) && traffic_.IsClearOfCalls(channel) &&
        !traffic_.channels()[channel].desks.empty())
      return Ask(channel, false);
  }
}

void Dispatchers::Ask(int channel, bool as_chief) {
  const Traffic::Channel& on = traffic_.channels()[channel];
  Talk& talk = talks_[channel] = {.headset = as_chief ? &chief_ : &peers_.headset(on.desks[0]),
                                  .asked_at = loop_.Elapsed()};
  if (traffic_.measuring()) {
    talk.delays = as_chief ? &traffic_.tally().preemptions : &traffic_.tally().grants;
    talk.delays->Expect();
  }
  v1::TalkRequest& request = *talk.headset->link.Outgoing().add_talk();
  request.set_channel(on.id);
  request.set_desk(as_chief ? kChief : traffic_.desks()[on.desks[0]].id);
  request.set_priority(as_chief ? v1::PRIORITY_HIGH : v1::PRIORITY_NORMAL);
}

void Dispatchers::OnFloor(bool of_chief, const v1::FloorUpdate& update) {
  const int channel = traffic_.IndexOf(update.channel());
  const auto found = talks_.find(channel);
  if (found == talks_.end() || of_chief != (found->second.headset == &chief_)) return;
  Talk& talk = found->second;
  if (update.state() == v1::FloorUpdate::GRANTED) {
    if (talk.delays != nullptr) talk.delays->Add(loop_.Elapsed() - talk.asked_at);
    talk.speech = std::make_unique<runtime::Ticker>(loop_, runtime::kFrameTime,
                                                    [this, channel] { Speak(channel); });
    talk.speech->Start();
  } else if (update.state() != v1::FloorUpdate::QUEUED) {
    talks_.erase(found);
  }
}

void Dispatchers::Speak(int channel) {
  Talk& talk = talks_.at(channel);
  const bool done = talk.frames == kFramesPerTalk;
  if (done && talk.headset != &chief_) return Ask(channel, true);
  v1::AudioFrame& frame = *talk.headset->link.Outgoing().add_frames();
  frame.set_channel(traffic_.channels()[channel].id);
  frame.set_sample(talk.frames * runtime::kSampleClockPerFrame);
  frame.set_opus(traffic_.speech()[talk.frames++]);
  if (!done) return;
  frame.set_end(v1::AudioFrame::FINISHED);
  talk.speech->Stop();
}

}  // namespace pentone::load
