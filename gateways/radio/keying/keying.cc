#include "keying/keying.h"

#include "ports/pins.h"

namespace pentone::radio {
namespace {

// The audio device does it.
class InBandKeying final : public Keying {
 public:
  void Set(bool) override {}
  bool ready() const override { return true; }
  bool broken() const override { return false; }
  std::string fault() const override { return ""; }
};

class WireKeying final : public Keying {
 public:
  WireKeying(Ports& ports, const PinAddress& address, std::function<void()> changed)
      : clock_(ports.loop),
        changed_(std::move(changed)),
        wire_(ports, address, Wire::Use::kKeying, [this] { OnWire(); }) {}

  void Set(bool keyed) override { wire_.Set(keyed_ = keyed); }
  bool ready() const override { return wire_.settled(); }
  bool broken() const override { return !wire_.fault().empty(); }

  std::string fault() const override {
    if (!broken()) return failure_shown_.pending() ? failure_ : "";
    return (!keyed_ && wire_.on() == true ? "keying, may be stuck on: " : "keying: ") +
           wire_.fault();
  }

 private:
  void OnWire() {
    // A rig that refuses to key unkeys without complaint, which would hide the fault at once.
    if (keyed_ && broken()) {
      failure_ = fault();
      failure_shown_ = clock_.After(absl::Seconds(5), changed_);
    }
    changed_();
  }

  runtime::Clock& clock_;
  std::function<void()> changed_;
  bool keyed_ = false;
  std::string failure_;
  runtime::Timer failure_shown_;
  Wire wire_;
};

}  // namespace

std::unique_ptr<Keying> MakeKeying(Ports& ports, const v1::Keying& settings,
                                   std::function<void()> changed) {
  const std::optional<PinAddress> address = RadioPinOf(settings);
  if (!address) return std::make_unique<InBandKeying>();
  return std::make_unique<WireKeying>(ports, *address, std::move(changed));
}

}  // namespace pentone::radio
