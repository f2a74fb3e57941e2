#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "absl/time/time.h"
#include "pentone/v1/config_store.pb.h"

namespace pentone::site {

// The site that a running program works by: with its defaults, and indexed. Look-ups give null for
// what is not there, and their results last until the next Update().
class Config {
 public:
  Config() = default;
  explicit Config(v1::Site site);
  Config(const Config&) = delete;
  Config& operator=(const Config&) = delete;

  void Update(const v1::WatchSiteResponse& update);
  // The update that makes an empty Config equal to this one.
  v1::WatchSiteResponse Snapshot() const;

  // Without its subscribers.
  const v1::Site& site() const { return site_; }
  const v1::CallSettings& calls() const { return site_.calls(); }
  const v1::Revision& revision() const { return written_.revision(); }
  const google::protobuf::RepeatedPtrField<v1::ZoneAddress>& addresses() const {
    return written_.addresses();
  }

  const google::protobuf::RepeatedPtrField<v1::MessageAudio>& message_audio() const {
    return written_.message_audio();
  }

  bool HasZone(const std::string& id) const;
  const v1::Channel* FindChannel(const std::string& id) const;
  // Those that it Watches(), in the site's order.
  std::vector<const v1::Channel*> ChannelsOf(const v1::Desk& desk) const;
  // The further receivers of a channel.
  std::vector<const v1::Channel*> ReceiversFor(const std::string& channel) const;
  const v1::Point* FindPoint(const std::string& id) const;
  const v1::Desk* FindDesk(const std::string& id) const;
  const v1::Subscriber* FindSubscriber(const std::string& number) const;
  const v1::Subscriber* FindMdcUnit(const std::string& unit) const;

 private:
  void Forget(const std::string& number);

  // The last update, without its subscribers.
  v1::WatchSiteResponse written_;
  v1::Site site_;
  // Their places in the site.
  std::unordered_map<std::string, int> channels_;
  std::multimap<std::string, const v1::Channel*> receivers_;
  std::unordered_map<std::string, const v1::Point*> points_;
  std::unordered_map<std::string, const v1::Desk*> desks_;
  std::unordered_map<std::string, v1::Subscriber> subscribers_;
  std::unordered_map<std::string, const v1::Subscriber*> mdc_units_;
};

// The item with that id, or null. For the site's shorter lists.
template <class Item>
const Item* FindById(const google::protobuf::RepeatedPtrField<Item>& items, const std::string& id) {
  const auto found = std::ranges::find(items, id, &Item::id);
  return found == items.end() ? nullptr : &*found;
}

bool Watches(const v1::Desk& desk, const std::string& channel);

// The channel whose calls this one hears: itself, unless it is a further receiver.
const std::string& HostOf(const v1::Channel& channel);
bool CanTransmit(const v1::Channel& channel);
// A telephone line or a loudspeaker line.
inline bool IsLine(const v1::Channel& channel) {
  return channel.has_line() || channel.has_loudspeaker();
}
// A route of this priority to the channel carries music, which alone has no time-out.
inline bool IsMusic(const v1::Channel& channel, v1::Priority priority) {
  return channel.has_loudspeaker() && priority == v1::PRIORITY_BACKGROUND;
}
// It is neither a line nor a further receiver.
bool IsBaseStation(const v1::Channel& channel);
// How long after sending to its gateway the channel may still hear that.
absl::Duration EchoTime(const v1::Channel& channel);

// A priority that a setting leaves out is NORMAL.
inline v1::Priority PriorityOr(v1::Priority priority) {
  return priority == v1::PRIORITY_UNSPECIFIED ? v1::PRIORITY_NORMAL : priority;
}

// Whether two messages of one type hold the same.
bool Same(const google::protobuf::Message& a, const google::protobuf::Message& b);

}  // namespace pentone::site
