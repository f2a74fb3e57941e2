#pragma once

// One client's connection, on the network's thread. For web_server.cc alone, because Beast is slow
// to compile.

// Asio 1.74 uses std::exchange without its header, so this comes first.
#include <utility>

#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/ssl.hpp>
#include <boost/beast/websocket.hpp>
#include <boost/beast/websocket/ssl.hpp>
#include <deque>
#include <optional>

#include "absl/strings/ascii.h"
#include "runtime/web_server.h"

namespace pentone::runtime {

namespace asio = boost::asio;
namespace beast = boost::beast;

class WebConnection {
 public:
  struct Hooks {
    // Each waits for its answer: Respond() and ReadMessage().
    std::function<void(WebRequest)> request;
    std::function<void(WebSocket::Kind, std::string)> message;
    // The WebSocket is open, and waits for ReadMessage().
    std::function<void()> opened;
    std::function<void(size_t bytes)> sent;
    std::function<void()> closed;
  };

  virtual ~WebConnection() = default;
  virtual void Start() = 0;
  virtual void Respond(WebResponse response) = 0;
  virtual void ReadMessage() = 0;
  virtual void Send(WebSocket::Kind kind, std::string bytes) = 0;
  virtual void Close() = 0;
};

using PlainStream = asio::ip::tcp::socket;
using TlsStream = beast::ssl_stream<PlainStream>;

template <class Stream>
class WebConnectionOn final : public WebConnection,
                              public std::enable_shared_from_this<WebConnectionOn<Stream>> {
 public:
  template <class... StreamArguments>
  explicit WebConnectionOn(Hooks hooks, StreamArguments&&... stream)
      : hooks_(std::move(hooks)),
        socket_(std::forward<StreamArguments>(stream)...),
        deadline_(socket_.get_executor()) {}

  void Start() override {
    if constexpr (std::is_same_v<Stream, TlsStream>) {
      CloseAfter(kRequestTime);
      stream().async_handshake(asio::ssl::stream_base::server, Then([this] { ReadRequest(); }));
    } else {
      ReadRequest();
    }
  }

  void Respond(WebResponse response) override {
    CloseAfter(kResponseTime);
    if (response.accept) return Upgrade(response.max_message_bytes);
    const bool again = parser_->is_done() && parser_->get().keep_alive();
    response_ = {};
    response_.result(response.status);
    for (const auto& [name, value] : response.headers) response_.set(name, value);
    response_.keep_alive(again);
    response_.body() = std::move(response.body);
    response_.prepare_payload();
    if (parser_->get().method() == beast::http::verb::head) response_.body().clear();
    beast::http::async_write(stream(), response_, Then([this, again] {
                               // Closing at once could reset the connection, and lose the response.
                               again ? ReadRequest() : CloseAfter(std::chrono::seconds(1));
                             }));
  }

  void ReadMessage() override {
    buffer_.clear();
    socket_.async_read(buffer_, Then([this] {
                         hooks_.message(
                             socket_.got_text() ? WebSocket::Kind::kText : WebSocket::Kind::kBinary,
                             beast::buffers_to_string(buffer_.data()));
                       }));
  }

  void Send(WebSocket::Kind kind, std::string bytes) override {
    unsent_.emplace_back(kind, std::move(bytes));
    if (unsent_.size() == 1) WriteMessage();
  }

  void Close() override {
    if (std::exchange(closed_, true)) return;
    beast::error_code ignored;
    beast::get_lowest_layer(socket_).close(ignored);
    deadline_.cancel();
    hooks_.closed();
  }

 private:
  static constexpr std::chrono::seconds kRequestTime{10};
  static constexpr std::chrono::seconds kResponseTime{60};
  static constexpr size_t kMaxHeaderBytes = 16 << 10;
  static constexpr size_t kMaxBodyBytes = 8 << 10;

  Stream& stream() { return socket_.next_layer(); }

  // Every completion has this one type, so that Beast's operations are compiled once.
  struct Step {
    void operator()(beast::error_code error, size_t = 0) const {
      if (self->closed_) return;
      if (!error) return next();
      failed ? failed(error) : self->Close();
    }

    std::shared_ptr<WebConnectionOn> self;
    std::function<void()> next;
    std::function<void(beast::error_code)> failed;
  };

  Step Then(std::function<void()> next, std::function<void(beast::error_code)> failed = nullptr) {
    return {this->shared_from_this(), std::move(next), std::move(failed)};
  }

  void CloseAfter(std::chrono::seconds time) {
    deadline_.expires_after(time);
    deadline_.async_wait(Then([this] { Close(); }, [](beast::error_code) {}));
  }

  void ReadRequest() {
    CloseAfter(kRequestTime);
    parser_.emplace();
    parser_->header_limit(kMaxHeaderBytes);
    parser_->body_limit(kMaxBodyBytes);
    beast::http::async_read(
        stream(), buffer_, *parser_,
        Then([this] { PassRequestOn(); }, [this](beast::error_code error) { Refuse(error); }));
  }

  void Refuse(beast::error_code error) {
    using Error = beast::http::error;
    if (error == Error::body_limit) return Respond({413, "A request's body may take 8 KiB.\n"});
    if (error == Error::header_limit) return Respond({431, "The headers may take 16 KiB.\n"});
    Close();
  }

  void PassRequestOn() {
    CloseAfter(kResponseTime);
    const auto& parsed = parser_->get();
    const std::string target(parsed.target());
    WebRequest request{.method = std::string(parsed.method_string()),
                       .path = target.substr(0, target.find('?')),
                       .body = parsed.body(),
                       .wants_socket = beast::websocket::is_upgrade(parsed)};
    for (const auto& field : parsed) {
      std::string& value = request.headers[absl::AsciiStrToLower(std::string(field.name_string()))];
      value += (value.empty() ? "" : "; ") + std::string(field.value());
    }
    hooks_.request(std::move(request));
  }

  void Upgrade(size_t max_message_bytes) {
    socket_.read_message_max(max_message_bytes);
    socket_.auto_fragment(false);
    socket_.async_accept(parser_->get(), Then([this] {
                           deadline_.cancel();
                           hooks_.opened();
                         }));
  }

  void WriteMessage() {
    socket_.text(unsent_.front().first == WebSocket::Kind::kText);
    socket_.async_write(asio::buffer(unsent_.front().second), Then([this] {
                          hooks_.sent(unsent_.front().second.size());
                          unsent_.pop_front();
                          if (!unsent_.empty()) WriteMessage();
                        }));
  }

  Hooks hooks_;
  beast::websocket::stream<Stream, false> socket_;
  asio::steady_timer deadline_;
  beast::flat_buffer buffer_;
  std::optional<beast::http::request_parser<beast::http::string_body>> parser_;
  beast::http::response<beast::http::string_body> response_;
  std::deque<std::pair<WebSocket::Kind, std::string>> unsent_;
  bool closed_ = false;
};

}  // namespace pentone::runtime
