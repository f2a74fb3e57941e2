#pragma once

// The order in which things have a loudspeaker line, for its Floor.

#include <string>

#include "pentone/v1/announcement.pb.h"
#include "pentone/v1/evacuation.pb.h"

namespace pentone::manager {

// A `Holder::rank`. Between two there is room for a desk's priority.
constexpr int RankOf(v1::LineUse use) { return 10 * (v1::LineUse_ARRAYSIZE - use); }
constexpr v1::LineUse UseAt(int rank) {
  return static_cast<v1::LineUse>(v1::LineUse_ARRAYSIZE - rank / 10);
}

struct LiveRoute {
  v1::LiveSource::Kind kind;
  const char* name;
  v1::LineUse use;
};
inline constexpr LiveRoute kLiveRoutes[] = {
    {v1::LiveSource::LOCAL_MICROPHONE, "local microphone", v1::LINE_USE_LOCAL_MICROPHONE},
    {v1::LiveSource::FEED, "feed", v1::LINE_USE_MICROPHONE},
    {v1::LiveSource::MUSIC, "music", v1::LINE_USE_MUSIC}};

// With no route it is a desk.
inline v1::LineUse UseOfRoute(const std::string& name) {
  for (const LiveRoute& route : kLiveRoutes) {
    if (name == route.name) return route.use;
  }
  return v1::LINE_USE_MICROPHONE;
}

}  // namespace pentone::manager
