#pragma once

// For tests: a building with three loudspeaker lines in zone north, and one in zone south.

#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "simulation/site_fixture.h"

namespace pentone::manager {

class BuildingFixture : public SiteFixture {
 protected:
  // Each of the messages 1 to 6 lasts 5 s, and the pause after it 0.5 s.
  BuildingFixture() {
    site_.Clear();
    Add(site_, R"(
zones: [{id: north}, {id: south}]
calls: {emergency: 47KKK5}
channels:
  - {id: radio, zone: north}
  - {id: a, zone: north, loudspeaker: {}}
  - {id: b, zone: north, loudspeaker: {}}
  - {id: c, zone: north, loudspeaker: {}}
  - {id: far, zone: south, loudspeaker: {}}
  - {id: mic, zone: north, receive_only: true}
  - {id: tuner, zone: south, receive_only: true}
desks: [{id: main}]
areas: [{id: ground, lines: [a, b]}, {id: annex, lines: [far]}]
area_groups: [{id: all, areas: [ground, annex]}]
messages: [{id: 1}, {id: 2}, {id: 3}, {id: 4}, {id: 5}, {id: 6}]
)");
  }

  v1::LoudspeakerSettings& LineOf(const std::string& id) {
    return *std::ranges::find(*site_.mutable_channels(), id, &v1::Channel::id)
                ->mutable_loudspeaker();
  }

  absl::Status TryToStart(const std::string& yaml) {
    v1::StartAnnouncementRequest request;
    Add(request, yaml);
    return Send(request);
  }
  void Start(const std::string& yaml) { EXPECT_EQ(TryToStart(yaml), absl::OkStatus()); }
  void Stop(const std::string& id) {
    v1::StopAnnouncementRequest request;
    request.set_id(id);
    EXPECT_EQ(Send(request), absl::OkStatus());
  }

  // The message or the talker, as it sounds now.
  std::string Plays(const std::string& line = "a") {
    return std::string(absl::StripPrefix(OnAir(line), "message "));
  }

  // The messages that the line has played to their end, in a row.
  std::string Played(const std::string& line = "a") const {
    std::vector<std::string> played;
    for (const v1::Event& event : EventsOf(v1::Event::MESSAGE_PLAYED)) {
      if (event.channel() == line) played.push_back(event.message());
    }
    return absl::StrJoin(played, " ");
  }

  v1::Announcement announcement() { return desk().announcements().at(0); }
};

}  // namespace pentone::manager
