#include "runtime/peer.h"

#include <google/protobuf/wrappers.pb.h>

#include <algorithm>
#include <optional>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "runtime/auth.h"
#include "runtime/client_call.h"
#include "runtime/endpoints.h"
#include "runtime/files.h"
#include "runtime/health.h"
#include "runtime/status.h"

namespace pentone::runtime {
namespace {

// gRPC's own failures do not say which server they are about.
absl::Status FromGrpc(const grpc::Status& status, const std::string& address) {
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  const std::string& message = status.error_message();
  if (absl::StartsWith(message, "failed to connect")) {
    return {code,
            absl::StrCat("cannot reach ", address, ":", message.substr(message.rfind(':') + 1))};
  }
  if (message == "Cancelling all calls") return {code, address + " is shutting down"};
  if (code == absl::StatusCode::kCancelled)
    return absl::UnavailableError("the call to " + address + " was broken off");
  if (message == "Deadline Exceeded") return {code, address + " did not answer in time"};
  return {code, message};
}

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

  void CancelCalls() const {
    for (grpc::ClientContext* context : calls) context->TryCancel();
  }

  std::string token;
  std::string user;
  // Those that have begun and not ended.
  std::set<grpc::ClientContext*> calls;
  // Null once the peer has gone.
  std::unique_ptr<Endpoints> endpoints;
};

Peer::Peer(EventLoop& loop, std::string address, const Credentials& credentials)
    : loop_(loop),
      address_(std::move(address)),
      connection_(new Connection{credentials.token, credentials.user}) {
  connection_->endpoints = std::make_unique<Endpoints>(loop, address_, credentials.tls_ca,
                                                       [this] { connection_->CancelCalls(); });
}

Peer::~Peer() {
  connection_->CancelCalls();
  connection_->endpoints.reset();
}

void Peer::CallUnary(const google::protobuf::Message& request, google::protobuf::Message& response,
                     absl::Duration limit, std::function<void(const absl::Status&)> done) {
  CallPath(PathOf(MethodFor(request.GetDescriptor(), response.GetDescriptor())), request, response,
           limit, std::move(done));
}

absl::StatusOr<bool> Peer::AwaitHealth(const std::string& name, absl::Duration limit) {
  google::protobuf::StringValue request;
  request.set_value(name);
  google::protobuf::Int32Value response;
  std::optional<absl::Status> outcome;
  CallPath("/grpc.health.v1.Health/Check", request, response, limit,
           [&](const absl::Status& status) { outcome = status; });
  loop_.RunUntil([&] { return outcome.has_value(); });
  PENTONE_RETURN_IF_ERROR(*outcome);
  return response.value() == kServing;
}

void Peer::CallPath(std::string path, const google::protobuf::Message& request,
                    google::protobuf::Message& response, absl::Duration limit,
                    std::function<void(const absl::Status&)> done) {
  struct Exchange {
    std::string path;
    std::string address;
    grpc::ClientContext context;
    std::unique_ptr<grpc::GenericClientAsyncResponseReader> reader;
    grpc::ByteBuffer bytes;
    grpc::Status status;
  };
  const auto call = std::make_shared<Exchange>();
  call->path = std::move(path);
  connection_->Authorize(call->context);
  auto finished = [call, connection = connection_, &response, done = std::move(done)](bool) {
    connection->calls.erase(&call->context);
    if (connection->endpoints == nullptr) return;
    if (call->status.ok() && !Parse(call->bytes, response)) {
      return done(absl::InternalError(call->address + " sent an answer that cannot be read"));
    }
    done(FromGrpc(call->status, call->address));
  };
  connection_->endpoints->With(
      [this, call, limit, finished, bytes = Serialize(request)](Endpoints::Endpoint& server) {
        call->address = server.address;
        call->context.set_deadline(absl::ToChronoTime(loop_.Now() + limit));
        connection_->calls.insert(&call->context);
        call->reader =
            server.stub.PrepareUnaryCall(&call->context, call->path, bytes, loop_.queue().get());
        call->reader->StartCall();
        call->reader->Finish(&call->bytes, &call->status, CompletionQueue::Tag(finished));
      });
}

std::shared_ptr<void> Peer::Open(const google::protobuf::Descriptor* request, StreamEnd& end,
                                 std::function<void(const absl::Status&)> closed) {
  const auto address = std::make_shared<std::string>();
  const auto call = std::make_shared<ClientCall>(
      loop_, end, [address, closed = std::move(closed)](const grpc::Status& status) {
        closed(status.ok() ? absl::UnavailableError(*address + " ended the stream")
                           : FromGrpc(status, *address));
      });
  connection_->Authorize(call->context());
  const auto* method = &MethodFor(request, end.incoming().GetDescriptor());
  connection_->endpoints->With([this, weak = std::weak_ptr(call), address,
                                method](Endpoints::Endpoint& server) {
    const auto wanted = weak.lock();
    if (wanted == nullptr) return;
    *address = server.address;
    connection_->calls.insert(&wanted->context());
    wanted->Open(server.stub, PathOf(*method), !method->client_streaming(), loop_.queue().get());
  });
  return {call.get(), [call, connection = connection_](void*) {
            connection->calls.erase(&call->context());
            call->Abandon();
          }};
}

}  // namespace pentone::runtime
