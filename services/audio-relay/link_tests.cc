#include "link_tests.h"

#include <algorithm>

#include "relay.h"
#include "runtime/proto_time.h"

namespace pentone::relay {

constexpr int kDefaultProbes = 20;
constexpr absl::Duration kProbeInterval = absl::Milliseconds(50);
constexpr absl::Duration kProbeLife = absl::Seconds(2);
constexpr size_t kMaxTests = 1000;
// A probe is its test's id times this, plus its number.
constexpr uint64_t kProbesPerId = 1000;

class LinkTests::Test {
 public:
  Test(LinkTests& owner, uint64_t id, const v1::TestLinkRequest& request, Done done)
      : owner_(owner),
        clock_(owner.relay_.clock()),
        id_(id),
        probes_(request.probes() == 0 ? kDefaultProbes : request.probes()),
        done_(std::move(done)),
        ticker_(clock_, kProbeInterval, [this] { SendProbe(); }) {
    result_.set_channel(request.channel());
    ticker_.Start();
  }

  // May destroy this.
  void TakeEcho(uint64_t number) {
    const auto sent = in_flight_.extract(number);
    if (!sent) return;
    const absl::Duration delay = clock_.Elapsed() - sent.mapped();
    if (delay > kProbeLife) return;
    result_.set_received(result_.received() + 1);
    total_ += delay;
    longest_ = std::max(longest_, delay);
    if (in_flight_.empty() && result_.sent() == probes_) Finish();
  }

 private:
  void SendProbe() {
    const Channel* channel = owner_.relay_.Find(result_.channel());
    if (channel != nullptr && channel->gateway() != nullptr) {
      channel->gateway()->message().add_probes(id_ * kProbesPerId + result_.sent());
      in_flight_[result_.sent()] = clock_.Elapsed();
    }
    result_.set_sent(result_.sent() + 1);
    if (result_.sent() < probes_) return;
    ticker_.Stop();
    deadline_ =
        clock_.After(in_flight_.empty() ? absl::ZeroDuration() : kProbeLife, [this] { Finish(); });
  }

  void Finish() {
    const v1::LinkTestSettings& limits = owner_.relay_.config().site().link_test();
    result_.set_percent(100.0 * result_.received() / result_.sent());
    if (result_.received() > 0) {
      const absl::Duration mean = total_ / result_.received();
      *result_.mutable_delay() = runtime::ToProto(mean);
      *result_.mutable_max_delay() = runtime::ToProto(longest_);
      result_.set_healthy(result_.percent() >= limits.min_percent() &&
                          mean <= runtime::FromProto(limits.max_delay()));
    }
    const Channel* channel = owner_.relay_.Find(result_.channel());
    const bool attached = channel != nullptr && channel->gateway() != nullptr;
    result_.set_fault(attached ? channel->status().fault() : "no gateway is connected");
    done_(result_);
    owner_.tests_.erase(uint64_t{id_});
  }

  LinkTests& owner_;
  runtime::Clock& clock_;
  const uint64_t id_;
  const int probes_;
  Done done_;
  v1::LinkTest result_;
  // When each was sent, by number.
  std::map<uint64_t, absl::Duration> in_flight_;
  absl::Duration total_;
  absl::Duration longest_;
  runtime::Ticker ticker_;
  runtime::Timer deadline_;
};

LinkTests::LinkTests(Relay& relay) : relay_(relay) {}
LinkTests::~LinkTests() = default;

void LinkTests::Start(const v1::TestLinkRequest& request, Done done) {
  if (relay_.Find(request.channel()) == nullptr)
    return done(relay_.UnknownChannel(request.channel()));
  if (tests_.size() >= kMaxTests)
    return done(absl::ResourceExhaustedError("1,000 link tests are running already"));
  const uint64_t id = ++last_id_;
  tests_[id] = std::make_unique<Test>(*this, id, request, std::move(done));
}

void LinkTests::TakeEcho(uint64_t probe) {
  const auto test = tests_.find(probe / kProbesPerId);
  if (test != tests_.end()) test->second->TakeEcho(probe % kProbesPerId);
}

}  // namespace pentone::relay
