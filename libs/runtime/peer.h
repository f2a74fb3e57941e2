#pragma once

#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "runtime/event_loop.h"
#include "runtime/stream.h"

namespace pentone::runtime {

// How a client trusts servers and proves itself.
struct Credentials {
  // Reads the files that are named. The token is trimmed.
  static absl::StatusOr<Credentials> Load(const std::string& ca_file,
                                          const std::string& token_file);

  // PEM text. With none, connections are not encrypted.
  std::string tls_ca;
  std::string token;
  // Caller::AsHeader() of the user to act for. With none, calls are the token's own.
  std::string user;
};

// The connection to a server, which mends itself. With several addresses, commas between them, it
// uses the first healthy server, and breaks its calls off when that changes. Lives on the event
// loop; not thread-safe.
class Peer {
 public:
  Peer(EventLoop& loop, std::string address, const Credentials& credentials);
  // Cancels the calls in progress, whose callbacks then never run.
  ~Peer();

  // Calls the unary method with these types. `done` runs later, on the loop.
  template <class Response, class Request>
  void Call(const Request& request, absl::Duration limit,
            std::function<void(absl::StatusOr<Response>)> done) {
    const auto response = std::make_shared<Response>();
    CallUnary(request, *response, limit, [response, done](const absl::Status& status) {
      if (!status.ok()) return done(status);
      done(std::move(*response));
    });
  }

  // The same for types known only at run time. `response` must live as long as `done` does.
  void CallUnary(const google::protobuf::Message& request, google::protobuf::Message& response,
                 absl::Duration limit, std::function<void(const absl::Status&)> done);

  // Runs the loop until the answer comes. For commands, not for services.
  template <class Response, class Request>
  absl::StatusOr<Response> Await(const Request& request, absl::Duration limit = absl::Seconds(10)) {
    absl::StatusOr<Response> result;
    bool done = false;
    Call<Response>(request, limit, [&](absl::StatusOr<Response> response) {
      result = std::move(response);
      done = true;
    });
    loop_.RunUntil([&] { return done; });
    return result;
  }

  // Runs the loop until the server has said whether the check with this name passes.
  absl::StatusOr<bool> AwaitHealth(const std::string& name, absl::Duration limit);

  // Opens the streaming method that `end` has the types for, until the result is dropped. `closed`
  // says why the server or the network ended it.
  [[nodiscard]] std::shared_ptr<void> Open(const google::protobuf::Descriptor* request,
                                           StreamEnd& end,
                                           std::function<void(const absl::Status&)> closed);

  EventLoop& loop() { return loop_; }
  const std::string& address() const { return address_; }

 private:
  struct Connection;

  void CallPath(std::string path, const google::protobuf::Message& request,
                google::protobuf::Message& response, absl::Duration limit,
                std::function<void(const absl::Status&)> done);

  EventLoop& loop_;
  std::string address_;
  std::shared_ptr<Connection> connection_;
};

}  // namespace pentone::runtime
