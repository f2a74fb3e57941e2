// SvxLink's pseudo-terminals, seen from the radio's side of SvxLink's receiver and transmitter.

#include "ports/pins.h"
#include "ports/terminal.h"

namespace pentone::radio {
namespace {

class PtyPort final : public Port {
 public:
  PtyPort(std::string path, runtime::Descriptor terminal)
      : path_(std::move(path)), terminal_(std::move(terminal)) {}

  absl::Status Set(const Pin&, bool high) override {
    return CommandFor(high).Run() ? absl::OkStatus() : runtime::SystemError(path_);
  }

  absl::StatusOr<bool> Get(const Pin&) override {
    char letters[256];
    const ssize_t count = read(terminal_.get(), letters, sizeof letters);
    if (count == 0) return absl::UnavailableError(path_ + ": the other program has closed it");
    if (count < 0 && errno != EAGAIN) return runtime::SystemError(path_);
    for (ssize_t i = 0; i < count; ++i) {
      if (letters[i] == 'T' || letters[i] == 'R') carrier_ = letters[i] == 'T';
    }
    return carrier_;
  }

  std::optional<Command> OffCommand(const Pin&) override { return CommandFor(false); }

 private:
  Command CommandFor(bool keyed) const {
    return Command::Write(terminal_.get(), keyed ? "O" : "Z");
  }

  const std::string path_;
  runtime::Descriptor terminal_;
  bool carrier_ = false;
};

}  // namespace

PinAddress PinOf(const v1::PseudoTerminal& terminal) {
  return {"pseudo-terminal " + terminal.path(),
          [path = terminal.path()](std::span<const Pin>) -> absl::StatusOr<std::unique_ptr<Port>> {
            auto opened = OpenTerminal(path, 0);
            if (!opened.ok()) return opened.status();
            return std::make_unique<PtyPort>(path, *std::move(opened));
          }};
}

}  // namespace pentone::radio
