#include "links/link_facts.h"

#include <algorithm>

#include "absl/strings/str_replace.h"
#include "runtime/names.h"

namespace pentone::manager {

v1::Link WantedLink(v1::Link::Kind kind, v1::Station from, v1::Station to, v1::Priority priority,
                    const std::string& desk) {
  v1::Link link;
  link.set_kind(kind);
  *link.mutable_caller() = std::move(from);
  *link.mutable_callee() = std::move(to);
  link.set_priority(site::PriorityOr(priority));
  link.set_desk(desk);
  return link;
}

v1::Station StationOf(const std::string& zone, const std::string& name) {
  v1::Station station;
  station.set_zone(zone);
  station.set_name(name);
  return station;
}

std::string BaseName(const v1::Station& station) {
  return station.name().substr(0, station.name().find('#'));
}

std::string PlaceOf(const v1::Station& station) {
  const std::string name = BaseName(station);
  return station.zone() + (name.empty() ? "" : "/" + name);
}

static bool IsMessageFor(const site::Config& config, const v1::Link& message,
                         const v1::Desk& desk) {
  if (!message.callee().name().empty()) return site::Watches(desk, message.callee().name());
  return desk.zone() == message.zone() ||
         std::ranges::any_of(config.ChannelsOf(desk), [&](const v1::Channel* channel) {
           return channel->zone() == message.zone();
         });
}

bool IsShownAt(const site::Config& config, const v1::Link& link, const v1::Desk& desk) {
  if (link.desk() == desk.id()) return true;
  if (link.kind() != v1::Link::MESSAGE) {
    const v1::Channel* channel = config.FindChannel(BaseName(OwnEnd(link)));
    return channel != nullptr && site::Watches(desk, channel->id());
  }
  const auto is_for = [&](const v1::Desk& each) { return IsMessageFor(config, link, each); };
  return link.incoming() && (is_for(desk) || std::ranges::none_of(config.site().desks(), is_for));
}

std::string OutcomeWords(v1::Link::Outcome outcome) {
  return absl::StrReplaceAll(runtime::ShortName(outcome), {{"_", " "}});
}

v1::Event About(const v1::Link& link) {
  v1::Event event;
  event.set_call_id(link.id());
  event.set_link_kind(link.kind());
  event.set_priority(link.priority());
  event.set_desk(link.desk());
  event.set_note(link.text());
  const std::string own = BaseName(OwnEnd(link));
  if (!own.starts_with("desk ")) event.set_channel(own);
  event.set_peer(PlaceOf(FarEnd(link)));
  return event;
}

}  // namespace pentone::manager
