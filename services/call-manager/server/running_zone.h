#pragma once

#include <string>

#include "calls/site_calls.h"
#include "pentone/v1/selcall_decoder.pb.h"
#include "server/election.h"
#include "server/link_key_file.h"
#include "server/other_zones.h"
#include "server/recorder.h"
#include "server/standbys.h"
#include "zone.h"

namespace pentone::manager {

// Where the zone's services are, from the flags.
struct ZoneAddresses {
  std::string audio_relay;
  std::string selcall_decoder;
  // As others reach them.
  v1::ZoneAddress advertised;
};

// What a call-manager has whether or not it leads.
struct Member {
  runtime::Context& context;
  const ZoneAddresses& addresses;
  site::Follower& site;
  Outbox& outbox;
  JournalDrain& drain;
  runtime::Peer& relay;
  const LinkKeyFile& link_keys;

  // The addresses of the zone's other call-managers.
  std::vector<std::string> Rivals() const;
};

// The leader: the core, connected to the zone's disk, its relay and decoder, the journal, its
// standbys and the other zones.
class RunningZone {
 public:
  RunningZone(const Member& member, Election& election);
  ~RunningZone();

  // Takes up a change of the site.
  void Configure();

  // Ten times a second.
  void Tick();

  v1::ZoneStatus Status();

  Zone& core() { return core_; }
  Recorder& recorder() { return recorder_; }
  OtherZones& others() { return others_; }
  LinkMedium& medium() { return medium_; }
  Standbys& standbys() { return standbys_; }
  const site::Config& config() const { return site_.config(); }
  const Outbox& outbox() const { return outbox_; }
  const std::string& id() const { return context_.zone; }
  // These two show only what has been through the recorder.
  const SiteCalls& site_calls() const { return site_calls_; }
  const v1::ZoneCalls& own_calls() const { return own_calls_; }

  Signal<> events_stored;
  Signal<> own_calls_changed;
  Signal<> desks_changed;

 private:
  void OnStored(const absl::Status& status, const v1::ZoneCalls* calls);
  void TakeLinkKeys();
  bool InDoubt() const;
  void OnRelayDown(const absl::Status& status);
  void OnTones(const v1::WatchTonesResponse& tones);
  void OnOtherZone(const v1::ZoneCalls& calls);
  void Program(const v1::ProgramBoxRequest& request);
  void Stamp(v1::ControlRelayRequest& request) const;
  void SetVitalFault(const std::string& what, const std::string& cause);

  const Member member_;
  Election& election_;
  runtime::Context& context_;
  site::Follower& site_;
  Outbox& outbox_;
  SiteCalls site_calls_;
  v1::ZoneCalls own_calls_;
  std::set<std::string> vital_faults_;
  bool stored_once_ = false;
  absl::Duration decoder_up_at_;
  runtime::Gauge faults_gauge_{"pentone_zone_faults", "What is not working in the zone."};
  runtime::Gauge standbys_gauge_{"pentone_zone_standbys", "Standbys that follow this leader."};

  runtime::Link<v1::ControlRelayRequest, v1::ControlRelayResponse> relay_link_;
  runtime::Ticker heartbeat_;
  runtime::Peer decoder_;
  runtime::Link<v1::WatchTonesRequest, v1::WatchTonesResponse> decoder_link_;
  Standbys standbys_;
  LinkMedium medium_{[this](const std::string& frame) { core_.pool().Hear(frame); }};
  Recorder recorder_;
  Zone core_;
  Subscription journal_;
  OtherZones others_;
  // The config-store's peer outlives this, so its callbacks hold this weakly.
  const std::shared_ptr<Zone*> alive_ = std::make_shared<Zone*>(&core_);
};

}  // namespace pentone::manager
