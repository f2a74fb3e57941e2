#include "runtime/web_server.h"

#include <atomic>
#include <thread>

#include "runtime/metrics.h"
#include "runtime/status.h"
#include "runtime/web_connection.h"

namespace pentone::runtime {
namespace {

using Tcp = asio::ip::tcp;

constexpr size_t kMaxConnections = 900;
constexpr size_t kMaxConnectionsPerAddress = 200;
constexpr size_t kMaxBacklogBytes = 32 << 20;
// The kernel's own buffer would otherwise hide many seconds of late audio.
constexpr int kSendBufferBytes = 64 << 10;

// The two threads share no connection: they name one by its id, and post work to each other.
class BeastServer final : public WebServer {
 public:
  explicit BeastServer(EventLoop& loop) : loop_(loop) {}

  ~BeastServer() override {
    *alive_ = false;
    sockets_.clear();
    io_.stop();
    if (thread_.joinable()) thread_.join();
  }

  absl::Status UseTls(const std::string& certificate_file, const std::string& key_file) {
    tls_.emplace(asio::ssl::context::tls_server);
    SSL_CTX_set_min_proto_version(tls_->native_handle(), TLS1_2_VERSION);
    beast::error_code error;
    if (tls_->use_certificate_chain_file(certificate_file, error)) {
      return absl::InvalidArgumentError(certificate_file + " is no readable PEM certificate");
    }
    if (tls_->use_private_key_file(key_file, asio::ssl::context::pem, error) ||
        SSL_CTX_check_private_key(tls_->native_handle()) != 1) {
      return absl::InvalidArgumentError(key_file + " is no readable PEM key of that certificate");
    }
    return absl::OkStatus();
  }

  absl::Status Bind(const Address& address) {
    Tcp::endpoint endpoint;
    std::memcpy(endpoint.data(), address.get(), address.size());
    try {
      acceptor_ = Tcp::acceptor(io_, endpoint);
      port_ = acceptor_.local_endpoint().port();
    } catch (const boost::system::system_error& error) {
      return absl::UnavailableError("cannot listen on " + address.ToString() + ": " +
                                    error.code().message());
    }
    return absl::OkStatus();
  }

  int port() const override { return port_; }

  void Serve(Handler handler) override {
    handler_ = std::move(handler);
    Accept();
    thread_ = std::thread([this] { io_.run(); });
  }

 private:
  using Backlog = std::shared_ptr<std::atomic<size_t>>;

  // The loop's side of a WebSocket.
  class Socket final : public WebSocket {
   public:
    Socket(BeastServer& server, uint64_t id, Backlog backlog, decltype(WebResponse::accept) accept)
        : server_(server), id_(id), backlog_(std::move(backlog)), accept_(std::move(accept)) {}

    void Send(Kind kind, std::string bytes) override {
      if (closed_ || (*backlog_ += bytes.size()) > kMaxBacklogBytes) return Close();
      server_.OnNetwork(id_, [kind, bytes = std::move(bytes)](WebConnection& connection) mutable {
        connection.Send(kind, std::move(bytes));
      });
    }
    size_t backlog() const override { return *backlog_; }
    void Close() override {
      if (!std::exchange(closed_, true)) server_.OnNetwork(id_, &WebConnection::Close);
    }

    void Open() {
      reader_ = accept_(*this);
      server_.OnNetwork(id_, &WebConnection::ReadMessage);
    }
    void Deliver(Kind kind, const std::string& bytes) {
      if (closed_) return;
      reader_->OnMessage(kind, bytes);
      server_.OnNetwork(id_, &WebConnection::ReadMessage);
    }

   private:
    BeastServer& server_;
    const uint64_t id_;
    const Backlog backlog_;
    decltype(WebResponse::accept) accept_;
    bool closed_ = false;
    std::unique_ptr<WebSocketReader> reader_;
  };

  struct Client {
    std::string address;
    std::shared_ptr<WebConnection> connection;
  };

  void OnLoop(std::function<void()> task) {
    loop_.Post([alive = alive_, task = std::move(task)] {
      if (*alive) task();
    });
  }

