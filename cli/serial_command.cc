#include "serial_command.h"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include <filesystem>
#include <iostream>

#include "absl/cleanup/cleanup.h"
#include "output.h"
#include "pentone/v1/audio_relay.pb.h"
#include "runtime/files.h"
#include "runtime/link.h"

namespace pentone::cli {
namespace {

// Small, so that a writer is held back about as a real port would.
constexpr size_t kSerialWindow = 4096;
constexpr size_t kMaxUndelivered = 1 << 20;

struct Terminal {
  runtime::Descriptor master;
  // Kept open, so that programs can come and go without the master hanging up.
  runtime::Descriptor slave;
  std::string path;
};

absl::StatusOr<Terminal> OpenTerminal() {
  Terminal terminal;
  terminal.master = runtime::Descriptor(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  char path[128];
  const int master = terminal.master.get();
  if (master < 0 || grantpt(master) != 0 || unlockpt(master) != 0 ||
      ptsname_r(master, path, sizeof path) != 0) {
    return runtime::SystemError("cannot make a pseudo-terminal");
  }
  terminal.path = path;
  terminal.slave = runtime::Descriptor(open(path, O_RDWR | O_NOCTTY | O_CLOEXEC));
  termios mode{};
  if (tcgetattr(terminal.slave.get(), &mode) != 0) return runtime::SystemError(path);
  cfmakeraw(&mode);
  if (tcsetattr(terminal.slave.get(), TCSANOW, &mode) != 0) return runtime::SystemError(path);
  return terminal;
}

// Copies between a pseudo-terminal and the relay, and connects again when the tunnel breaks.
class Tunnel {
 public:
  Tunnel(runtime::Peer& relay, const std::string& channel, int terminal)
      : loop_(relay.loop()),
        terminal_(terminal),
        link_(relay, "audio-relay",
              {.hello = [channel](v1::OpenSerialRequest& hello) { hello.set_channel(channel); },
               .message = [this](const v1::OpenSerialResponse& response) { OnPort(response); },
               .down = [this](const absl::Status& status) { OnDown(status); },
               .up =
                   [this] {
                     was_up_ = true;
                     complained_ = false;
                   }}) {}

  bool was_up() const { return was_up_; }
  const absl::Status& failure() const { return failure_; }

 private:
  void OnPort(const v1::OpenSerialResponse& response) {
    unwritten_ -= std::min<size_t>(unwritten_, response.written());
    if (readable_ == nullptr && unwritten_ < kSerialWindow)
      readable_ = loop_.WhenReadable(terminal_, [this] { Read(); });
    undelivered_ += response.data();
    if (undelivered_.size() > kMaxUndelivered) {
      std::cerr << "nothing reads the pseudo-terminal, so 1 MiB from the port is dropped\n";
      undelivered_.clear();
    }
    Deliver();
  }

  void Read() {
    std::string bytes(kSerialWindow - unwritten_, '\0');
    const ssize_t size = read(terminal_, bytes.data(), bytes.size());
    if (size <= 0) return;
    link_.Outgoing().mutable_data()->append(bytes, 0, size);
    unwritten_ += size;
    if (unwritten_ == kSerialWindow) readable_ = nullptr;
  }

  void Deliver() {
    const ssize_t size = write(terminal_, undelivered_.data(), undelivered_.size());
    if (size > 0) undelivered_.erase(0, size);
    if (!undelivered_.empty()) again_ = loop_.After(absl::Milliseconds(5), [this] { Deliver(); });
  }

  void OnDown(const absl::Status& status) {
    readable_ = nullptr;
    const size_t lost = std::exchange(unwritten_, 0);
    // The relay may still count the connection that broke.
    if (!was_up_ || !(IsTransient(status) || absl::IsAlreadyExists(status))) {
      failure_ = status;
    } else if (!std::exchange(complained_, true)) {
      Report(
          runtime::Within(absl::StrCat("reconnecting, with ", lost, " bytes unconfirmed"), status));
    }
  }

  runtime::EventLoop& loop_;
  const int terminal_;
  size_t unwritten_ = 0;
  std::string undelivered_;
  bool was_up_ = false;
  bool complained_ = false;
  absl::Status failure_;
  runtime::Timer again_;
  std::shared_ptr<void> readable_;
  runtime::Link<v1::OpenSerialRequest, v1::OpenSerialResponse> link_;
};

}  // namespace

absl::Status Serial(Connection& connection, const SerialOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  const absl::StatusOr<runtime::Peer*> relay = connection.RelayOfChannel(options.channel);
  if (!relay.ok()) return relay.status();
  const absl::StatusOr<Terminal> terminal = OpenTerminal();
  if (!terminal.ok()) return terminal.status();
  connection.loop().CatchStopSignals();
  const Tunnel tunnel(**relay, options.channel, terminal->master.get());
  RunFor(connection.loop(), absl::Seconds(10),
         [&] { return tunnel.was_up() || !tunnel.failure().ok(); });
  PENTONE_RETURN_IF_ERROR(tunnel.failure());
  if (!tunnel.was_up()) return absl::DeadlineExceededError("the gateway did not open the port");

  const char* link = options.link.c_str();
  if (!options.link.empty()) {
    // A run that was killed leaves its link behind. Anything else there is the user's.
    std::error_code error;
    if (std::filesystem::read_symlink(link, error).parent_path() == "/dev/pts") unlink(link);
    if (symlink(terminal->path.c_str(), link) != 0) return runtime::SystemError(options.link);
  }
  const absl::Cleanup remove_link = [link] { unlink(link); };
  Print(connection.json() ? R"({"terminal":)" + runtime::JsonString(terminal->path) + "}"
                          : terminal->path);
  RunFor(connection.loop(), absl::InfiniteDuration(), [&] { return !tunnel.failure().ok(); });
  return tunnel.failure();
}

}  // namespace pentone::cli
