#pragma once

#include <functional>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "pentone/v1/audio_relay.pb.h"
#include "pentone/v1/config_store.pb.h"
#include "runtime/clock.h"

namespace pentone::manager {

// Decides when this call-manager leads its zone.
//
// The lease gives the zone to one call-manager, with an epoch that the relay enforces. But the
// lease alone would have a database outage depose a leader that is working, or keep a zone
// leaderless. So a standby moves only when the relay has no leader, and if it then cannot reach the
// lease, it takes the zone without one.
class Election {
 public:
  using Claim = v1::AnnounceZoneRequest::Claim;
  template <class Answer>
  using Done = std::function<void(absl::StatusOr<Answer>)>;

  // The world. Each question is answered later, once, within a second.
  struct Hooks {
    std::function<void(Done<v1::Leader>)> ask_relay;
    std::function<void(Claim, uint64_t epoch, Done<v1::Lease>)> announce;
    // Whether the zone has other call-managers.
    std::function<bool()> has_rivals;
    // `lease` has the epoch, and the journal's checkpoint if that could be reached.
    std::function<void(const v1::Lease& lease)> lead;
    std::function<void(const std::string& why)> stand_by;
    // Ten times a second while it leads.
    std::function<void()> tick;
  };

  // `led` is the epoch in which it last led, and `seen` the highest that it knows of.
  Election(runtime::Clock& clock, uint64_t led, uint64_t seen, Hooks hooks);

  // Whether the leader's own link to the relay is up.
  void SetRelayUp(bool up);
  // The relay has taken another leader.
  void Depose(const std::string& why);

  bool leading() const { return leading_; }
  // It has just been frozen for long enough to be replaced, and has yet to find out.
  bool just_woken() const;
  // It leads, and neither the relay nor the lease says so.
  bool unconfirmed() const;

 private:
  void Tick();
  void Renew();
  void OnRelayAnswer(const absl::StatusOr<v1::Leader>& leader);
  void Take(uint64_t relay_epoch);
  void Lead(const v1::Lease& lease);

  runtime::Clock& clock_;
  Hooks hooks_;
  uint64_t led_;
  uint64_t seen_;
  bool leading_ = false;
  // A question is open.
  bool asking_ = false;
  bool announcing_ = false;
  absl::Duration last_tick_;
  absl::Duration woken_at_ = -absl::InfiniteDuration();
  absl::Duration announced_at_ = -absl::InfiniteDuration();
  absl::Duration renewed_at_ = -absl::InfiniteDuration();
  std::optional<absl::Duration> vacant_since_;
  std::optional<absl::Duration> relay_down_since_;
  runtime::Ticker ticker_;
};

}  // namespace pentone::manager
