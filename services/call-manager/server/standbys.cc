#include "server/standbys.h"

#include "runtime/field_limits.h"

namespace pentone::manager {

constexpr absl::Duration kPatienceWithCopies = absl::Milliseconds(500);
constexpr int kEventsPerCopy = 1000;

class Standbys::Feed final : public Stream {
 public:
  explicit Feed(Standbys& owner) : owner_(&owner) { owner.feeds_.insert(this); }
  ~Feed() override {
    if (owner_ != nullptr) owner_->feeds_.erase(this);
  }

  void Orphan() { owner_ = nullptr; }
  const std::string& address() const { return address_; }

  void OnMessage(const v1::FollowZoneRequest& request) override {
    if (owner_ == nullptr) return;
    address_.empty() ? Greet(request) : owner_->OnCopied(sent_);
    awaiting_answer_ = false;
    Wake();
  }

  void OnInputEnded() override { Finish(absl::OkStatus()); }

  void OnWritable() override {
    if (owner_ == nullptr || address_.empty() || awaiting_answer_) return;
    const Outbox& outbox = owner_->outbox_;
    const bool checkpoint_due = VersionOf(outbox.checkpoint()) > sent_;
    after_ = std::max(after_, outbox.delivered());
    if (std::exchange(greeted_, true) && after_ == outbox.last() && !checkpoint_due) return;
    absl::StatusOr<std::vector<v1::Event>> events = outbox.Read(after_, kEventsPerCopy);
    if (!events.ok()) return Finish(events.status());
    v1::FollowZoneResponse& response = Outgoing();
    for (v1::Event& event : *events) *response.add_events() = std::move(event);
    after_ += response.events_size();
    if (checkpoint_due && after_ == outbox.last())
      sent_ = VersionOf(*response.mutable_checkpoint() = outbox.checkpoint());
    awaiting_answer_ = true;
  }

 private:
  void Greet(const v1::FollowZoneRequest& hello) {
    if (hello.zone() != owner_->zone_) {
      return Finish(absl::FailedPreconditionError("this call-manager serves zone " + owner_->zone_ +
                                                  ", not " + runtime::Quote(hello.zone())));
    }
    if (hello.address().empty() || hello.address().size() > 300)
      return Finish(absl::InvalidArgumentError("address: is required, with up to 300 bytes"));
    address_ = hello.address();
    const v1::Checkpoint& theirs = hello.checkpoint();
    if (!GrewFrom(owner_->outbox_.checkpoint(), theirs) && theirs.epoch() < owner_->outbox_.epoch())
      owner_->hooks_.adopt(theirs.calls());
    owner_->hooks_.changed();
  }

  // Null once this call-manager no longer leads.
  Standbys* owner_;
  std::string address_;
  bool greeted_ = false;
  bool awaiting_answer_ = false;
  int64_t after_ = 0;
  Version sent_;
};

Standbys::Standbys(runtime::Clock& clock, std::string zone, const Outbox& outbox,
                   JournalDrain& drain, Hooks hooks)
    : clock_(clock),
      zone_(std::move(zone)),
      outbox_(outbox),
      drain_(drain),
      hooks_(std::move(hooks)),

      journal_(drain.attempted.Subscribe([this] { OnCopied(drain_.delivered()); })) {}

Standbys::~Standbys() {
  for (Feed* feed : feeds_) feed->Orphan();
}

std::unique_ptr<Standbys::Stream> Standbys::Serve() { return std::make_unique<Feed>(*this); }

void Standbys::OnStored() {
  if (VersionOf(outbox_.checkpoint()) > copied_ && !behind_since_) behind_since_ = clock_.Elapsed();
  for (Feed* feed : feeds_) feed->Wake();
}

void Standbys::OnCopied(Version version) {
  if (version > copied_) {
    copied_ = version;
    behind_since_ =
        VersionOf(outbox_.checkpoint()) > copied_ ? std::optional(clock_.Elapsed()) : std::nullopt;
  }
  hooks_.changed();
}

bool Standbys::AwaitsCopy(uint64_t sequence) const {
  const bool reachable = !feeds_.empty() || drain_.status().ok();
  return reachable && Version(outbox_.epoch(), sequence) > copied_ && behind_since_ &&
         clock_.Elapsed() - *behind_since_ < kPatienceWithCopies;
}

std::vector<std::string> Standbys::Addresses() const {
  std::set<std::string> addresses;
  for (const Feed* feed : feeds_) addresses.insert(feed->address());
  addresses.erase("");
  return {addresses.begin(), addresses.end()};
}

}  // namespace pentone::manager
