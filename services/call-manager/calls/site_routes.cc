// Where requests about telephones, alarms and announcements go.

#include <algorithm>

#include "announcements/board.h"
#include "calls/site_calls.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"

namespace pentone::manager {

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::PlacePhoneCallRequest& request) const {
  const absl::StatusOr<ChannelIds> lines = LinesToDial(config_, request);
  if (!lines.ok()) return lines.status();
  const auto calls = All(&v1::ZoneCalls::phone_calls, &v1::PhoneCall::id);
  // Only one zone may dial, so it is the first that seems to have a line for it.
  for (const std::string& id : *lines) {
    const std::string& zone = config_.FindChannel(id)->zone();
    const bool in_use = std::ranges::any_of(calls, [&](const auto& entry) {
      return entry.second->line() == id && entry.second->state() != v1::PhoneCall::ENDED;
    });
    if (!in_use && reachable_.contains(zone)) return Zones{zone};
  }
  return Zones{config_.FindChannel(lines->at(0))->zone()};
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::SetNightRequest& request) const {
  const auto* patch = site::FindById(config_.site().phone_patches(), request.phone_patch());
  if (patch != nullptr) return ZonesOf(patch->lines());
  return absl::NotFoundError("the site has no telephone patch " +
                             runtime::Quote(request.phone_patch()));
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::RunRuleRequest& request) const {
  const v1::Rule* rule = site::FindById(config_.site().rules(), request.rule());
  if (rule != nullptr) return Zones{config_.FindChannel(rule->channel())->zone()};
  return absl::NotFoundError("the site has no rule " + runtime::Quote(request.rule()));
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::SetPollingRequest& request) const {
  for (const v1::Polling& polling : config_.site().polling()) {
    if (std::ranges::count(polling.workers(), request.worker()) > 0)
      return Zones{config_.FindChannel(polling.channel())->zone()};
  }
  return absl::NotFoundError("the site has no lone worker " + runtime::Quote(request.worker()));
}

absl::StatusOr<SiteCalls::Zones> SiteCalls::Route(const v1::SilenceFaultsRequest&) const {
  return reachable_.empty() ? AnyZone() : reachable_;
}

SiteCalls::Zones SiteCalls::Reach(const v1::StartAnnouncementRequest& request) const {
  return ZonesPlaying(config_, request.scenario(), request.targets());
}

SiteCalls::Zones SiteCalls::Reach(const v1::StopAnnouncementRequest& request) const {
  const v1::ListAnnouncementsResponse all = Announcements();
  const v1::Announcement* found = site::FindById(all.announcements(), request.id());
  return found == nullptr ? Zones() : ZonesPlaying(config_, found->scenario(), found->targets());
}

absl::StatusOr<ChannelIds> LinesToDial(const site::Config& config,
                                       const v1::PlacePhoneCallRequest& request) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(config, request.desk());
  if (!desk.ok()) return desk.status();
  if (!request.line().empty())
    PENTONE_RETURN_IF_ERROR(FindWatchedChannel(config, request.line(), request.desk()).status());
  ChannelIds lines;
  for (const v1::Channel& channel : config.site().channels()) {
    if (channel.has_line() && site::Watches(**desk, channel.id()) &&
        (request.line().empty() || request.line() == channel.id()))
      *lines.Add() = channel.id();
  }
  if (!lines.empty()) return lines;
  return absl::FailedPreconditionError(request.line().empty()
                                           ? "desk " + request.desk() + " watches no telephone line"
                                           : "channel " + request.line() + " is no telephone line");
}

}  // namespace pentone::manager
