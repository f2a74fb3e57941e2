#include "runtime/peer.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "runtime/auth.h"
#include "runtime/files.h"
#include "runtime/pump.h"
#include "runtime/status.h"

namespace pentone::runtime {
namespace {

constexpr int kMaxResponseBytes = 256 << 20;

std::shared_ptr<grpc::Channel> Dial(const std::string& address, const Credentials& credentials) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kMaxResponseBytes);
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
  const auto security = credentials.tls_ca.empty()
                            ? grpc::InsecureChannelCredentials()
                            : grpc::SslCredentials({.pem_root_certs = credentials.tls_ca});
  return grpc::CreateCustomChannel(address, security, arguments);
}

// gRPC's own failures do not say which server they are about.
absl::Status FromGrpc(const grpc::Status& status, const std::string& address) {
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  const std::string& message = status.error_message();
  if (absl::StartsWith(message, "failed to connect")) {
    return {code,
            absl::StrCat("cannot reach ", address, ":", message.substr(message.rfind(':') + 1))};
  }
  if (message == "Cancelling all calls") return {code, address + " is shutting down"};
  if (message == "Deadline Exceeded") return {code, address + " did not answer in time"};
  return {code, message};
}

// One streaming call.
class ClientStream final : public Pump {
 public:
  ClientStream(Clock& clock, StreamEnd& end, std::function<void(const grpc::Status&)> closed)
      : Pump(clock), closed_(std::move(closed)) {
    end_ = &end;
    end.Attach(this);
  }

  grpc::ClientContext& context() { return context_; }

  void Open(grpc::GenericStub& stub, const google::protobuf::MethodDescriptor& method,
            grpc::CompletionQueue* queue) {
    single_write_ = !method.client_streaming();
    path_ = PathOf(method);
    wire_ = stub.PrepareCall(&context_, path_, queue);
    wire_->StartCall(Tag([this](bool ok) {
      if (end_ == nullptr) return;
      ok ? Start(*wire_) : OnReadsEnded();
    }));
  }

  void Finish(const absl::Status&) override { context_.TryCancel(); }

  void Abandon() {
    Detach();
    closed_ = nullptr;
    context_.TryCancel();
  }

 private:
  void OnRead(bool parsed) override { parsed ? end_->Deliver() : context_.TryCancel(); }

  void OnReadsEnded() override {
    Detach();
    wire_->Finish(&status_, Tag([this](bool) {
      if (const auto closed = std::exchange(closed_, nullptr)) closed(status_);
    }));
  }

  std::function<void(const grpc::Status&)> closed_;
  std::string path_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> wire_;
  grpc::Status status_;
};

}  // namespace

absl::StatusOr<Credentials> Credentials::Load(const std::string& ca_file,
                                              const std::string& token_file) {
  Credentials credentials;
  for (auto [file, text] :
       {std::pair(&ca_file, &credentials.tls_ca), std::pair(&token_file, &credentials.token)}) {
    if (file->empty()) continue;
    const absl::StatusOr<std::string> contents = ReadFile(*file, 1 << 20);
    if (!contents.ok()) return contents.status();
    *text = std::string(absl::StripAsciiWhitespace(*contents));
    if (text->empty()) return absl::InvalidArgumentError(*file + " is empty");
  }
  if (!std::ranges::all_of(credentials.token, absl::ascii_isgraph)) {
    return absl::InvalidArgumentError(token_file + ": a token is one word of ASCII characters");
  }
  return credentials;
}

struct Peer::Connection {
  void Authorize(grpc::ClientContext& context) const {
    if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
    if (!user.empty()) context.AddMetadata(kUserHeader, user);
  }

  grpc::GenericStub stub;
  std::string token;
  std::string user;
  std::set<grpc::ClientContext*> unary_calls;
};

Peer::Peer(EventLoop& loop, std::string address, const Credentials& credentials)
    : loop_(loop),
      address_(std::move(address)),
      connection_(new Connection{grpc::GenericStub(Dial(address_, credentials)), credentials.token,
                                 credentials.user}) {}

Peer::~Peer() {
  for (grpc::ClientContext* context : std::exchange(connection_->unary_calls, {})) {
    context->TryCancel();
  }
}

void Peer::CallUnary(const google::protobuf::Message& request, google::protobuf::Message& response,
                     absl::Duration limit, std::function<void(const absl::Status&)> done) {
  struct Exchange {
    std::string path;
    grpc::ClientContext context;
    std::unique_ptr<grpc::GenericClientAsyncResponseReader> reader;
    grpc::ByteBuffer bytes;
    grpc::Status status;
  };
  const auto call = std::make_shared<Exchange>();
  call->path = PathOf(MethodFor(request.GetDescriptor(), response.GetDescriptor()));
  call->context.set_deadline(absl::ToChronoTime(loop_.Now() + limit));
  connection_->Authorize(call->context);
  connection_->unary_calls.insert(&call->context);
  call->reader = connection_->stub.PrepareUnaryCall(&call->context, call->path, Serialize(request),
                                                    loop_.queue().get());
  call->reader->StartCall();
  auto finished = [call, connection = connection_, address = address_, &response,
                   done = std::move(done)](bool) {
    if (connection->unary_calls.erase(&call->context) == 0) return;
    if (call->status.ok() && !Parse(call->bytes, response)) {
      return done(absl::InternalError(address + " sent an answer that cannot be read"));
    }
    done(FromGrpc(call->status, address));
  };
  call->reader->Finish(&call->bytes, &call->status, CompletionQueue::Tag(std::move(finished)));
}

std::shared_ptr<void> Peer::Open(const google::protobuf::Descriptor* request, StreamEnd& end,
                                 std::function<void(const absl::Status&)> closed) {
  const auto stream = std::make_shared<ClientStream>(
      loop_, end, [address = address_, closed = std::move(closed)](const grpc::Status& status) {
        closed(status.ok() ? absl::UnavailableError(address + " ended the stream")
                           : FromGrpc(status, address));
      });
  connection_->Authorize(stream->context());
  stream->Open(connection_->stub, MethodFor(request, end.incoming().GetDescriptor()),
               loop_.queue().get());
  return {stream.get(), [stream](void*) { stream->Abandon(); }};
}

}  // namespace pentone::runtime