  void OnNetwork(uint64_t id, std::function<void(WebConnection&)> task) {
    asio::post(io_, [this, id, task = std::move(task)] {
      const auto client = clients_.find(id);
      if (client == clients_.end()) return OnLoop([this, id] { sockets_.erase(id); });
      task(*std::shared_ptr(client->second.connection));
    });
  }

  void Accept() {
    acceptor_.async_accept([this](beast::error_code error, Tcp::socket socket) {
      if (!error) Admit(std::move(socket));
      // Without file descriptors, trying again at once would spin.
      pause_.expires_after(std::chrono::milliseconds(error ? 100 : 0));
      pause_.async_wait([this](beast::error_code) { Accept(); });
    });
  }

  void Admit(Tcp::socket socket) {
    beast::error_code ignored;
    const std::string address = socket.remote_endpoint(ignored).address().to_string();
    const size_t from_there = std::ranges::count_if(
        clients_, [&](const auto& client) { return client.second.address == address; });
    if (clients_.size() >= kMaxConnections || from_there >= kMaxConnectionsPerAddress) {
      return turned_away_.Add();
    }
    socket.set_option(Tcp::no_delay(true), ignored);
    socket.set_option(Tcp::socket::send_buffer_size(kSendBufferBytes), ignored);
    const uint64_t id = ++last_id_;
    std::shared_ptr<WebConnection> connection;
    if (tls_) {
      connection = std::make_shared<WebConnectionOn<TlsStream>>(HooksFor(id, address),
                                                                std::move(socket), *tls_);
    } else {
      connection =
          std::make_shared<WebConnectionOn<PlainStream>>(HooksFor(id, address), std::move(socket));
    }
    clients_[id] = {address, connection};
    connection->Start();
  }

  WebConnection::Hooks HooksFor(uint64_t id, const std::string& address) {
    const auto backlog = std::make_shared<std::atomic<size_t>>(0);
    const auto respond = [this, id, backlog](WebResponse response) {
      if (response.accept) sockets_.try_emplace(id, *this, id, backlog, response.accept);
      OnNetwork(id, [response = std::move(response)](WebConnection& connection) mutable {
        connection.Respond(std::move(response));
      });
    };
    return {
        .request =
            [this, address, respond](WebRequest request) {
              request.address = address;
              OnLoop([this, respond, request = std::move(request)] { handler_(request, respond); });
            },
        .message =
            [this, id](WebSocket::Kind kind, std::string bytes) {
              OnLoop([this, id, kind, bytes = std::move(bytes)] {
                sockets_.at(id).Deliver(kind, bytes);
              });
            },
        .opened = [this, id] { OnLoop([this, id] { sockets_.at(id).Open(); }); },
        .sent = [backlog](size_t bytes) { *backlog -= bytes; },
        .closed =
            [this, id] {
              OnLoop([this, id] { sockets_.erase(id); });
              clients_.erase(id);
            }};
  }

  // The loop's.
  EventLoop& loop_;
  const std::shared_ptr<bool> alive_ = std::make_shared<bool>(true);
  Handler handler_;
  std::map<uint64_t, Socket> sockets_;
  int port_ = 0;
  std::thread thread_;

  // The network thread's.
  std::optional<asio::ssl::context> tls_;
  asio::io_context io_{1};
  Tcp::acceptor acceptor_{io_};
  asio::steady_timer pause_{io_};
  std::map<uint64_t, Client> clients_;
  uint64_t last_id_ = 0;
  Counter turned_away_{"pentone_web_connections_refused_total", "Connections beyond the limits."};
};

}  // namespace

absl::StatusOr<std::unique_ptr<WebServer>> WebServer::Listen(EventLoop& loop,
                                                             const Address& address,
                                                             const std::string& certificate_file,
                                                             const std::string& key_file) {
  auto server = std::make_unique<BeastServer>(loop);
  if (!key_file.empty()) PENTONE_RETURN_IF_ERROR(server->UseTls(certificate_file, key_file));
  PENTONE_RETURN_IF_ERROR(server->Bind(address));
  return server;
}

}  // namespace pentone::runtime
