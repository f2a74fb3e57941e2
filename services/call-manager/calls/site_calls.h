#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "calls/call_facts.h"
#include "calls/profiles.h"
#include "pentone/v1/call_manager.pb.h"

namespace pentone::manager {

// The calls of every zone as last seen. A desk's state is worked out from these, so no zone owns a
// desk and any can serve it.
class SiteCalls {
 public:
  using Zones = std::set<std::string>;

  // `own_zone` carries out what any zone can.
  explicit SiteCalls(const site::Config& config, std::string own_zone = "")
      : config_(config), own_zone_(std::move(own_zone)), profiles_(config) {}
  SiteCalls(const SiteCalls&) = delete;

  void Update(const v1::ZoneCalls& calls);
  // Its calls stay on show.
  void MarkUnreachable(const std::string& zone) { reachable_.erase(zone); }

  // By id. A call that several zones have is given as the one where it got furthest.
  const std::map<std::string, const v1::Call*>& Calls() const { return calls_; }

  // One of the zones' other lists, of all zones, by `key`.
  template <class Item>
  std::map<std::string, const Item*> All(
      const google::protobuf::RepeatedPtrField<Item>& (v1::ZoneCalls::*list)() const,
      const std::string& (Item::*key)() const) const {
    std::map<std::string, const Item*> all;
    for (const auto& [id, zone] : zones_) {
      for (const Item& item : (zone.*list)()) all[(item.*key)()] = &item;
    }
    return all;
  }

  absl::StatusOr<v1::DeskState> StateOf(const std::string& desk) const;
  v1::ListAnnouncementsResponse Announcements() const;
  // Every point of the site, by id.
  std::map<std::string, v1::PointState> Points() const;
  // A link is there once for each zone that has it.
  std::vector<const v1::Link*> Links() const;
  std::vector<const v1::LinkKeys*> LinkKeys() const;

  // The zones that must carry out a request; at least one.
  absl::StatusOr<Zones> Route(const v1::AnswerCallRequest& request) const {
    return Having(request.id());
  }
  absl::StatusOr<Zones> Route(const v1::EndCallRequest& request) const {
    return Having(request.id());
  }
  absl::StatusOr<Zones> Route(const v1::PlaceCallRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::SendFixedCallRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::DeleteMissedCallRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::SwitchProfileRequest&) const { return AnyZone(); }
  absl::StatusOr<Zones> Route(const v1::StartAnnouncementRequest&) const { return AnyZone(); }
  absl::StatusOr<Zones> Route(const v1::StopAnnouncementRequest&) const { return AnyZone(); }
  absl::StatusOr<Zones> Route(const v1::SilenceFaultsRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::CreatePatchRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::DeletePatchRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::SetReceiverRequest& request) const {
    return ZoneOf(request.channel(), request.desk());
  }
  absl::StatusOr<Zones> Route(const v1::SendTestToneRequest& request) const {
    return ZoneOf(request.channel(), request.desk());
  }
  absl::StatusOr<Zones> Route(const v1::SetPointRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::AnswerPhoneCallRequest& request) const {
    return MakerOf(request.id(), "telephone call");
  }
  absl::StatusOr<Zones> Route(const v1::ConnectPhoneCallRequest& request) const {
    return MakerOf(request.id(), "telephone call");
  }
  absl::StatusOr<Zones> Route(const v1::EndPhoneCallRequest& request) const {
    return MakerOf(request.id(), "telephone call");
  }
  absl::StatusOr<Zones> Route(const v1::AcknowledgeAlarmRequest& request) const {
    return MakerOf(request.id(), "alarm");
  }
  absl::StatusOr<Zones> Route(const v1::CloseAlarmRequest& request) const {
    return MakerOf(request.id(), "alarm");
  }
  absl::StatusOr<Zones> Route(const v1::PlacePhoneCallRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::SetNightRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::RunRuleRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::SetPollingRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::OpenLinkRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::SendLinkMessageRequest& request) const;
  absl::StatusOr<Zones> Route(const v1::CloseLinkRequest& request) const;

  // The zones that a request has an effect in, where those are not the ones that carry it out.
  Zones Reach(const v1::StartAnnouncementRequest& request) const;
  Zones Reach(const v1::StopAnnouncementRequest& request) const;
  Zones Reach(const v1::OpenLinkRequest& request) const;

 private:
  void IndexCalls();
  absl::StatusOr<Zones> AnyZone() const;
  absl::StatusOr<Zones> Having(const std::string& call_id) const;
  absl::StatusOr<Zones> MakerOf(const std::string& id, const char* kind) const;
  absl::StatusOr<Zones> ZoneOf(const std::string& channel, const std::string& desk) const;
  Zones ZonesOf(const ChannelIds& channels) const;
  void AddTelephones(const v1::Desk& desk, v1::DeskState& state) const;
  void AddAlarms(const v1::Desk& desk, v1::DeskState& state) const;
  void AddLinks(const v1::Desk& desk, v1::DeskState& state) const;
  void AddChannelStates(const v1::Desk& desk, v1::DeskState& state) const;

  const site::Config& config_;
  const std::string own_zone_;
  std::map<std::string, v1::ZoneCalls> zones_;
  // Into `zones_`.
  std::map<std::string, const v1::Call*> calls_;
  Zones reachable_;
  Profiles profiles_;
};

// Look-ups for requests, whose errors name the cause.
absl::StatusOr<const v1::Desk*> FindDesk(const site::Config& config, const std::string& id);
// A desk that watches a channel also watches its further receivers.
absl::StatusOr<const v1::Channel*> FindWatchedChannel(const site::Config& config,
                                                      const std::string& id,
                                                      const std::string& desk);
absl::StatusOr<const v1::FixedCall*> FindFixedCall(const site::Config& config,
                                                   const v1::SendFixedCallRequest& request);
// The line that is named, or else all that the desk watches.
absl::StatusOr<ChannelIds> LinesToDial(const site::Config& config,
                                       const v1::PlacePhoneCallRequest& request);
// The subscriber's own channels, or else the selected ones, or else all that the desk shows.
absl::StatusOr<ChannelIds> ChannelsToCall(const site::Config& config, const Profiles& profiles,
                                          const v1::PlaceCallRequest& request);

}  // namespace pentone::manager
