#include "server/election.h"

#include <algorithm>

namespace pentone::manager {

constexpr absl::Duration kElectionTick = absl::Milliseconds(100);
constexpr absl::Duration kAnnounceInterval = absl::Milliseconds(400);
constexpr absl::Duration kLeaseTime = absl::Milliseconds(1500);
// Without a lease to wait for, a leader that is restarting gets this long to come back.
constexpr absl::Duration kGraceWithoutLease = absl::Milliseconds(1500);
// A leader that cannot reach the relay leaves the lease to one that can.
constexpr absl::Duration kPatienceWithRelay = absl::Seconds(1);
constexpr absl::Duration kFreeze = absl::Milliseconds(1200);
constexpr absl::Duration kTimeToFindOut = absl::Seconds(1);

Election::Election(runtime::Clock& clock, uint64_t led, uint64_t seen, Hooks hooks)
    : clock_(clock),
      hooks_(std::move(hooks)),
      led_(led),
      seen_(std::max(led, seen)),
      last_tick_(clock.Elapsed()),
      ticker_(clock, kElectionTick, [this] { Tick(); }) {
  ticker_.Start();
}

void Election::Tick() {
  const absl::Duration now = clock_.Elapsed();
  if (now - std::exchange(last_tick_, now) > kFreeze) woken_at_ = now;
  if (leading_) {
    if (!announcing_ && now - announced_at_ >= kAnnounceInterval) Renew();
    return hooks_.tick();
  }
  if (std::exchange(asking_, true)) return;
  hooks_.ask_relay([this](const absl::StatusOr<v1::Leader>& leader) { OnRelayAnswer(leader); });
}

void Election::Renew() {
  const absl::Duration now = announced_at_ = clock_.Elapsed();
  const bool useless =
      relay_down_since_ && now - *relay_down_since_ >= kPatienceWithRelay && hooks_.has_rivals();
  announcing_ = true;
  hooks_.announce(
      useless ? v1::AnnounceZoneRequest::CLAIM_UNSPECIFIED : v1::AnnounceZoneRequest::RENEW, led_,
      [this, now](const absl::StatusOr<v1::Lease>& lease) {
        announcing_ = false;
        if (!lease.ok()) return;
        if (lease->granted()) renewed_at_ = now;
        if (static_cast<uint64_t>(lease->epoch()) > led_)
          Depose(lease->holder() + " has taken the lease");
      });
}

void Election::OnRelayAnswer(const absl::StatusOr<v1::Leader>& leader) {
  const absl::Duration now = clock_.Elapsed();
  const bool vacant = leader.ok() && !leader->connected();
  if (leader.ok()) seen_ = std::max(seen_, leader->epoch());
  vacant_since_ = vacant ? std::optional(vacant_since_.value_or(now)) : std::nullopt;
  // On its own it leads even without a relay, so that desks see the open calls and the fault.
  if (vacant || (!leader.ok() && !hooks_.has_rivals()))
    return Take(leader.ok() ? leader->epoch() : 0);
  asking_ = false;
  if (announcing_ || now - announced_at_ < kAnnounceInterval) return;
  announced_at_ = now;
  announcing_ = true;
  hooks_.announce(v1::AnnounceZoneRequest::CLAIM_UNSPECIFIED, 0,
                  [this](const absl::StatusOr<v1::Lease>&) { announcing_ = false; });
}

void Election::Take(uint64_t relay_epoch) {
  // An epoch from the clock is also unlikely to be that of a rival who has no lease either.
  const auto epoch = std::max<uint64_t>(seen_ + 1, absl::ToUnixMillis(clock_.Now()));
  const absl::Duration asked_at = clock_.Elapsed();
  hooks_.announce(v1::AnnounceZoneRequest::TAKE, epoch,
                  [=, this](const absl::StatusOr<v1::Lease>& lease) {
                    asking_ = false;
                    // What the relay said before a freeze says nothing now.
                    if (clock_.Elapsed() - asked_at > kFreeze) return;
                    if (lease.ok()) {
                      if (!lease->granted()) return;
                      renewed_at_ = asked_at;
                      return Lead(*lease);
                    }
                    const bool led_last = led_ != 0 && led_ == relay_epoch;
                    if (hooks_.has_rivals() && !led_last &&
                        (!vacant_since_ || asked_at - *vacant_since_ < kGraceWithoutLease))
                      return;
                    v1::Lease own;
                    own.set_epoch(static_cast<int64_t>(epoch));
                    Lead(own);
                  });
}

void Election::Lead(const v1::Lease& lease) {
  leading_ = true;
  led_ = seen_ = lease.epoch();
  vacant_since_.reset();
  relay_down_since_ = last_tick_ = clock_.Elapsed();
  woken_at_ = -absl::InfiniteDuration();
  hooks_.lead(lease);
}

void Election::SetRelayUp(bool up) {
  relay_down_since_ =
      up ? std::nullopt : std::optional(relay_down_since_.value_or(clock_.Elapsed()));
}

void Election::Depose(const std::string& why) {
  if (std::exchange(leading_, false)) hooks_.stand_by(why);
}

bool Election::just_woken() const {
  const absl::Duration now = clock_.Elapsed();
  return hooks_.has_rivals() && (now - last_tick_ > kFreeze || now - woken_at_ < kTimeToFindOut);
}

bool Election::unconfirmed() const {
  return hooks_.has_rivals() && relay_down_since_ && clock_.Elapsed() - renewed_at_ > kLeaseTime;
}

}  // namespace pentone::manager
