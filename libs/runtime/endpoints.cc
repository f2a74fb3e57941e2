#include "runtime/endpoints.h"

#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "runtime/address.h"
#include "runtime/client_call.h"
#include "runtime/health.h"
#include "runtime/health_checks.h"
#include "runtime/log.h"

namespace pentone::runtime {
namespace {

constexpr int kMaxResponseBytes = 256 << 20;
constexpr absl::Duration kRedialInterval = absl::Seconds(2);

std::shared_ptr<grpc::Channel> Dial(const std::string& address, const std::string& tls_ca) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kMaxResponseBytes);
  arguments.SetInt(GRPC_ARG_ENABLE_CHANNELZ, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kPingAfterMs);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kPingTimeoutMs);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 500);
  // Despite its name, this is how long one attempt to connect may take.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 3000);
  // A restarted container has a new address under its old name.
  arguments.SetInt(GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 1000);
  // Long enough to get past two name servers that do not answer. The default is two minutes.
  arguments.SetInt(GRPC_ARG_DNS_ARES_QUERY_TIMEOUT_MS, 12'000);
  const auto security = tls_ca.empty() ? grpc::InsecureChannelCredentials()
                                       : grpc::SslCredentials({.pem_root_certs = tls_ca});
  return grpc::CreateCustomChannel(address, security, arguments);
}

bool IsName(const std::string& address) { return !Address::Parse(address).ok(); }

}  // namespace

// Follows one name of a server's standard health service.
class Endpoints::HealthWatch final
    : public Stream<google::protobuf::Int32Value, google::protobuf::StringValue> {
 public:
  HealthWatch(EventLoop& loop, grpc::GenericStub& stub, std::string name,
              std::function<void()> changed)
      : loop_(loop), stub_(stub), name_(std::move(name)), changed_(std::move(changed)) {
    Connect();
  }
  ~HealthWatch() override { call_->Abandon(); }

  void OnMessage(const google::protobuf::Int32Value& status) override {
    Set(status.value() == kServing ? State::kPasses : State::kFails);
  }

  enum class State { kUnknown, kNoAnswer, kFails, kPasses };
  State state() const { return state_; }

 private:
  void Connect() {
    Outgoing().set_value(name_);
    call_ = std::make_shared<ClientCall>(loop_, *this, [this](const grpc::Status&) {
      retry_ = loop_.After(absl::Milliseconds(200), [this] { Connect(); });
      Set(State::kNoAnswer);
    });
    call_->Open(stub_, "/grpc.health.v1.Health/Watch", true, loop_.queue().get());
  }

  void Set(State state) {
    // What follows from it may destroy this.
    if (std::exchange(state_, state) != state)
      report_ = loop_.After(absl::ZeroDuration(), changed_);
  }

  EventLoop& loop_;
  grpc::GenericStub& stub_;
  const std::string name_;
  std::function<void()> changed_;
  State state_ = State::kUnknown;
  Timer retry_;
  Timer report_;
  std::shared_ptr<ClientCall> call_;
};

struct Endpoints::Candidate {
  using State = HealthWatch::State;
  static constexpr int kHealthy = 3;

  int rank() const {
    if (health->state() == State::kPasses) return kHealthy;
    return readiness->state() == State::kPasses ? 2 : readiness->state() == State::kFails ? 1 : 0;
  }
  bool known() const {
    return health->state() != State::kUnknown && readiness->state() != State::kUnknown;
  }

  std::shared_ptr<grpc::Channel> channel;
  Endpoint endpoint;
  std::optional<HealthWatch> health;
  std::optional<HealthWatch> readiness;
};

Endpoints::Endpoints(EventLoop& loop, const std::string& addresses, const std::string& tls_ca,
                     std::function<void()> moved)
    : tls_ca_(tls_ca),
      moved_(std::move(moved)),
      redial_(loop, kRedialInterval, [this] { RedialNames(); }) {
  for (const absl::string_view part : absl::StrSplit(addresses, ',')) {
    const std::string address(absl::StripAsciiWhitespace(part));
    const std::shared_ptr<grpc::Channel> channel = Dial(address, tls_ca);
    candidates_.emplace_back(new Candidate{channel, {address, grpc::GenericStub(channel)}});
    if (IsName(address)) redial_.Start(kRedialInterval);
  }
  if (candidates_.size() == 1) {
    chosen_ = candidates_[0].get();
    return;
  }
  for (const auto& candidate : candidates_) {
    candidate->health.emplace(loop, candidate->endpoint.stub, kHealthCheck, [this] { Choose(); });
    candidate->readiness.emplace(loop, candidate->endpoint.stub, kReadinessCheck,
                                 [this] { Choose(); });
  }
  patience_ = loop.After(absl::Seconds(1), [this] { Choose(); });
}

Endpoints::~Endpoints() = default;

void Endpoints::With(std::function<void(Endpoint&)> use) {
  chosen_ != nullptr ? use(chosen_->endpoint) : waiting_.push_back(std::move(use));
}

// Docker forgets the name of a container that is not running. After each look-up that fails, gRPC
// waits longer, up to two minutes, and has no setting for that. A new channel asks at once, and one
// that has failed has no calls to lose.
void Endpoints::RedialNames() {
  for (const auto& candidate : candidates_) {
    Endpoint& endpoint = candidate->endpoint;
    if (!IsName(endpoint.address) ||
        candidate->channel->GetState(false) != GRPC_CHANNEL_TRANSIENT_FAILURE) {
      continue;
    }
    candidate->channel = Dial(endpoint.address, tls_ca_);
    endpoint.stub = grpc::GenericStub(candidate->channel);
  }
}

void Endpoints::Choose() {
  const auto best = std::ranges::max_element(candidates_, {}, &Candidate::rank);
  const bool healthy = (*best)->rank() == Candidate::kHealthy;
  if (chosen_ == nullptr) {
    const auto unknown = std::ranges::find(candidates_, false, &Candidate::known);
    if (patience_.pending() && unknown != candidates_.end() && (unknown < best || !healthy)) return;
    chosen_ = best->get();
    for (const auto& use : std::exchange(waiting_, {})) use(chosen_->endpoint);
  } else if (best->get() != chosen_ && (healthy || (*best)->rank() > chosen_->rank())) {
    LogInfo("changing over",
            {{"from", chosen_->endpoint.address}, {"to", (*best)->endpoint.address}});
    chosen_ = best->get();
    moved_();
  }
}

}  // namespace pentone::runtime
