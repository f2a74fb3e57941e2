#pragma once

// What the checks of radios and of loudspeaker lines share. For libs/site alone.

#include <algorithm>
#include <string>

#include "site/validate_wires.h"

namespace pentone::site {

void CheckUdp(const std::string& listen_text, const std::string& peer_text, const std::string& path,
              Hardware& hardware, Findings& findings);

template <class Audio>
void CheckAudioChannel(const Audio& audio, const std::string& path, Findings& findings) {
  if (audio.channel() > audio.channels())
    findings.Add(path + ".channel", "is ", audio.channel(), ", but `channels` is ",
                 audio.channels());
}

// The audio channels of a sound card that it plays on, and the one that it hears.
template <class Card>
void ClaimCard(const Card& card, const std::string& path, bool shares_playback, bool shares_capture,
               Hardware& hardware) {
  for (int each = 1; each <= std::min(card.channels(), 32) && !card.playback().empty(); ++each) {
    if (card.channel() != 0 && card.channel() != each) continue;
    hardware.Claim(absl::StrCat("output ", each, " of ", card.playback()), path + ".playback",
                   shares_playback);
  }
  if (card.capture().empty()) return;
  hardware.Claim(absl::StrCat("input ", std::max(card.channel(), 1), " of ", card.capture()),
                 path + ".capture", shares_capture);
}

// The output, the probe and the `select_point` of a channel with `loudspeaker`.
void CheckLoudspeaker(const v1::Site& site, const v1::Channel& channel, const std::string& path,
                      Hardware& hardware, Findings& findings);

}  // namespace pentone::site
