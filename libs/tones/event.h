// What a decoder reports.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace pentone::tones {

// The rate that decoders work at, in Hz.
inline constexpr int kSampleRate = 8000;

enum class Kind { kFiveTone, kDtmf, kCtcss, kTwoTone, kMdc1200, kSiren };

// The standards' names. A five-tone event carries the name of its set instead.
inline constexpr char kDtmfName[] = "dtmf";
inline constexpr char kCtcssName[] = "ctcss";
inline constexpr char kTwoToneName[] = "two-tone";
inline constexpr char kMdc1200Name[] = "mdc1200";
inline constexpr char kSirenName[] = "siren";

// MDC-1200 operations.
inline constexpr int kMdcEmergency = 0;
inline constexpr int kMdcUnitId = 1;

enum class Siren { kNone, kFire, kTest };

// One burst, key press, page or packet. Fields that do not apply to its kind are empty or zero.
struct Event {
  Kind kind = Kind::kFiveTone;
  std::string standard;

  // In samples pushed since the decoder was made; `end` is one past the last.
  int64_t start = 0;
  int64_t end = 0;
  int64_t recognised = 0;  // When the decoder had heard enough to report it.

  // CTCSS is reported twice: as ongoing once it is recognised (`end` is then that moment), and
  // again with the same `start` when it has stopped. Everything else is reported once.
  bool ongoing = false;

  std::string tones;   // Five-tone: as sent, such as 81E15.
  std::string digits;  // Five-tone: with repeats resolved, such as 81115. DTMF: one key.

  double snr_db = 0;          // Five-tone: the tones over everything else in a 3 kHz band.
  double offset_percent = 0;  // Five-tone: how far the sender is off frequency.

  // CTCSS: the nominal tone. Two-tone: both measured tones, or one for a group. Siren: both tones.
  std::vector<double> hz;

  // In an MDC-1200 emergency or unit id, `unit` is the sender's own. In a command, such as a call
  // alert or a radio check, it is the one that is addressed.
  std::string unit;  // MDC-1200: four upper-case hex digits.
  int op = 0;        // MDC-1200: 0 to 255.
  int arg = 0;       // MDC-1200: 0 to 255.

  Siren siren = Siren::kNone;

  // Whether this is an MDC-1200 emergency.
  bool emergency() const { return kind == Kind::kMdc1200 && op == kMdcEmergency; }

  bool operator==(const Event&) const = default;
};

}  // namespace pentone::tones
