// A rig's keying and squelch, through Hamlib's rigctld. With the rig behind a server, the guard can
// reach it too, and Hamlib's GPL parts are not linked.

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "ports/pins.h"
#include "runtime/address.h"
#include "runtime/files.h"

namespace pentone::radio {
namespace {

constexpr int kRigPatienceMs = 2000;
constexpr size_t kLongestAnswer = 100;

bool AwaitRig(int fd, int16_t events) {
  pollfd waited{.fd = fd, .events = events};
  const int ready = poll(&waited, 1, kRigPatienceMs);
  if (ready == 0) errno = ETIMEDOUT;
  return ready > 0;
}

class RigctldPort final : public Port {
 public:
  RigctldPort(std::string name, runtime::Descriptor socket)
      : name_(std::move(name)), socket_(std::move(socket)) {}

  absl::Status Set(const Pin&, bool high) override {
    return Ask(high ? "T 1\n" : kUnkey, "set_ptt", false).status();
  }

  absl::StatusOr<bool> Get(const Pin& pin) override {
    return pin.output ? Ask("t\n", "get_ptt", true) : Ask("\\get_dcd\n", "get_dcd", true);
  }

  std::optional<Command> OffCommand(const Pin&) override {
    return Command::Write(socket_.get(), kUnkey);
  }

 private:
  static constexpr char kUnkey[] = "T 0\n";

  // The answers to what the guard has sent come here too, and are passed over.
  absl::StatusOr<bool> Ask(std::string_view question, const char* what, bool for_value) {
    char stale[1024];
    recv(socket_.get(), stale, sizeof stale, 0);
    if (!Command::Write(socket_.get(), question).Run()) return runtime::SystemError(name_);
    for (int i = 0; i < 8; ++i) {
      const absl::StatusOr<std::string> line = ReadLine();
      if (!line.ok()) return line.status();
      const bool value = line->size() == 1 && (*line)[0] >= '0' && (*line)[0] <= '3';
      if (for_value ? value : *line == "RPRT 0") return *line != "0";
      if (line->starts_with("RPRT -")) {
        return absl::FailedPreconditionError(
            absl::StrCat(name_, ": ", what, " failed with ", absl::CEscape(*line)));
      }
    }
    return absl::UnavailableError(name_ + ": the answers are not those of rigctld");
  }

  absl::StatusOr<std::string> ReadLine() {
    std::string line;
    for (char letter = 0; line.size() < kLongestAnswer; line += letter) {
      if (!AwaitRig(socket_.get(), POLLIN)) return runtime::SystemError(name_);
      errno = ECONNRESET;  // For the end of the stream.
      if (recv(socket_.get(), &letter, 1, 0) != 1) return runtime::SystemError(name_);
      if (letter == '\n') break;
    }
    return line;
  }

  const std::string name_;
  runtime::Descriptor socket_;
};

absl::StatusOr<std::unique_ptr<Port>> ConnectRig(const std::string& text, const std::string& name) {
  const auto address = runtime::Address::Parse(text);
  if (!address.ok()) return address.status();
  runtime::Descriptor tcp(socket(address->family(), SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  const int on = 1;
  setsockopt(tcp.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  if (connect(tcp.get(), address->get(), address->size()) != 0 &&
      (errno != EINPROGRESS || !AwaitRig(tcp.get(), POLLOUT))) {
    return runtime::SystemError(name);
  }
  int error = 0;
  socklen_t size = sizeof error;
  getsockopt(tcp.get(), SOL_SOCKET, SO_ERROR, &error, &size);
  errno = error;
  if (error != 0) return runtime::SystemError(name);
  return std::make_unique<RigctldPort>(name, std::move(tcp));
}

}  // namespace

PinAddress PinOf(const v1::HamlibRig& rig) {
  const std::string name = "rigctld at " + rig.address();
  return {.device = name,
          .open = [rig, name](std::span<const Pin>) { return ConnectRig(rig.address(), name); },
          .interval = absl::Milliseconds(50)};
}

}  // namespace pentone::radio
