#include "site/config.h"

#include <google/protobuf/util/message_differencer.h>

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "runtime/proto_time.h"
#include "site/defaults.h"

namespace pentone::site {
namespace {

template <class Map>
typename Map::mapped_type FindIn(const Map& map, const std::string& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : found->second;
}

}  // namespace

Config::Config(v1::Site site) {
  v1::WatchSiteResponse update;
  update.mutable_subscribers()->Swap(site.mutable_subscribers());
  *update.mutable_site() = std::move(site);
  Update(update);
}

void Config::Update(const v1::WatchSiteResponse& update) {
  *written_.mutable_revision() = update.revision();
  *written_.mutable_site() = update.site();
  *written_.mutable_addresses() = update.addresses();
  *written_.mutable_tokens() = update.tokens();
  *written_.mutable_message_audio() = update.message_audio();
  site_ = WithDefaults(update.site());
  channels_.clear();
  receivers_.clear();
  points_.clear();
  desks_.clear();
  for (int place = 0; const v1::Channel& channel : site_.channels()) {
    channels_[channel.id()] = place++;
    if (!channel.receiver_for().empty()) receivers_.emplace(channel.receiver_for(), &channel);
  }
  for (const v1::Point& point : site_.points()) points_[point.id()] = &point;
  for (const v1::Desk& desk : site_.desks()) desks_[desk.id()] = &desk;

  if (update.reset_subscribers()) {
    subscribers_.clear();
    mdc_units_.clear();
  }
  // All go before any comes, since a unit can move from one subscriber to another.
  for (const std::string& number : update.deleted_subscribers()) Forget(number);
  for (const v1::Subscriber& subscriber : update.subscribers()) Forget(subscriber.number());
  for (const v1::Subscriber& subscriber : update.subscribers()) {
    const v1::Subscriber& kept = subscribers_[subscriber.number()] = subscriber;
    if (!kept.mdc_unit().empty()) mdc_units_[absl::AsciiStrToUpper(kept.mdc_unit())] = &kept;
  }
}

void Config::Forget(const std::string& number) {
  const auto found = subscribers_.find(number);
  if (found == subscribers_.end()) return;
  mdc_units_.erase(absl::AsciiStrToUpper(found->second.mdc_unit()));
  subscribers_.erase(found);
}

v1::WatchSiteResponse Config::Snapshot() const {
  v1::WatchSiteResponse snapshot = written_;
  snapshot.set_reset_subscribers(true);
  for (const auto& [number, subscriber] : subscribers_) *snapshot.add_subscribers() = subscriber;
  return snapshot;
}

bool Config::HasZone(const std::string& id) const {
  return std::ranges::any_of(site_.zones(), [&](const v1::Zone& zone) { return zone.id() == id; });
}

const v1::Channel* Config::FindChannel(const std::string& id) const {
  const auto found = channels_.find(id);
  return found == channels_.end() ? nullptr : &site_.channels(found->second);
}

std::vector<const v1::Channel*> Config::ChannelsOf(const v1::Desk& desk) const {
  if (desk.channels().empty())
    return {site_.channels().pointer_begin(), site_.channels().pointer_end()};
  std::set<int> places;
  for (const std::string& id : desk.channels()) {
    if (const auto found = channels_.find(id); found != channels_.end())
      places.insert(found->second);
  }
  std::vector<const v1::Channel*> channels;
  channels.reserve(places.size());
  for (const int place : places) channels.push_back(&site_.channels(place));
  return channels;
}

std::vector<const v1::Channel*> Config::ReceiversFor(const std::string& channel) const {
  std::vector<const v1::Channel*> receivers;
  for (auto [next, end] = receivers_.equal_range(channel); next != end; ++next)
    receivers.push_back(next->second);
  return receivers;
}

const v1::Point* Config::FindPoint(const std::string& id) const { return FindIn(points_, id); }

const v1::Desk* Config::FindDesk(const std::string& id) const { return FindIn(desks_, id); }

const v1::Subscriber* Config::FindSubscriber(const std::string& number) const {
  const auto found = subscribers_.find(number);
  return found == subscribers_.end() ? nullptr : &found->second;
}

const v1::Subscriber* Config::FindMdcUnit(const std::string& unit) const {
  return FindIn(mdc_units_, unit);
}

bool Watches(const v1::Desk& desk, const std::string& channel) {
  return desk.channels().empty() || std::ranges::count(desk.channels(), channel) > 0;
}

const std::string& HostOf(const v1::Channel& channel) {
  return channel.receiver_for().empty() ? channel.id() : channel.receiver_for();
}

bool CanTransmit(const v1::Channel& channel) {
  return !channel.receive_only() && channel.receiver_for().empty();
}

bool IsBaseStation(const v1::Channel& channel) {
  return !IsLine(channel) && channel.receiver_for().empty();
}

absl::Duration EchoTime(const v1::Channel& channel) {
  return runtime::FromProto(channel.tones().echo_time()) +
         runtime::FromProto(channel.radio().lead_time());
}

bool Same(const google::protobuf::Message& a, const google::protobuf::Message& b) {
  return google::protobuf::util::MessageDifferencer::Equals(a, b);
}

}  // namespace pentone::site
