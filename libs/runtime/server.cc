#include "runtime/server.h"

#include <grpcpp/impl/rpc_service_method.h>
#include <grpcpp/impl/service_type.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_context.h>

#include <list>
#include <map>
#include <set>
#include <thread>

#include "runtime/door.h"
#include "runtime/field_limits.h"
#include "runtime/health.h"
#include "runtime/health_checks.h"
#include "runtime/metrics.h"
#include "runtime/pump.h"
#include "runtime/status.h"

namespace pentone::runtime {
namespace {

// A service whose methods are added at run time. On the wire every kind of method is a two-way
// stream of bytes, so one implementation serves them all.
class RawService final : public grpc::Service {
 public:
  // `path` must outlive the service. Returns the method's index.
  int Add(const std::string& path) {
    AddMethod(new grpc::internal::RpcServiceMethod(
        path.c_str(), grpc::internal::RpcMethod::BIDI_STREAMING, nullptr));
    MarkMethodRaw(count_);
    return count_++;
  }

  using grpc::Service::RequestAsyncBidiStreaming;

 private:
  int count_ = 0;
};

}  // namespace

class Server::State {
 public:
  struct Method {
    // Null for those of the health service, which anybody may call at any time.
    const google::protobuf::MethodDescriptor* descriptor;
    std::string path;
    Opener open;
    RawService* service = nullptr;
    int index = 0;
  };

  State(EventLoop& loop, Settings settings) : loop(loop), settings(std::move(settings)) {}

  const absl::Status& refusal() const { return readiness.ok() ? standby : readiness; }

  void Add(const std::string& service, const std::string& name,
           const google::protobuf::MethodDescriptor* descriptor, Opener open) {
    methods.push_back(
        {descriptor, "/" + service + "/" + name, std::move(open), &services[service]});
    methods.back().index = services[service].Add(methods.back().path);
  }

  void PublishHealth() {
    health.Set(kHealthCheck, healthy && refusal().ok());
    for (const auto& [name, service] : services) health.Set(name, healthy && refusal().ok());
    health.Set(kReadinessCheck, refusal().ok());
    health.Set(kStandbyCheck, readiness.ok() && !standby.ok());
  }

  EventLoop& loop;
  Settings settings;
  Door door{settings.needs_tokens, settings.zone};
  std::list<Method> methods;
  std::map<std::string, RawService> services;
  std::unique_ptr<grpc::Server> server;
  std::set<Call*> calls;
  Health health;
  std::set<Call*> health_calls;
  absl::Status readiness;
  absl::Status standby;
  bool healthy = true;
  bool stopping = false;
  // Requests for a call that have yet to come back from the queue.
  int accepting = 0;
};

// One call, from waiting for a client to its end.
class Server::Call final : public Pump {
 public:
  Call(std::shared_ptr<State> state, const State::Method& method)
      : Pump(state->loop), state_(std::move(state)), method_(method) {}

  // Waits for the method's next caller.
  static void Accept(const std::shared_ptr<State>& state, const State::Method& method) {
    const auto call = std::make_shared<Call>(state, method);
    void* done = call->Tag([call = call.get()](bool) { call->Close(); });
    call->context_.AsyncNotifyWhenDone(done);
    auto* queue = state->loop.queue().get();
    ++state->accepting;
    method.service->RequestAsyncBidiStreaming(method.index, &call->context_, &call->wire_, queue,
                                              queue, call->Tag([call = call.get(), done](bool ok) {
                                                --call->state_->accepting;
                                                if (!ok) return CompletionQueue::Discard(done);
                                                if (call->state_->stopping) return;
                                                Accept(call->state_, call->method_);
                                                if (!call->closed_) call->Open();
                                              }));
  }

  void Finish(const absl::Status& status) override {
    if (std::exchange(finishing_, true)) return;
    status_ = status;
    Wake();
    // A reader that has stopped reading would otherwise hold the call open for ever.
    if (!status.ok()) give_up_ = clock_.After(absl::Seconds(1), [this] { context_.TryCancel(); });
  }

  void Close() {
    closed_ = true;
    Detach();
    give_up_.Cancel();
    stream_.reset();
    state_->health_calls.erase(this);
    if (state_->calls.erase(this) > 0) state_->door.Leave(caller_);
  }

  void CheckTokenAgain() {
    const absl::StatusOr<Caller> now = Identify();
    if (!now.ok()) return Finish(now.status());
    if (*now != caller_) Finish(absl::UnavailableError("the token's rights have changed"));
  }

 private:
  bool of_health() const { return method_.descriptor == nullptr; }

  absl::StatusOr<Caller> Identify() const {
    Door::Headers headers;
    for (const auto& [key, value] : context_.client_metadata()) {
      if (key == "authorization") headers.authorization.assign(value.begin(), value.end());
      if (key == kUserHeader) headers.users.emplace_back(value.begin(), value.end());
    }
    return state_->door.Identify(headers, *method_.descriptor);
  }

  absl::Status Admit() {
    const absl::StatusOr<Caller> caller = Identify();
    // A token that is unknown now may be among those that come with the site.
    const bool too_early =
        absl::IsUnauthenticated(caller.status()) && !state_->door.tokens.Has(Tokens::Source::kSite);
    if (too_early) PENTONE_RETURN_IF_ERROR(state_->readiness);
    if (!caller.ok()) return caller.status();
    caller_ = *caller;
    PENTONE_RETURN_IF_ERROR(state_->refusal());
    return state_->door.Enter(caller_, clock_.Elapsed());
  }

  void Open() {
    const absl::Status admitted = of_health() ? absl::OkStatus() : Admit();
    if (!admitted.ok()) return SendStatus(admitted);
    (of_health() ? state_->health_calls : state_->calls).insert(this);
    stream_ = method_.open(caller_);
    end_ = stream_.get();
    end_->Attach(this);
    Start(wire_);
  }

