#include "mumble.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <google/protobuf/unknown_field_set.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <sys/epoll.h>

#include <chrono>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "runtime/status.h"

namespace pentone::load {
namespace {

using Fields = google::protobuf::UnknownFieldSet;

enum class Kind {
  kVersion = 0,
  kVoice = 1,
  kAuthenticate = 2,
  kPing = 3,
  kServerSync = 5,
  kVoiceTarget = 19
};
constexpr size_t kHeaderBytes = 6;
constexpr int kOpusVoice = 4 << 5;
constexpr int kWhisperTarget = 1;
constexpr uint64_t kLastFrame = 0x2000;

std::string BigEndian(uint64_t value, int bytes) {
  std::string text;
  while (bytes-- > 0) text += static_cast<char>(value >> (8 * bytes));
  return text;
}

uint64_t FromBigEndian(std::string_view bytes) {
  uint64_t value = 0;
  for (const unsigned char byte : bytes) value = value << 8 | byte;
  return value;
}

// Mumble's own kind, up to 28 bits: the leading ones count the bytes that follow.
std::string Varint(uint64_t value) {
  int more = 0;
  while (value >> (7 * (more + 1)) != 0) ++more;
  return BigEndian(value | (uint64_t{0xFF00} >> more & 0xFF) << (8 * more), more + 1);
}

uint64_t TakeVarint(std::string_view& bytes) {
  const int length = 1 + std::countl_one(static_cast<unsigned char>(bytes.at(0)));
  const uint64_t value = FromBigEndian(bytes.substr(0, length));
  bytes = bytes.substr(length);
  return value & ((uint64_t{1} << (7 * length)) - 1);
}

// A write that does not fit the socket's buffer shows as lost frames.
void Write(SSL* tls, Kind kind, const std::string& body) {
  const std::string bytes = BigEndian(static_cast<int>(kind), 2) + BigEndian(body.size(), 4) + body;
  SSL_write(tls, bytes.data(), static_cast<int>(bytes.size()));
}

std::string BytesOf(const Fields& fields) {
  std::string bytes;
  fields.SerializeToString(&bytes);
  return bytes;
}

}  // namespace

SocketLoop::SocketLoop() : epoll_(epoll_create1(EPOLL_CLOEXEC)) {}

absl::Time SocketLoop::Now() const { return absl::Now(); }

absl::Duration SocketLoop::Elapsed() const {
  return absl::FromChrono(std::chrono::steady_clock::now().time_since_epoch());
}

void SocketLoop::WhenReadable(int fd, std::function<void()> callback) {
  readers_[fd] = std::move(callback);
  epoll_event event{.events = EPOLLIN, .data = {.fd = fd}};
  epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, fd, &event);
}

void SocketLoop::RunUntil(const std::function<bool()>& done) {
  while (true) {
    while (NextDue() <= Elapsed()) FireNext();
    if (done()) return;
    // To the millisecond, as gRPC waits.
    const absl::Duration wait = std::min(NextDue() - Elapsed(), absl::Milliseconds(100));
    epoll_event events[64];
    const int count = epoll_wait(epoll_.get(), events, std::size(events),
                                 std::max<int>(0, absl::ToInt64Milliseconds(wait) + 1));
    for (int i = 0; i < count; ++i) readers_.at(events[i].data.fd)();
  }
}

absl::Status MumbleUsers::Join(int port) {
  const std::vector<Traffic::Channel>& channels = traffic_.channels();
  for (const Traffic::Channel& channel : channels)
    PENTONE_RETURN_IF_ERROR(Connect(port, channel.id));
  for (const Traffic::Desk& desk : traffic_.desks())
    PENTONE_RETURN_IF_ERROR(Connect(port, desk.id));
  for (int i = 0; i < std::ssize(channels); ++i) {
    channel_of_session_[users_[i].session] = i;
    Fields listeners;
    for (const int desk : channels[i].desks)
      listeners.AddVarint(1, users_[channels.size() + desk].session);
    Fields target;
    target.AddVarint(1, kWhisperTarget);
    target.AddLengthDelimited(2, BytesOf(listeners));
    Write(users_[i].tls.get(), Kind::kVoiceTarget, BytesOf(target));
  }
  return absl::OkStatus();
}

absl::Status MumbleUsers::Connect(int port, const std::string& name) {
  User& user = users_.emplace_back(User{runtime::Descriptor(socket(AF_INET, SOCK_STREAM, 0))});
  const int fd = user.socket.get();
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  if (connect(fd, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
    return runtime::SystemError("mumble-server");
  const int on = 1;
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  const std::shared_ptr<SSL_CTX> context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
  user.tls.reset(SSL_new(context.get()), SSL_free);
  SSL* tls = user.tls.get();
  SSL_set_fd(tls, fd);
  SSL_set_read_ahead(tls, 1);
  if (SSL_connect(tls) != 1) return absl::UnavailableError("mumble-server refused TLS");
  fcntl(fd, F_SETFL, O_NONBLOCK);
  loop_.WhenReadable(fd, [this, &user] { Read(user); });

  Fields version;
  version.AddVarint(1, 0x010304);
  Write(tls, Kind::kVersion, BytesOf(version));
  Fields login;
  login.AddLengthDelimited(1, name);
  login.AddVarint(5, 1);  // It speaks Opus.
  Write(tls, Kind::kAuthenticate, BytesOf(login));
  pings_.emplace_back(loop_, absl::Seconds(5), [tls] { Write(tls, Kind::kPing, ""); }).Start();
  const runtime::Timer patience = loop_.After(absl::Seconds(10), [] {});
  loop_.RunUntil([&] { return user.session != 0 || !patience.pending(); });
  return user.session != 0 ? absl::OkStatus()
                           : absl::UnavailableError("mumble-server did not admit " + name);
}

void MumbleUsers::Send(int channel, const Traffic::Frame& frame) {
  Write(users_[channel].tls.get(), Kind::kVoice,
        absl::StrCat(BigEndian(kOpusVoice | kWhisperTarget, 1), Varint(frame.number),
                     Varint(frame.opus.size() | (frame.last ? kLastFrame : 0)), frame.opus));
}

void MumbleUsers::Read(User& user) {
  do {
    char bytes[16384];
    const int count = SSL_read(user.tls.get(), bytes, sizeof bytes);
    if (count <= 0) break;
    user.unread.append(bytes, count);
  } while (SSL_has_pending(user.tls.get()) != 0);
  std::string_view rest = user.unread;
  while (rest.size() >= kHeaderBytes) {
    const auto kind = static_cast<Kind>(FromBigEndian(rest.substr(0, 2)));
    const size_t size = FromBigEndian(rest.substr(2, 4));
    if (rest.size() < kHeaderBytes + size) break;
    const std::string_view body = rest.substr(kHeaderBytes, size);
    if (kind == Kind::kVoice) Hear(body);
    if (Fields sync; kind == Kind::kServerSync && sync.ParseFromString(std::string(body)))
      user.session = sync.field(0).varint();
    rest.remove_prefix(kHeaderBytes + size);
  }
  user.unread.erase(0, user.unread.size() - rest.size());
}

void MumbleUsers::Hear(std::string_view voice) {
  voice.remove_prefix(1);
  const int channel = channel_of_session_.at(TakeVarint(voice));
  traffic_.OnHeard(channel, TakeVarint(voice));
}

}  // namespace pentone::load
