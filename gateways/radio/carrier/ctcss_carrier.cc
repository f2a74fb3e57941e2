#include "carrier/carrier.h"
#include "frame.h"
#include "tones/decoder.h"

namespace pentone::radio {
namespace {

class CtcssCarrier final : public Carrier {
 public:
  CtcssCarrier(double hz, tones::Decoder decoder) : hz_(hz), decoder_(std::move(decoder)) {}

  bool Hear(std::span<const float> samples) override {
    for (const tones::Event& event : decoder_.Push(samples)) {
      if (std::abs(event.hz.at(0) - hz_) > 0.05) continue;
      open_ = event.ongoing;
      start_ = event.start;
    }
    return open_;
  }

  size_t lateness() const override {
    return decoder_.position() - start_ + SamplesIn(absl::Milliseconds(200));
  }

  void Reset() override {
    decoder_.Flush();
    open_ = false;
  }

 private:
  const double hz_;
  tones::Decoder decoder_;
  bool open_ = false;
  int64_t start_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Carrier>> MakeCtcssCarrier(double hz) {
  auto decoder = tones::Decoder::Create({.ctcss = true});
  if (!decoder.ok()) return decoder.status();
  return std::make_unique<CtcssCarrier>(hz, *std::move(decoder));
}

}  // namespace pentone::radio