  void OnRead(bool parsed) override {
    const bool first = !std::exchange(heard_, true);
    if (!parsed) {
      return Finish(absl::InvalidArgumentError("the message is not a valid " +
                                               end_->incoming().GetTypeName()));
    }
    if (state_->door.IsLimited(caller_) && !messages_.Allow(clock_.Elapsed())) {
      return Finish(absl::ResourceExhaustedError(
          absl::StrCat("a stream may carry ", Door::kMessagesPerSecond, " messages a second")));
    }
    if (of_health() || !method_.descriptor->client_streaming()) {
      if (!first) return Finish(absl::InvalidArgumentError("this method takes one request"));
      const absl::Status limits = ToStatus(CheckLimits(end_->incoming()));
      if (!limits.ok()) return Finish(limits);
    }
    end_->Deliver();
  }

  void OnReadsEnded() override {
    if (!heard_) return Finish(absl::InvalidArgumentError("no request was sent"));
    end_->OnInputEnded();
  }

  void OnDrained() override {
    if (finishing_) SendStatus(status_);
  }

  void SendStatus(const absl::Status& status) {
    if (!of_health()) {
      Counter("pentone_calls_total", "gRPC calls that this server ended, by method and status.",
              {{"method", method_.descriptor->name()},
               {"code", absl::StatusCodeToString(status.code())}})
          .Add();
    }
    wire_.Finish({static_cast<grpc::StatusCode>(status.code()), MessageOf(status)},
                 Tag([](bool) {}));
    Close();
  }

  std::shared_ptr<State> state_;
  const State::Method& method_;
  grpc::ServerContext context_;
  grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer> wire_{&context_};
  Caller caller_;
  RateLimit messages_{Door::kMessagesPerSecond};
  std::unique_ptr<StreamEnd> stream_;
  absl::Status status_;
  Timer give_up_;
  bool heard_ = false;
  bool closed_ = false;
};

Server::Server(EventLoop& loop, Settings settings)
    : state_(std::make_shared<State>(loop, std::move(settings))) {
  Health& health = state_->health;
  state_->Add(kHealthService, "Check", nullptr,
              [&health](const Caller&) { return health.Check(); });
  state_->Add(kHealthService, "Watch", nullptr,
              [&health](const Caller&) { return health.Watch(); });
}

Server::~Server() { Stop(); }

void Server::Add(const google::protobuf::Descriptor* request,
                 const google::protobuf::Descriptor* response, Opener open) {
  const auto& descriptor = MethodFor(request, response);
  state_->Add(descriptor.service()->full_name(), descriptor.name(), &descriptor, std::move(open));
}

absl::Status Server::Start() {
  Settings& settings = state_->settings;
  std::shared_ptr<grpc::ServerCredentials> credentials = grpc::InsecureServerCredentials();
  if (!settings.tls_key.empty()) {
    grpc::SslServerCredentialsOptions tls;
    tls.pem_key_cert_pairs.push_back({settings.tls_key, settings.tls_certificate});
    credentials = grpc::SslServerCredentials(tls);
  }
  grpc::ServerBuilder& builder = state_->loop.queue().builder();
  int port = 0;
  builder.AddListeningPort(settings.address, credentials, &port);
  builder.SetMaxReceiveMessageSize(settings.max_request_bytes);
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kPingAfterMs);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kPingTimeoutMs);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
  for (auto& [name, service] : state_->services) builder.RegisterService(&service);
  state_->server = builder.BuildAndStart();
  if (state_->server == nullptr) {
    return absl::UnavailableError(
        absl::StrCat("cannot listen on ", settings.address, ": it is in use or not on this host",
                     settings.tls_key.empty() ? "" : ", or the TLS key or certificate is invalid"));
  }
  settings.address =
      absl::StrCat(settings.address.substr(0, settings.address.rfind(':')), ":", port);

  state_->PublishHealth();
  for (const State::Method& method : state_->methods) Call::Accept(state_, method);
  return absl::OkStatus();
}

void Server::Stop() {
  if (state_->server == nullptr || std::exchange(state_->stopping, true)) return;
  for (const std::set<Call*>* calls : {&state_->calls, &state_->health_calls}) {
    while (!calls->empty()) (*calls->begin())->Close();
  }
  bool stopped = false;
  // Shutdown() waits for the calls, which end only while the loop runs.
  std::thread shutdown([&] {
    state_->server->Shutdown(gpr_now(GPR_CLOCK_MONOTONIC));
    state_->loop.Post([&] { stopped = true; });
  });
  // gRPC uses the server when it takes an accept off the queue, even one that has been cancelled.
  state_->loop.RunUntil([&] { return stopped && state_->accepting == 0; });
  shutdown.join();
  state_->server.reset();
}

void Server::SetReadiness(const absl::Status& readiness) {
  state_->readiness = readiness;
  state_->PublishHealth();
}

void Server::SetStandby(const absl::Status& why) {
  state_->standby = why;
  state_->PublishHealth();
}

void Server::SetHealthy(bool healthy) {
  state_->healthy = healthy;
  state_->PublishHealth();
}

void Server::EndCalls(const absl::Status& why) {
  for (Call* call : state_->calls) call->Finish(why);
}

void Server::SetTokens(Tokens::Source source, TokenList tokens) {
  if (!state_->door.tokens.Set(source, std::move(tokens))) return;
  for (Call* call : state_->calls) call->CheckTokenAgain();
}

const Tokens& Server::tokens() const { return state_->door.tokens; }

const std::string& Server::address() const { return state_->settings.address; }

}  // namespace pentone::runtime
