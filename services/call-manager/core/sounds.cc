#include "core/sounds.h"

#include "runtime/proto_time.h"

namespace pentone::manager {
namespace {

constexpr double kPromptHz = 1000;
constexpr double kNetworkHz = 425;

Sound Tones(double hz, absl::Duration length, int count) {
  Sound sound;
  sound.mutable_beeps()->set_hz(hz);
  sound.mutable_beeps()->set_level(0.3);
  *sound.mutable_beeps()->mutable_length() = runtime::ToProto(length);
  sound.mutable_beeps()->set_count(count);
  return sound;
}

}  // namespace

Sound CodeSound(const std::string& code) {
  Sound sound;
  sound.set_code(code);
  return sound;
}

Sound MessageSound(const std::string& id) {
  Sound sound;
  sound.set_message(id);
  return sound;
}

Sound RecordingSound(const std::string& id) {
  Sound sound;
  sound.set_recording(id);
  return sound;
}

Sound Beeps(int count) {
  return Tones(kPromptHz, absl::Milliseconds(count == 1 ? 200 : 100), count);
}
Sound WarningBeeps() { return Tones(1500, absl::Milliseconds(100), 3); }
Sound Silence(absl::Duration length) { return Tones(0, length, 1); }
Sound RingingTone() { return Tones(kNetworkHz, absl::Seconds(1), 1); }
Sound BusyTone() { return Tones(kNetworkHz, absl::Milliseconds(240), 4); }

}  // namespace pentone::manager
