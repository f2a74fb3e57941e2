#include "carrier/carrier.h"
#include "frame.h"

namespace pentone::radio {
namespace {

// The wire and the audio come by different ways, so either may be ahead.
constexpr absl::Duration kWireLate = absl::Milliseconds(200);
constexpr absl::Duration kAudioLate = absl::Milliseconds(100);

class WireCarrier final : public Carrier {
 public:
  WireCarrier(Ports& ports, const PinAddress& address, std::function<void()> changed)
      : wire_(ports, address, Wire::Use::kInput, [this, changed = std::move(changed)] {
          if (wire_.on() == true) left_ = SamplesIn(kAudioLate);
          changed();
        }) {}

  bool Hear(std::span<const float> samples) override {
    const bool voice = voice_->Hear(samples);
    if (!wire_.fault().empty()) return voice;
    if (wire_.on() == true) left_ = SamplesIn(kAudioLate) + samples.size();
    left_ -= std::min(left_, samples.size());
    return left_ > 0;
  }

  size_t lateness() const override { return SamplesIn(kWireLate); }

  void Reset() override {
    voice_->Reset();
    left_ = 0;
  }

  std::string fault() const override {
    return wire_.fault().empty() ? "" : "carrier, going by voice level: " + wire_.fault();
  }

 private:
  const std::unique_ptr<Carrier> voice_ = MakeVoiceCarrier(kDefaultVoiceLevel, kDefaultVoiceHang);
  size_t left_ = 0;
  Wire wire_;
};

}  // namespace

std::unique_ptr<Carrier> MakeWireCarrier(Ports& ports, const PinAddress& address,
                                         std::function<void()> changed) {
  return std::make_unique<WireCarrier>(ports, address, std::move(changed));
}

}  // namespace pentone::radio
