#include "desk_audio.h"

#include "runtime/frame_clock.h"

namespace pentone::console {
namespace {

// For each channel. Speech that is later than this is no longer worth sending.
constexpr size_t kMaxUnsentSpeech = 50;

void ListenTo(const std::set<std::string>& channels, v1::ExchangeAudioRequest& request) {
  request.mutable_listen()->mutable_channels()->Assign(channels.begin(), channels.end());
}

}  // namespace

void DeskAudio::Listen(const std::set<std::string>& channels) {
  std::map<std::string, std::set<std::string>> by_zone;
  for (const std::string& id : channels) {
    if (const v1::Channel* channel = peers_.config().FindChannel(id)) {
      by_zone[channel->zone()].insert(id);
      zones_[channel->zone()];
    }
  }
  for (auto& [id, zone] : zones_) {
    Hear(zone, by_zone[id]);
    if (!zone.channels.empty()) Connect(id, zone);
  }
  std::erase_if(zones_, [](const auto& zone) { return zone.second.channels.empty(); });
}

void DeskAudio::Hear(Zone& zone, std::set<std::string> channels) {
  if (channels == zone.channels) return;
  zone.channels = std::move(channels);
  if (zone.link != nullptr) ListenTo(zone.channels, zone.link->Outgoing());
  std::erase_if(zone.floors, [&](const auto& floor) {
    if (zone.channels.contains(floor.first)) return false;
    zone.link->Outgoing().add_release(floor.first);
    EndTalk(floor.first, v1::FloorUpdate::ENDED, v1::FloorUpdate::NOT_ALLOWED);
    return true;
  });
}

void DeskAudio::Connect(const std::string& id, Zone& zone) {
  const absl::StatusOr<runtime::Peer*> relay = peers_.RelayOf(id);
  if (relay.ok() && *relay == zone.relay) return;
  if (!relay.ok() || zone.link != nullptr) {
    OnLost(zone, relay.ok() ? "it has moved" : runtime::MessageOf(relay.status()));
  }
  zone.link.reset();
  zone.relay = relay.value_or(nullptr);
  if (zone.relay == nullptr) return;
  zone.link = std::make_unique<Link>(
      *zone.relay, "audio-relay of zone " + id,
      Link::Callbacks{
          .hello = [&zone](v1::ExchangeAudioRequest& hello) { ListenTo(zone.channels, hello); },
          .message = [this, &zone](const auto& response) { OnRelay(zone, response); },
          .down = [this, &zone](const absl::Status& why) { OnLost(zone, runtime::MessageOf(why)); },
          .up = [&zone] { zone.fault.clear(); }});
}

void DeskAudio::OnRelay(Zone& zone, const v1::ExchangeAudioResponse& response) {
  for (const v1::FloorUpdate& update : response.floors()) {
    const auto floor = zone.floors.find(update.channel());
    if (floor != zone.floors.end()) floor->second = update.state() == v1::FloorUpdate::GRANTED;
  }
  for (const v1::Rejection& rejection : response.rejections()) {
    // The relay has yet to learn of a channel that is new in the site.
    if (rejection.code() != static_cast<int>(absl::StatusCode::kNotFound)) continue;
    zone.listen_again = peers_.loop().After(absl::Seconds(1), [&zone] {
      if (zone.link != nullptr) ListenTo(zone.channels, zone.link->Outgoing());
    });
  }
  sink_(response);
}

void DeskAudio::OnLost(Zone& zone, const std::string& why) {
  for (const auto& [channel, granted] : std::exchange(zone.floors, {})) {
    EndTalk(channel, v1::FloorUpdate::ENDED, v1::FloorUpdate::NO_LINK);
  }
  if (std::exchange(zone.fault, why) == why) return;
  v1::ExchangeAudioResponse lost;
  for (const std::string& channel : zone.channels) {
    v1::ChannelStatus& status = *lost.add_channels();
    status.set_channel(channel);
    status.set_state(v1::ChannelStatus::NO_LINK);
    status.set_fault("audio-relay: " + why);
  }
  sink_(lost);
}

void DeskAudio::EndTalk(const std::string& channel, v1::FloorUpdate::State state,
                        v1::FloorUpdate::Reason reason) {
  v1::ExchangeAudioResponse response;
  v1::FloorUpdate& update = *response.add_floors();
  update.set_channel(channel);
  update.set_state(state);
  update.set_reason(reason);
  sink_(response);
}

void DeskAudio::Talk(const v1::TalkRequest& request) {
  const std::string& channel = request.channel();
  for (auto& [id, zone] : zones_) {
    if (!zone.channels.contains(channel)) continue;
    if (zone.link == nullptr || !zone.link->up()) {
      return EndTalk(channel, v1::FloorUpdate::REFUSED, v1::FloorUpdate::NO_LINK);
    }
    if (!zone.floors.emplace(channel, false).second) return;
    // The relay takes a message's releases last, so one that is still unsent would undo this.
    auto& releases = *zone.link->Outgoing().mutable_release();
    releases.erase(std::remove(releases.begin(), releases.end(), channel), releases.end());
    *zone.link->Outgoing().add_talk() = request;
    return;
  }
  EndTalk(channel, v1::FloorUpdate::REFUSED, v1::FloorUpdate::NOT_ALLOWED);
}

void DeskAudio::Speak(const std::string& opus) {
  const uint64_t sample = frames_spoken_++ * runtime::kSampleClockPerFrame;
  for (auto& [id, zone] : zones_) {
    for (const auto& [channel, granted] : zone.floors) {
      if (!granted) continue;
      v1::ExchangeAudioRequest& request = zone.link->Outgoing();
      if (std::cmp_greater_equal(request.frames_size(), kMaxUnsentSpeech * zone.floors.size()))
        break;
      v1::AudioFrame& frame = *request.add_frames();
      frame.set_channel(channel);
      frame.set_sample(sample);
      frame.set_opus(opus);
    }
  }
}

void DeskAudio::Release() {
  for (auto& [id, zone] : zones_) {
    for (const auto& [channel, granted] : std::exchange(zone.floors, {})) {
      zone.link->Outgoing().add_release(channel);
    }
  }
}

std::map<std::string, std::string> DeskAudio::Faults() const {
  std::map<std::string, std::string> faults;
  for (const auto& [id, zone] : zones_) {
    if (!zone.fault.empty()) faults[id] = zone.fault;
  }
  return faults;
}

}  // namespace pentone::console
