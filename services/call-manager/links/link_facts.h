#pragma once

// What follows from a link's record alone.

#include <string>

#include "pentone/v1/event.pb.h"
#include "site/config.h"

namespace pentone::manager {

v1::Link WantedLink(v1::Link::Kind kind, v1::Station from, v1::Station to, v1::Priority priority,
                    const std::string& desk);
v1::Station StationOf(const std::string& zone, const std::string& name);

inline const v1::Station& OwnEnd(const v1::Link& link) {
  return link.incoming() ? link.callee() : link.caller();
}
inline const v1::Station& FarEnd(const v1::Link& link) {
  return link.incoming() ? link.caller() : link.callee();
}
// Its name up to any `#`.
std::string BaseName(const v1::Station& station);
// `ZONE` or `ZONE/NAME`.
std::string PlaceOf(const v1::Station& station);

// A desk has yet to deal with it.
inline bool IsOpenOrUnread(const v1::Link& link) {
  return link.state() != v1::Link::ENDED || link.unread();
}
// A message that is for no desk is shown at all of them.
bool IsShownAt(const site::Config& config, const v1::Link& link, const v1::Desk& desk);

// Such as `network busy`.
std::string OutcomeWords(v1::Link::Outcome outcome);
v1::Event About(const v1::Link& link);

}  // namespace pentone::manager
