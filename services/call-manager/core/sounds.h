#pragma once

// What a Transmission can be made of.

#include <string>
#include <vector>

#include "absl/time/time.h"
#include "pentone/v1/audio_relay.pb.h"

namespace pentone::manager {

using Sound = v1::RelayCommand::Play;
using Sounds = std::vector<Sound>;

Sound CodeSound(const std::string& code);
Sound MessageSound(const std::string& id);
Sound RecordingSound(const std::string& id);
// Short beeps, which mean "go on" singly and "that was wrong" in pairs.
Sound Beeps(int count = 1);
Sound WarningBeeps();
Sound Silence(absl::Duration length);
Sound RingingTone();
Sound BusyTone();

}  // namespace pentone::manager
