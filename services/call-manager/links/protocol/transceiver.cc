#include "links/protocol/transceiver.h"

#include <cmath>

#include "links/protocol/parts.h"

namespace pentone::links {

Transceiver::Transceiver(runtime::Clock& clock, Medium& medium, Settings settings, Seal seal,
                         uint64_t seed)
    : clock(clock),
      medium(medium),
      settings(std::move(settings)),
      seal(std::move(seal)),
      random_(seed) {}

int64_t Transceiver::slot() const {
  return absl::ToInt64Nanoseconds(clock.Elapsed()) / absl::ToInt64Nanoseconds(settings.slot);
}

void Transceiver::Send(v1::LinkFrame& frame, const Path& path, bool acknowledges) {
  if (seal.keys().empty()) return;
  frame.set_channel(path.channel);
  if (path.channel == kControlChannel) control_used_ = slot();
  occupancy.Note(frame, slot());
  medium.Send(
      {.path = path,
       .to_all = path.channel == kControlChannel || frame.type() == v1::LinkFrame::UNANNOUNCED,
       .acknowledges = acknowledges,
       .bytes = seal.Close(frame)});
}

std::optional<v1::LinkFrame> Transceiver::Receive(const std::string& bytes) {
  std::optional<v1::LinkFrame> frame = seal.Open(bytes, settings.max_clock_error);
  const uint32_t last = settings.traffic_channels;
  if (!frame || frame->channel() > last || frame->named_channel() > last ||
      frame->parts() > kMaxParts || std::cmp_greater(frame->slots_left(), settings.repeats))
    return std::nullopt;
  if (frame->channel() == kControlChannel) control_heard_ = slot();
  occupancy.Note(*frame, slot());
  return frame;
}

void Transceiver::Watch(int channel) {
  for (const bool back : {false, true}) medium.Listen({channel, back});
}

bool Transceiver::Knows(int64_t watched_since) const {
  return slot() - (settings.plan ? watched_since : start_) >= settings.dwell;
}

int Transceiver::RandomLate(int most) {
  constexpr double kNodes = 1000;
  const double draw = std::uniform_real_distribution(1.0, kNodes)(random_);
  return static_cast<int>(most * std::log(draw) / std::log(kNodes));
}

absl::Status Transceiver::SelfTest() const {
  return seal.keys().empty() ? absl::FailedPreconditionError("the zone has no key for links")
                             : medium.SelfTest();
}

}  // namespace pentone::links
