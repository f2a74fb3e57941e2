// What a desk shows and sounds.

#include <algorithm>

#include "announcements/board.h"
#include "calls/site_calls.h"
#include "links/link_facts.h"
#include "runtime/proto_time.h"

namespace pentone::manager {
namespace {

constexpr int kEndedCallsShown = 20;

void AddSounds(const v1::CallSettings& settings, v1::DeskState& state) {
  const auto add = [&](v1::Sound::Kind kind, int tones, absl::Duration length,
                       const google::protobuf::Duration* interval, const auto& items,
                       const auto& sounds) {
    if (std::ranges::none_of(items, sounds)) return;
    v1::Sound& sound = *state.add_sounds();
    sound.set_kind(kind);
    sound.set_tones(tones);
    *sound.mutable_tone_length() = runtime::ToProto(length);
    if (interval != nullptr) *sound.mutable_interval() = *interval;
  };
  add(v1::Sound::EMERGENCY, 2, absl::Milliseconds(500), &settings.emergency_interval(),
      state.calls(), IsUnacceptedEmergency);
  add(v1::Sound::ALARM, 3, absl::Milliseconds(300), &settings.emergency_interval(), state.alarms(),
      IsUnacknowledged);
  add(v1::Sound::FIRE_WARNING, 4, absl::Milliseconds(200), &settings.ring_interval(),
      state.announcements(), [](const v1::Announcement& each) {
        return each.state() == v1::Announcement::WARNING && !each.input().empty();
      });
  add(v1::Sound::RING, 2, absl::Milliseconds(200), &settings.ring_interval(), state.calls(),
      [](const v1::Call& call) { return IsWaiting(call) && call.state() == v1::Call::RINGING; });
  add(v1::Sound::TELEPHONE, 1, absl::Seconds(1), &settings.ring_interval(), state.phone_calls(),
      [](const v1::PhoneCall& call) { return call.state() == v1::PhoneCall::RINGING; });
  add(v1::Sound::GROUP, 1, runtime::FromProto(settings.group_tone()), nullptr, state.calls(),
      &v1::Call::group_tone);
  add(v1::Sound::IDLE_WARNING, 1, absl::Milliseconds(150), &settings.warning_interval(),
      state.calls(), [&](const v1::Call& call) {
        return call.warnings() > 0 && (call.desk().empty() || call.desk() == state.desk());
      });
  add(v1::Sound::FAULT, 1, absl::Milliseconds(300), &settings.emergency_interval(), state.faults(),
      [](const v1::Fault& fault) { return !fault.silenced(); });
  const bool emergency = std::ranges::any_of(state.links(), [](const v1::Link& link) {
    return link.unread() && link.priority() == v1::PRIORITY_EMERGENCY;
  });
  add(v1::Sound::MESSAGE, 3, absl::Milliseconds(120),
      emergency ? &settings.emergency_interval() : nullptr, state.links(), &v1::Link::unread);
}

// `shown` is newest first.
void AddCalls(const std::vector<const v1::Call*>& shown, v1::DeskState& state) {
  for (const v1::Call* call : shown) {
    if (call->kind() != v1::Call::GROUP && !state.has_current_subscriber()) {
      *state.mutable_current_subscriber() = call->subscriber();
    }
    const auto displaces = [&](const v1::Call* other) {
      return other->state() != v1::Call::ENDED && Displaces(*other, *call);
    };
    if (call->state() == v1::Call::ENDED) {
      *state.add_ended_calls() = *call;
    } else if (IsWaiting(*call) && std::ranges::any_of(shown, displaces)) {
      // Its zone keeps it open for desks that do not see the newer call.
      MergeMissed(*state.mutable_missed_calls(), AsMissed(*call));
    } else {
      *state.add_calls() = *call;
    }
  }
}

template <class Items, class Time>
void SortNewestFirst(Items& items, Time time_of) {
  std::stable_sort(items.begin(), items.end(), [&](const auto& a, const auto& b) {
    return runtime::FromProto(std::invoke(time_of, a)) >
           runtime::FromProto(std::invoke(time_of, b));
  });
}

}  // namespace

absl::StatusOr<v1::DeskState> SiteCalls::StateOf(const std::string& id) const {
  const absl::StatusOr<const v1::Desk*> found = FindDesk(config_, id);
  if (!found.ok()) return found.status();
  const v1::Desk desk = UnderProfile(**found, profiles_.Of(id));
  v1::DeskState state;
  state.set_desk(id);
  state.set_profile(profiles_.Of(id).name());

  for (const auto& [zone, calls] : zones_) {
    // A zone's own rows are for distinct subscribers, so the first zone's need no merging.
    const bool merge = !state.missed_calls().empty();
    for (const v1::MissedCall& row : calls.missed_calls()) {
      if (!WatchesAny(desk, row.channels())) continue;
      merge ? MergeMissed(*state.mutable_missed_calls(), row)
            : state.add_missed_calls()->CopyFrom(row);
    }
  }
  std::vector<const v1::Call*> shown;
  for (const auto& [call_id, call] : Calls()) {
    // No profile hides an emergency.
    if (IsShownAt(config_, *call, call->kind() == v1::Call::EMERGENCY ? **found : desk))
      shown.push_back(call);
  }
  SortNewestFirst(shown, &v1::Call::heard_time);
  AddCalls(shown, state);

  auto& calls = *state.mutable_calls();
  std::stable_partition(calls.begin(), calls.end(),
                        [](const v1::Call& call) { return call.kind() == v1::Call::EMERGENCY; });
  SortNewestFirst(*state.mutable_missed_calls(), &v1::MissedCall::last_time);
  auto& ended = *state.mutable_ended_calls();
  SortNewestFirst(ended, &v1::Call::end_time);
  ended.erase(ended.begin() + std::min(ended.size(), kEndedCallsShown), ended.end());
  AddTelephones(desk, state);
  AddAlarms(desk, state);
  // No profile hides a message, which may be an emergency's.
  AddLinks(**found, state);
  v1::ListAnnouncementsResponse announced = Announcements();
  state.mutable_announcements()->Swap(announced.mutable_announcements());
  state.mutable_faults()->Swap(announced.mutable_faults());
  for (const v1::LoudspeakerState& line : announced.loudspeakers()) {
    if (site::Watches(desk, line.channel())) *state.add_loudspeakers() = line;
  }
  AddSounds(config_.calls(), state);
  AddChannelStates(desk, state);
  return state;
}

v1::ListAnnouncementsResponse SiteCalls::Announcements() const {
  v1::ListAnnouncementsResponse all;
  std::map<std::string, const v1::Announcement*> latest;
  for (const auto& [id, zone] : zones_) {
    for (const v1::Announcement& each : zone.announcements()) {
      const v1::Announcement*& known = latest[each.id()];
      if (known == nullptr || IsLater(each, *known)) known = &each;
    }
    all.mutable_loudspeakers()->MergeFrom(zone.loudspeakers());
    // Nobody could silence them, and the other zones have a fault for its absence.
    if (reachable_.contains(id)) all.mutable_faults()->MergeFrom(zone.faults());
  }
  for (const auto& [id, each] : latest) {
    if (each->state() != v1::Announcement::ENDED) *all.add_announcements() = *each;
  }
  SortNewestFirst(*all.mutable_announcements(), &v1::Announcement::start_time);
  SortNewestFirst(*all.mutable_faults(), &v1::Fault::start_time);
  return all;
}

void SiteCalls::AddTelephones(const v1::Desk& desk, v1::DeskState& state) const {
  for (const auto& [id, call] : All(&v1::ZoneCalls::phone_calls, &v1::PhoneCall::id)) {
    if (IsShownAt(*call, desk) || call->desk() == desk.id()) *state.add_phone_calls() = *call;
  }
  SortNewestFirst(*state.mutable_phone_calls(), &v1::PhoneCall::create_time);
  for (const auto& [id, modes] :
       All(&v1::ZoneCalls::phone_patches, &v1::PhonePatchState::phone_patch)) {
    const v1::PhonePatch* patch = site::FindById(config_.site().phone_patches(), id);
    if (patch != nullptr &&
        (WatchesAny(desk, patch->lines()) || WatchesAny(desk, patch->channels())))
      *state.add_phone_patches() = *modes;
  }
}

void SiteCalls::AddAlarms(const v1::Desk& desk, v1::DeskState& state) const {
  auto& alarms = *state.mutable_alarms();
  for (const auto& [id, alarm] : All(&v1::ZoneCalls::alarms, &v1::Alarm::id)) {
    if (alarm->state() != v1::Alarm::CLOSED) *alarms.Add() = *alarm;
  }
  SortNewestFirst(alarms, &v1::Alarm::create_time);
  std::stable_partition(alarms.begin(), alarms.end(), IsUnacknowledged);
  for (const auto& [number, worker] : All(&v1::ZoneCalls::workers, &v1::Worker::number)) {
    if (site::Watches(desk, worker->channel())) *state.add_workers() = *worker;
  }
}

void SiteCalls::AddLinks(const v1::Desk& desk, v1::DeskState& state) const {
  // Of two zones' views the caller's says more, but a message that has arrived stands beside it.
  std::map<std::pair<std::string, bool>, const v1::Link*> shown;
  const auto weight = [&](const v1::Link& link) {
    return std::tuple(reachable_.contains(link.zone()), link.unread(), !link.incoming());
  };
  for (const v1::Link* link : Links()) {
    if (!IsShownAt(config_, *link, desk)) continue;
    const bool arrived = link->incoming() && link->kind() == v1::Link::MESSAGE;
    const v1::Link*& best = shown[{link->id(), arrived}];
    if (best == nullptr || weight(*link) > weight(*best)) best = link;
  }
  std::vector<const v1::Link*> open;
  std::vector<const v1::Link*> ended;
  for (const auto& [key, link] : shown) (IsOpenOrUnread(*link) ? open : ended).push_back(link);
  SortNewestFirst(open, &v1::Link::create_time);
  SortNewestFirst(ended, &v1::Link::end_time);
  ended.resize(std::min<size_t>(ended.size(), kEndedCallsShown));
  for (const auto* list : {&open, &ended}) {
    for (const v1::Link* link : *list) *state.add_links() = *link;
  }
}

void SiteCalls::AddChannelStates(const v1::Desk& desk, v1::DeskState& state) const {
  const auto shows = [&](const std::string& id) {
    const v1::Channel* channel = config_.FindChannel(id);
    return channel != nullptr && site::Watches(desk, site::HostOf(*channel));
  };
  Zones unreachable;
  for (const v1::Channel* channel : config_.ChannelsOf(desk)) {
    if (!channel->receiver_for().empty()) continue;
    state.add_channels(channel->id());
    if (!reachable_.contains(channel->zone())) unreachable.insert(channel->zone());
  }
  state.mutable_unreachable_zones()->Add(unreachable.begin(), unreachable.end());
  for (const auto& [id, zone] : zones_) {
    for (const v1::Patch& patch : zone.patches()) {
      if (WatchesAny(desk, patch.channels())) *state.add_patches() = patch;
    }
    for (const v1::ReceiverState& receiver : zone.receivers()) {
      if (shows(receiver.channel())) *state.add_receivers() = receiver;
    }
    for (const v1::RepeaterState& repeater : zone.repeaters()) {
      if (shows(repeater.channel())) *state.add_repeaters() = repeater;
    }
  }
  SortNewestFirst(*state.mutable_patches(), &v1::Patch::create_time);
  std::reverse(state.mutable_patches()->begin(), state.mutable_patches()->end());
}

}  // namespace pentone::manager
