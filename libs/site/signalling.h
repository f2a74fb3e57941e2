#pragma once

// From a site's signalling settings, with their defaults filled in, to the tone library.

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "pentone/v1/audio_relay.pb.h"
#include "pentone/v1/site.pb.h"
#include "pentone/v1/tone_event.pb.h"
#include "site/pattern.h"
#include "tones/decoder.h"

namespace pentone::site {

absl::StatusOr<tones::DecoderSettings> DecoderSettingsOf(const v1::ToneSettings& settings);

// The audio of a code of up to three bursts, at tones::kSampleRate.
absl::StatusOr<std::vector<float>> RenderCode(const v1::ToneSettings& settings,
                                              const std::string& code);

// The audio of a playout, at tones::kSampleRate. An endless one gives a second that can be looped.
absl::StatusOr<std::vector<float>> RenderPlay(const v1::ToneSettings& settings,
                                              const v1::RelayCommand::Play& play);
inline bool IsEndless(const v1::RelayCommand::Play& play) {
  return play.has_beeps() && play.beeps().count() == 0;
}

// The sound of a fixed call.
absl::StatusOr<v1::RelayCommand::Play> PlayOf(const v1::FixedCall& call);

// The level of codes and of the test tone, and what a receiver is levelled to: a peak of half of
// full scale.
inline constexpr double kReferenceLevel = 0.5;
inline constexpr double kReferenceHz = 1000;

// All but the event's channel and its place in time.
v1::ToneEvent ToProto(const tones::Event& event);

// Between one poll of a lone worker and the next.
inline constexpr absl::Duration kPauseBetweenPolls = absl::Milliseconds(250);

// How far, as a share, a two-tone page may be from its nominal frequencies.
inline constexpr double kPageTolerance = 0.015;

// A signal that means something to calls.
struct ReceivedSignal {
  // Where the site has it, such as `calls.individual`.
  std::string field;
  // Its `standard` is never unspecified.
  v1::CallSignal signal;
  // Set for the signal of a profile, and valid as long as the site is.
  const v1::Desk* desk = nullptr;
  const v1::Profile* profile = nullptr;
};

// The four named patterns that are set, and then `signals`.
std::vector<ReceivedSignal> ReceivedSignals(const v1::CallSettings& calls);

// Those of every desk's profiles.
std::vector<ReceivedSignal> ProfileSignals(const v1::Site& site);

// The pattern of any signal but a two-tone page.
absl::StatusOr<Pattern> PatternOf(const v1::CallSignal& signal);

}  // namespace pentone::site
