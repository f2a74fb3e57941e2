#include "absl/strings/numbers.h"
#include "runtime/field_limits.h"

#include "verbs/verb.h"

namespace pentone::cli {
namespace {

absl::StatusOr<Step> StartScenario(const Input& input) {
  v1::StartAnnouncementRequest request;
  request.set_kind(v1::Announcement::SCENARIO);
  request.set_scenario(input.arguments[0]);
  int speed = 0;
  if (input.arguments.size() > 1 &&
      (!absl::SimpleAtoi(input.arguments[1], &speed) || speed < 2 || speed > 4))
    return absl::InvalidArgumentError(runtime::Quote(input.arguments[1]) +
                                      " is not a speed of 2, 3 or 4");
  request.set_rehearsal(speed);
  return Requesting(input, request);
}

template <v1::Announcement::Kind kKind>
absl::StatusOr<Step> Announce(const Input& input) {
  v1::StartAnnouncementRequest request;
  request.set_kind(kKind);
  auto word = input.arguments.begin();
  if (kKind != v1::Announcement::TEST)
    request.set_message((kKind == v1::Announcement::BELL ? "bell-" : "") + *word++);
  request.mutable_targets()->Add(word, input.arguments.end());
  return Requesting(input, request);
}

absl::StatusOr<Step> StopAnnouncements(const Input& input) {
  return [ids = input.arguments, desk = input.desk](manager::Simulation& site) mutable {
    const v1::ListAnnouncementsResponse all = site.calls().Announcements();
    if (ids.empty())
      std::ranges::transform(all.announcements(), std::back_inserter(ids), &v1::Announcement::id);
    absl::Status status =
        ids.empty() ? absl::NotFoundError("no announcement is running") : absl::OkStatus();
    for (const std::string& id : ids) {
      v1::StopAnnouncementRequest request;
      request.set_id(id);
      request.set_desk(desk);
      status.Update(site.Handle(request).status());
    }
    return status;
  };
}

absl::StatusOr<Step> SilenceFaults(const Input& input) {
  return Requesting(input, v1::SilenceFaultsRequest());
}

}  // namespace

VerbTable AnnouncementVerbs() {
  return {
      {"scenario", {"ID [SPEED]", 1, 2, Verb::kNothing, StartScenario}},
      {"fire", {"MESSAGE TARGET...", 2, 100, Verb::kNothing, Announce<v1::Announcement::FIRE>}},
      {"defence",
       {"MESSAGE TARGET...", 2, 100, Verb::kNothing, Announce<v1::Announcement::CIVIL_DEFENCE>}},
      {"bell", {"1|2|3|4 TARGET...", 2, 100, Verb::kNothing, Announce<v1::Announcement::BELL>}},
      {"test", {"TARGET...", 1, 100, Verb::kNothing, Announce<v1::Announcement::TEST>}},
      {"stop", {"[ID]", 0, 1, Verb::kNothing, StopAnnouncements}},
      {"silence", {"", 0, 0, Verb::kNothing, SilenceFaults}}};
}

}  // namespace pentone::cli
