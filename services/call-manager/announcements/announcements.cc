#include "announcements/announcements.h"

#include <algorithm>

#include "calls/call_facts.h"
#include "core/line_use.h"
#include "runtime/proto_time.h"
#include "site/targets.h"

namespace pentone::manager {

static v1::LineUse UseFor(const v1::Announcement& announcement, bool by_area) {
  switch (announcement.kind()) {
    case v1::Announcement::SCENARIO:
      return announcement.rehearsal() > 0 ? v1::LINE_USE_REHEARSAL : v1::LINE_USE_SCENARIO;
    case v1::Announcement::FIRE:
      return by_area ? v1::LINE_USE_AREA_FIRE : v1::LINE_USE_LINE_FIRE;
    case v1::Announcement::CIVIL_DEFENCE:
      return v1::LINE_USE_CIVIL_DEFENCE;
    case v1::Announcement::BELL:
      return v1::LINE_USE_BELL;
    default:
      return v1::LINE_USE_TEST;
  }
}

Announcements::Announcements(Context& context, Points& points, Faults& faults,
                             const v1::ZoneCalls& saved)
    : context_(context),
      points_(points),
      board_(context, saved),
      inputs_(context, points, faults, board_),
      fault_contacts_(context, points, faults),
      board_changes_(board_.changed.Subscribe([this] { Distribute(); })) {}

void Announcements::Configure() {
  BuildAmplifiers();
  SetRoutes();
  inputs_.Configure();
  fault_contacts_.Configure();
  board_.Review();
}

// One whose lines are the same plays on undisturbed.
void Announcements::BuildAmplifiers() {
  std::map<std::string, std::vector<std::string>> groups;
  for (const v1::Channel& channel : context_.config.site().channels()) {
    if (channel.zone() != context_.zone || !channel.has_loudspeaker()) continue;
    const v1::LoudspeakerSettings& line = channel.loudspeaker();
    groups[!line.amplifier().empty() ? "amplifier " + line.amplifier()
           : !line.joined().empty()  ? "joined " + line.joined()
                                     : channel.id()]
        .push_back(channel.id());
  }
  std::set<std::vector<std::string>> wanted;
  for (auto& [name, lines] : groups) wanted.insert(std::move(lines));
  std::erase_if(amplifiers_, [&](const auto& entry) { return wanted.erase(entry.first) == 0; });
  for (const std::vector<std::string>& lines : wanted) {
    Amplifier& amplifier =
        amplifiers_.try_emplace(lines, context_, [this] { ReviewSoon(); }).first->second;
    for (const std::string& id : lines) {
      radios_.erase(id);
      amplifier.AddLine(id, playlists_.try_emplace(id, context_).first->second);
    }
  }
}

void Announcements::SetRoutes() {
  const site::Targets targets(context_.config.site());
  std::map<std::pair<std::string, v1::LiveSource::Kind>, ChannelIds> sources;
  for (const v1::LiveSource& source : context_.config.site().announcements().sources()) {
    for (const auto& [line, by_area] : targets.Lines(source.targets()))
      *sources[{line, source.kind()}].Add() = source.channel();
  }
  for (const auto& [id, playlist] : playlists_) {
    Channel& channel = context_.channel(id);
    for (const LiveRoute& live : kLiveRoutes) {
      v1::RelayCommand::Route route;
      route.set_name(live.name);
      route.set_with_echoes(true);
      route.set_priority(live.kind == v1::LiveSource::MUSIC ? v1::PRIORITY_BACKGROUND
                                                            : v1::PRIORITY_NORMAL);
      if (channel.settings().has_loudspeaker()) *route.mutable_sources() = sources[{id, live.kind}];
      channel.SetRoute(route);
    }
  }
}

std::map<std::string, std::vector<Offer>> Announcements::Offers() const {
  std::map<std::string, std::vector<Offer>> offers;
  std::vector<const v1::Announcement*> playing = board_.Playing();
  if (playing.empty()) return offers;
  std::ranges::stable_sort(playing, {}, [](const v1::Announcement* each) {
    return runtime::FromProto(each->start_time());
  });
  const site::Targets targets(context_.config.site());
  // A second contact for the same scenario must not set its clock back.
  std::set<std::pair<std::string, int>> scenarios;
  for (const v1::Announcement* each : playing) {
    Offer offer{each->id(), UseFor(*each, false), each->priority(),
                runtime::FromProto(each->start_time()), each->message()};
    for (const auto& [line, by_area] : targets.Lines(each->targets())) {
      offer.use = UseFor(*each, by_area);
      offers[line].push_back(offer);
    }
    const v1::Scenario* scenario =
        site::FindById(context_.config.site().scenarios(), each->scenario());
    if (scenario == nullptr || !scenarios.emplace(each->scenario(), each->rehearsal()).second)
      continue;
    const auto copy = std::make_shared<const v1::Scenario>(*scenario);
    offer.speed = std::max(each->rehearsal(), 1);
    for (const auto& [line, part] : targets.Parts(*scenario)) {
      offer.part = {copy, &copy->parts(part)};
      offers[line].push_back(offer);
    }
  }
  std::erase_if(offers, [&](const auto& entry) { return !context_.IsMine(entry.first); });
  return offers;
}

void Announcements::Distribute() {
  std::map<std::string, std::vector<Offer>> offers = Offers();
  playing_once_.clear();
  for (const auto& [id, list] : offers) {
    Playlist& playlist = playlists_.try_emplace(id, context_).first->second;
    if (!context_.channel(id).settings().has_loudspeaker())
      radios_.try_emplace(id, context_, id, playlist, [this] { ReviewSoon(); });
    for (const Offer& offer : list) {
      if (offer.once()) playing_once_.insert(offer.announcement);
    }
  }
  for (auto& [id, playlist] : playlists_) playlist.Set(std::move(offers[id]));
  for (auto& [lines, amplifier] : amplifiers_) amplifier.ReviewSoon();
  for (auto& [id, radio] : radios_) radio.Review();
  ReviewSoon();
}

void Announcements::ReviewSoon() {
  if (review_.pending()) return;
  review_ = context_.clock.After(absl::ZeroDuration(), [this] {
    FinishWhatIsPlayed();
    SetOutputs();
    std::vector<v1::LoudspeakerState> states = States();
    if (!std::ranges::equal(states, states_, site::Same)) context_.outputs.CallsChanged();
    states_ = std::move(states);
  });
}

void Announcements::FinishWhatIsPlayed() {
  std::erase_if(playing_once_, [&](const std::string& id) {
    const auto awaits = [&](const auto& entry) { return entry.second.Awaits(id); };
    if (std::ranges::any_of(playlists_, awaits)) return false;
    board_.Finish(id);
    return true;
  });
}

void Announcements::SetOutputs() {
  std::map<std::string, std::pair<bool, v1::LoudspeakerSettings::Sign>> outputs;
  for (const auto& [id, playlist] : playlists_) {
    const v1::LoudspeakerSettings& line = context_.channel(id).settings().loudspeaker();
    const Offer* best = playlist.Best();
    const bool fire =
        best != nullptr && best->fire() && !best->MessageAt(context_.clock.Now()).empty();
    outputs[line.fire_point()].first |= fire;
    outputs[line.sign_point()] = {outputs[line.sign_point()].first || fire, line.sign()};
  }
  outputs.erase("");
  for (const auto& [point, wanted] : outputs) {
    const auto [fire, sign] = wanted;
    const bool on = fire || sign == v1::LoudspeakerSettings::INVERTED;
    points_.SetBlinking(point, fire && sign > v1::LoudspeakerSettings::STEADY);
    // Another zone's, of a line that has moved there, is not found.
    if (points_.IsOn(point) != on) points_.Set(point, on).IgnoreError();
  }
}

std::vector<v1::LoudspeakerState> Announcements::States() const {
  std::vector<v1::LoudspeakerState> states;
  for (const auto& [id, playlist] : playlists_) {
    const Channel& channel = context_.channel(id);
    const Holder* holder = channel.transmitter.holder();
    const Offer* best = playlist.Best();
    const bool live = holder != nullptr && holder->speech;
    if (!channel.settings().has_loudspeaker() || (!live && best == nullptr)) continue;
    v1::LoudspeakerState& state = states.emplace_back();
    state.set_channel(id);
    state.set_use(live ? UseAt(holder->rank) : best->use);
    if (live) continue;
    state.set_announcement(best->announcement);
    state.set_message(playlist.Shown());
  }
  return states;
}

void Announcements::AddTo(v1::ZoneCalls& snapshot) const {
  board_.AddTo(snapshot);
  snapshot.mutable_loudspeakers()->Add(states_.begin(), states_.end());
}

}  // namespace pentone::manager
