#include "ports/wire.h"

#include "device_thread.h"

namespace pentone::radio {

// A PortDriver on its thread, and the wires that use it.
class DrivenPort {
 public:
  DrivenPort(Ports& ports, const PinAddress& address)
      : ports_(ports),
        device_(address.device),
        driver_(std::make_shared<PortDriver>(address.open, ports.guard)) {
    Watch();
  }

  ~DrivenPort() { ports_.in_use.erase(device_); }

  void Add(Wire& wire) {
    wires_[wire.line_.get()] = &wire;
    driver_->Add(wire.line_);
    // It starts once the site's other wires have been added, so that the port opens for them all.
    if (!thread_) start_ = ports_.loop.After(absl::ZeroDuration(), [this] { Start(); });
    Wake();
  }

  void Remove(const Wire& wire) {
    wires_.erase(wire.line_.get());
    wire.line_->removed = true;
    Wake();
  }

  void Wake() const {
    if (thread_) thread_->Wake();
  }

  std::string hang() const { return stuck_looks_ < kLooksUntilHung ? "" : device_ + " hangs"; }

 private:
  // Counted, not timed, so that a gateway that was frozen does not blame its devices.
  static constexpr int kLooksUntilHung = 6;
  static constexpr absl::Duration kLookInterval = absl::Milliseconds(500);
  // How long a radio whose wire is gone is still tried to be unkeyed.
  static constexpr absl::Duration kLastTriesFor = absl::Minutes(1);

  void Start() {
    thread_.emplace(ports_.loop, device_, [this, driver = driver_](DeviceThread::Self& self) {
      const auto report = [&](const auto& line, const WireState& state) {
        self.Post([this, line, state] { OnState(*line, state); });
      };
      for (absl::Duration give_up = absl::InfiniteDuration();;) {
        const absl::Duration now = DeviceThread::Now();
        if (self.stopping()) give_up = std::min(give_up, now + kLastTriesFor);
        const absl::Duration wait = driver->Pass(now, report);
        if (now >= give_up || (wait == absl::InfiniteDuration() && self.stopping())) return;
        self.Wait(self.stopping() ? std::min(wait, absl::Milliseconds(100))
                                  : std::min(wait, kLookInterval));
      }
    });
  }

  void OnState(const PortDriver::Line& line, const WireState& state) {
    const auto found = wires_.find(&line);
    if (found == wires_.end()) return;
    found->second->state_ = state;
    found->second->changed_();
  }

  void Watch() {
    watch_ = ports_.loop.After(kLookInterval, [this] { Watch(); });
    const std::string before = hang();
    const uint64_t progress = driver_->progress();
    stuck_looks_ = std::exchange(progress_, progress) == progress ? stuck_looks_ + 1 : 0;
    if (hang() == before) return;
    for (const auto& [line, wire] : wires_) wire->changed_();
  }

  Ports& ports_;
  const std::string device_;
  const std::shared_ptr<PortDriver> driver_;
  std::map<const PortDriver::Line*, Wire*> wires_;
  uint64_t progress_ = 0;
  int stuck_looks_ = 0;
  runtime::Timer start_;
  runtime::Timer watch_;
  std::optional<DeviceThread> thread_;
};

Wire::Wire(Ports& ports, const PinAddress& address, Use use, std::function<void()> changed,
           absl::Duration debounce)
    : port_(ports.in_use[address.device].lock()), changed_(std::move(changed)) {
  Pin pin = address.pin;
  pin.output = use != Use::kInput;
  line_ = std::make_shared<PortDriver::Line>(
      pin, address.interval, use == Use::kKeying || use == Use::kFallingOutput, debounce);
  line_->read_back = use != Use::kKeying;
  if (port_ == nullptr)
    ports.in_use[address.device] = port_ = std::make_shared<DrivenPort>(ports, address);
  if (line_->keys) Set(false);
  port_->Add(*this);
}

Wire::~Wire() {
  if (line_->keys) Set(false);
  port_->Remove(*this);
}

void Wire::Set(bool on) {
  line_->order = (line_->order / 2 + 1) * 2 + (on ? 1 : 0);
  port_->Wake();
}

std::string Wire::fault() const { return state_.fault.empty() ? port_->hang() : state_.fault; }

}  // namespace pentone::radio
