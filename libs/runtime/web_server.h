#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "runtime/address.h"
#include "runtime/event_loop.h"

namespace pentone::runtime {

struct WebRequest {
  // Empty if it is not there.
  std::string Header(const std::string& lower_case_name) const {
    const auto found = headers.find(lower_case_name);
    return found == headers.end() ? "" : found->second;
  }

  std::string method;
  // Without the query.
  std::string path;
  std::map<std::string, std::string> headers;
  std::string body;
  // The client's IP address.
  std::string address;
  bool wants_socket = false;
};

// The sending side of a WebSocket. Harmless once it has closed.
class WebSocket {
 public:
  enum class Kind { kText, kBinary };

  virtual ~WebSocket() = default;
  virtual void Send(Kind kind, std::string bytes) = 0;
  // The bytes that the network has yet to take.
  virtual size_t backlog() const = 0;
  // Its reader is destroyed later, and hears nothing more.
  virtual void Close() = 0;
};

// Lives for as long as its WebSocket. The next message is not read until this one is handled.
class WebSocketReader {
 public:
  virtual ~WebSocketReader() = default;
  virtual void OnMessage(WebSocket::Kind kind, const std::string& bytes) = 0;
};

struct WebResponse {
  int status = 200;
  std::string body;
  std::map<std::string, std::string> headers;
  // If set, the request becomes a WebSocket, which a longer message than this closes.
  std::function<std::unique_ptr<WebSocketReader>(WebSocket&)> accept;
  size_t max_message_bytes = 0;
};

// HTTP and WebSocket, with or without TLS. The network has a thread of its own; the handler and
// every reader run on the event loop.
class WebServer {
 public:
  using Respond = std::function<void(WebResponse)>;
  using Handler = std::function<void(const WebRequest&, const Respond&)>;

  // The files are PEM: both, or neither for plain HTTP.
  static absl::StatusOr<std::unique_ptr<WebServer>> Listen(EventLoop& loop, const Address& address,
                                                           const std::string& certificate_file,
                                                           const std::string& key_file);
  virtual ~WebServer() = default;

  virtual int port() const = 0;
  virtual void Serve(Handler handler) = 0;
};

}  // namespace pentone::runtime
