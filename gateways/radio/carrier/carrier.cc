#include "carrier/carrier.h"

#include "ports/pins.h"
#include "runtime/proto_time.h"

namespace pentone::radio {
namespace {

// The audio device gives only what is a signal.
class InBandCarrier final : public Carrier {
 public:
  bool Hear(std::span<const float>) override { return true; }
};

}  // namespace

absl::StatusOr<std::unique_ptr<Carrier>> MakeCarrier(Ports& ports, const v1::RadioSettings& radio,
                                                     std::function<void()> changed) {
  const v1::Carrier& settings = radio.carrier();
  if (const std::optional<PinAddress> address = RadioPinOf(settings))
    return MakeWireCarrier(ports, *address, std::move(changed));
  if (settings.has_ctcss()) return MakeCtcssCarrier(settings.ctcss());
  if (settings.has_voice()) {
    return MakeVoiceCarrier(settings.voice().level(),
                            runtime::FromProto(settings.voice().hang_time()));
  }
  if (!settings.has_in_band() && (radio.has_alsa() || radio.has_pcm()))
    return MakeVoiceCarrier(kDefaultVoiceLevel, kDefaultVoiceHang);
  return std::make_unique<InBandCarrier>();
}

}  // namespace pentone::radio
