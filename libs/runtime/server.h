#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "runtime/event_loop.h"
#include "runtime/stream.h"
#include "runtime/tokens.h"

namespace pentone::runtime {

// Answers a call, once, on the event loop. Harmless after the caller has gone.
template <class Response>
using Reply = std::function<void(absl::StatusOr<Response>)>;

// A gRPC server with health and reflection, whose handlers all run on the event loop. Before a
// handler sees a call, its token and role are checked, and so are the limits of a single request.
class Server {
 public:
  struct Settings {
    // Port 0 picks a free one.
    std::string address;
    // PEM text. Both or neither.
    std::string tls_certificate;
    std::string tls_key;
    // Otherwise every caller is an admin.
    bool needs_tokens = false;
    // The zone that it serves, if any.
    std::string zone;
    int max_request_bytes = 1 << 20;
  };

  // A loop can have one server.
  Server(EventLoop& loop, Settings settings);
  ~Server();

  // Serves the streaming method with these types. Each stream is destroyed when its call ends.
  template <class Request, class Response>
  void Serve(std::function<std::unique_ptr<Stream<Request, Response>>(const Caller&)> open) {
    Add(Request::descriptor(), Response::descriptor(), std::move(open));
  }

  // Serves the unary method with these types.
  template <class Request, class Response>
  void Handle(std::function<void(const Caller&, const Request&, Reply<Response>)> handler) {
    Serve<Request, Response>([handler](const Caller& caller) {
      return std::make_unique<Unary<Request, Response>>(std::bind_front(handler, caller));
    });
  }

  // Starts listening, once every method has been added.
  absl::Status Start();
  // Ends every call and destroys its stream, running the loop until gRPC has let go.
  void Stop();

  // While this is an error, health checks fail and new calls get it.
  void SetReadiness(const absl::Status& readiness);
  // Likewise, for a program that is well and waits for its turn.
  void SetStandby(const absl::Status& why);
  // Fails health checks, and turns no call away.
  void SetHealthy(bool healthy);

  // Ends every open call with this status.
  void EndCalls(const absl::Status& why);

  // Also ends the open calls whose token has gone or changed.
  void SetTokens(Tokens::Source source, TokenList tokens);
  const Tokens& tokens() const;

  // After Start(), with the real port.
  const std::string& address() const;

 private:
  class State;
  class Call;
  using Opener = std::function<std::unique_ptr<StreamEnd>(const Caller&)>;

  template <class Request, class Response>
  class Unary final : public Stream<Request, Response> {
   public:
    explicit Unary(std::function<void(const Request&, Reply<Response>)> handler)
        : handler_(std::move(handler)) {}

    void OnMessage(const Request& request) override {
      handler_(request, [this, alive = std::weak_ptr(alive_)](absl::StatusOr<Response> response) {
        if (alive.expired()) return;
        const absl::Status status = response.status();
        if (status.ok()) this->Outgoing() = *std::move(response);
        this->Finish(status);
      });
    }

   private:
    std::function<void(const Request&, Reply<Response>)> handler_;
    std::shared_ptr<int> alive_ = std::make_shared<int>();
  };

  void Add(const google::protobuf::Descriptor* request,
           const google::protobuf::Descriptor* response, Opener open);

  std::shared_ptr<State> state_;
};

}  // namespace pentone::runtime
