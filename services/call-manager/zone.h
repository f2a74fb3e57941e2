#pragma once

#include <google/protobuf/empty.pb.h>

#include <string>

#include "alarms/protection.h"
#include "announcements/announcements.h"
#include "calls/outgoing.h"
#include "calls/profiles.h"
#include "calls/talkers.h"
#include "channels/emergencies.h"
#include "channels/health.h"
#include "channels/patches.h"
#include "channels/receivers.h"
#include "channels/repeaters.h"
#include "channels/test_tones.h"
#include "links/call_links.h"
#include "links/desk_links.h"
#include "phone/telephones.h"

namespace pentone::manager {

// Every decision for one zone. It is deterministic: inputs come through these methods and the
// clock, and all that it does goes to `outputs`. Not thread-safe.
class Zone {
 public:
  // `run` is higher each time that the zone starts. `saved` is its last Snapshot(), if any.
  // `address` tells the journal which call-manager this is.
  Zone(runtime::Clock& clock, const site::Config& config, Outputs& outputs, std::string id,
       uint64_t run, const v1::ZoneCalls& saved = {}, const std::string& address = "");

  // Takes up a change of the site.
  void Configure();

  void Hear(const v1::ToneEvent& event);
  void OnRelayReport(const v1::RelayReport& report);
  void OnRelayLost();
  void OnProgrammed(const std::string& request_id,
                    const absl::StatusOr<v1::ProgramBoxResponse>& answer) {
    context_.programmed.Emit(request_id, answer);
  }
  // The latest from another zone.
  void OnPeerCalls(const v1::ZoneCalls& peer);
  // From an earlier leader that had got further than what this one started from.
  void Adopt(const v1::ZoneCalls& strays);
  void OnPeerLost(const std::string& zone);

  // This zone's part of a desk's request, whose `forwarding` is filled in and whose priority, if it
  // has one, is allowed and not unspecified.
  absl::StatusOr<v1::Call> Handle(const v1::AnswerCallRequest& request);
  absl::StatusOr<v1::Call> Handle(const v1::PlaceCallRequest& request);
  absl::StatusOr<v1::Call> Handle(const v1::EndCallRequest& request);
  absl::StatusOr<google::protobuf::Empty> Handle(const v1::SendFixedCallRequest& request);
  absl::StatusOr<google::protobuf::Empty> Handle(const v1::DeleteMissedCallRequest& request);
  absl::StatusOr<google::protobuf::Empty> Handle(const v1::SwitchProfileRequest& request);
  absl::StatusOr<v1::Patch> Handle(const v1::CreatePatchRequest& request);
  absl::StatusOr<google::protobuf::Empty> Handle(const v1::DeletePatchRequest& request);
  absl::StatusOr<v1::ReceiverState> Handle(const v1::SetReceiverRequest& request);
  absl::StatusOr<google::protobuf::Empty> Handle(const v1::SendTestToneRequest& request);
  absl::StatusOr<v1::PointState> Handle(const v1::SetPointRequest& request);

  template <class Request>
  auto Handle(const Request& request) -> decltype(std::declval<DeskPhone>().Handle(request)) {
    return telephones_.desks().Handle(request);
  }
  template <class Request>
  auto Handle(const Request& request) -> decltype(std::declval<Protection>().Handle(request)) {
    return protection_.Handle(request);
  }

  template <class Request>
  auto Handle(const Request& request) -> decltype(std::declval<Board>().Handle(request)) {
    return announcements_.board().Handle(request);
  }
  template <class Request>
  auto Handle(const Request& request) -> decltype(std::declval<DeskLinks>().Handle(request)) {
    return desk_links_.Handle(request);
  }
  absl::StatusOr<google::protobuf::Empty> Handle(const v1::SilenceFaultsRequest& request);

  v1::ZoneCalls Snapshot() const;
  std::string NewCallId() { return context_.NewCallId(); }
  Faults& faults() { return faults_; }
  Pool& pool() { return pool_; }

 private:
  void Resume();
  // In any zone.
  bool IsInCall(const std::string& desk);
  void JournalRecording(const v1::Recording& recording);
  absl::Status CheckMine(const std::string& channel, const std::string& desk) const;
  absl::StatusOr<OpenCall*> FindForDesk(const std::string& id, const std::string& desk);
  absl::StatusOr<ChannelIds> Mine(const ChannelIds& channels) const;

  Context context_;
  // The open calls of the other zones, by zone.
  std::map<std::string, google::protobuf::RepeatedPtrField<v1::Call>> elsewhere_;
  Faults faults_;
  RuleTable rules_{context_};
  Points points_;
  Health health_{context_, faults_};
  Receivers receivers_;
  Pool pool_;
  DeskLinks desk_links_{context_, pool_};
  Patches patches_;
  Repeaters repeaters_;
  TestTones test_tones_{context_};
  Profiles profiles_{context_.config};
  CallBook book_{context_};
  CallLinks call_links_{context_, pool_, book_};
  Sessions sessions_{context_, book_, call_links_};
  Incoming incoming_{context_, book_, sessions_};
  Outgoing outgoing_{context_, book_, sessions_};
  Talkers talkers_{context_, book_, incoming_,
                   [this](const std::string& desk) { return IsInCall(desk); }};
  Emergencies emergencies_{context_, book_, receivers_};
  Calendar calendar_;
  Telephones telephones_;
  Protection protection_;
  Announcements announcements_;
  Subscription lines_;
};

}  // namespace pentone::manager
