#include "server/election.h"

#include <gmock/gmock.h>

namespace pentone::manager {
namespace {

using Request = v1::AnnounceZoneRequest;

class ElectionTest : public testing::Test {
 protected:
  ElectionTest() {
    relay_->set_connected(true);
    relay_->set_epoch(7);
    lease_->set_epoch(7);
  }

  Election& Start(uint64_t led = 0) {
    return election_.emplace(
        clock_, led, 0,
        Election::Hooks{.ask_relay =
                            [this](const auto& done) {
                              question_ = clock_.After(kDelay, [=, this] { done(relay_); });
                            },
                        .announce =
                            [this](Election::Claim claim, uint64_t epoch, const auto& done) {
                              claim_ = claim;
                              if (lease_.ok() && lease_->granted())
                                lease_->set_epoch(static_cast<int64_t>(epoch));
                              announcements_.push_back(
                                  clock_.After(kDelay, [=, this] { done(lease_); }));
                            },
                        .has_rivals = [this] { return rivals_; },
                        .lead = [this](const v1::Lease& lease) { epoch_ = lease.epoch(); },
                        .stand_by = [](const std::string&) {},
                        .tick = [] {}});
  }

  bool LeadsAfter(double seconds) {
    clock_.Advance(absl::Seconds(seconds));
    return election_->leading();
  }

  Election& StartLeading() {
    relay_->set_connected(false);
    lease_->set_granted(true);
    Election& election = Start();
    EXPECT_TRUE(LeadsAfter(0.1));
    election.SetRelayUp(true);
    return election;
  }

  static constexpr absl::Duration kDelay = absl::Milliseconds(5);
  const absl::Status kDown = absl::UnavailableError("down");

  runtime::VirtualClock clock_;
  absl::StatusOr<v1::Leader> relay_ = v1::Leader();
  absl::StatusOr<v1::Lease> lease_ = v1::Lease();
  bool rivals_ = true;
  Election::Claim claim_ = Request::CLAIM_UNSPECIFIED;
  int64_t epoch_ = 0;
  runtime::Timer question_;
  std::vector<runtime::Timer> announcements_;
  std::optional<Election> election_;
};

TEST_F(ElectionTest, AStandbyLeavesAFreeLeaseAloneWhileTheRelayHasALeader) {
  lease_->set_granted(true);
  Start();
  EXPECT_FALSE(LeadsAfter(60));

  relay_->set_connected(false);
  EXPECT_TRUE(LeadsAfter(0.2));
  EXPECT_GT(epoch_, 7);
}

TEST_F(ElectionTest, ItWaitsForTheLeaseOfALeaderThatIsOnlyReconnecting) {
  relay_->set_connected(false);
  Start();

  EXPECT_FALSE(LeadsAfter(60));
}

TEST_F(ElectionTest, WithoutTheDatabaseItTakesOverAfterAGrace) {
  relay_->set_connected(false);
  lease_ = kDown;
  Start();

  EXPECT_FALSE(LeadsAfter(1.4));
  EXPECT_TRUE(LeadsAfter(0.3));
  EXPECT_GT(epoch_, 7);
}

TEST_F(ElectionTest, TheLastLeaderNeedsNoGrace) {
  relay_->set_connected(false);
  lease_ = kDown;
  Start(7);

  EXPECT_TRUE(LeadsAfter(0.1));
}

TEST_F(ElectionTest, WithoutTheRelayOnlyOneThatHasNoRivalsLeads) {
  relay_ = kDown;
  lease_->set_granted(true);
  Start();
  EXPECT_FALSE(LeadsAfter(60));

  rivals_ = false;
  lease_ = kDown;
  EXPECT_TRUE(LeadsAfter(0.2));
}

TEST_F(ElectionTest, ALeaderThatOnlyLosesTheDatabaseGoesOn) {
  Election& election = StartLeading();
  lease_ = kDown;

  EXPECT_TRUE(LeadsAfter(3600));
  EXPECT_FALSE(election.unconfirmed());
  election.SetRelayUp(false);
  EXPECT_TRUE(election.unconfirmed());
}

TEST_F(ElectionTest, ALeaderWithoutTheRelayLetsItsLeaseRunOutAndStandsDownForAHigherEpoch) {
  Election& election = StartLeading();
  EXPECT_TRUE(LeadsAfter(5));
  EXPECT_EQ(claim_, Request::RENEW);
  election.SetRelayUp(false);
  EXPECT_TRUE(LeadsAfter(1.5));
  EXPECT_EQ(claim_, Request::CLAIM_UNSPECIFIED);

  lease_->set_granted(false);
  lease_->set_epoch(epoch_ + 1);
  EXPECT_FALSE(LeadsAfter(0.5));
}

}  // namespace
}  // namespace pentone::manager
