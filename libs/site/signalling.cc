#include "site/signalling.h"

#include <cmath>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "runtime/field_limits.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"
#include "tones/encoder.h"
#include "tones/standards.h"

namespace pentone::site {
namespace {

// Long enough for any decoder to see one burst end before the next begins.
constexpr int kPauseInTones = 3;

absl::StatusOr<tones::ToneSet> ToneSetOf(const v1::ToneSettings& settings) {
  tones::ToneOverrides overrides;
  if (settings.has_tone_length()) overrides.duration = runtime::FromProto(settings.tone_length());
  for (const auto& [tone, hz] : settings.frequencies()) {
    if (tone.size() != 1) {
      return absl::InvalidArgumentError(runtime::Quote(tone) + " is not a tone from 0 to F");
    }
    overrides.hz[tone[0]] = hz;
  }
  return tones::FindToneSet(settings.standard(), overrides);
}

bool HasFiveTone(const v1::ToneSettings& settings) {
  return !absl::EqualsIgnoreCase(settings.standard(), "none");
}

}  // namespace

absl::StatusOr<tones::DecoderSettings> DecoderSettingsOf(const v1::ToneSettings& settings) {
  using tones::DecoderSettings;
  static const std::map<std::string, bool DecoderSettings::*> kSwitches = {
      {tones::kDtmfName, &DecoderSettings::dtmf},
      {tones::kCtcssName, &DecoderSettings::ctcss},
      {tones::kTwoToneName, &DecoderSettings::two_tone},
      {tones::kMdc1200Name, &DecoderSettings::mdc1200},
      {tones::kSirenName, &DecoderSettings::siren}};
  DecoderSettings decoder{.dtmf_twist = {settings.dtmf_twist_down(), settings.dtmf_twist_up()}};
  if (HasFiveTone(settings)) {
    absl::StatusOr<tones::ToneSet> set = ToneSetOf(settings);
    if (!set.ok()) return set.status();
    decoder.five_tone = *std::move(set);
  }
  for (const std::string& name : settings.also()) {
    const auto found =
        kSwitches.find(absl::StrReplaceAll(absl::AsciiStrToLower(name), {{"_", "-"}}));
    if (found == kSwitches.end()) {
      return absl::InvalidArgumentError("`also` has " + runtime::Quote(name) +
                                        ", and may have dtmf, ctcss, two-tone, mdc1200 and siren");
    }
    decoder.*found->second = true;
  }
  return decoder;
}

absl::StatusOr<std::vector<float>> RenderCode(const v1::ToneSettings& settings,
                                              const std::string& code) {
  if (!HasFiveTone(settings)) return absl::FailedPreconditionError("the channel has no tone set");
  const absl::StatusOr<tones::ToneSet> set = ToneSetOf(settings);
  if (!set.ok()) return set.status();
  const std::vector<std::string> bursts = absl::StrSplit(code, ' ');
  if (bursts.size() > Pattern::kMaxBursts) {
    return absl::InvalidArgumentError("a code has at most three bursts");
  }
  const auto pause = static_cast<size_t>(kPauseInTones * absl::ToDoubleSeconds(set->duration) *
                                         tones::kSampleRate);
  std::vector<float> samples;
  for (const std::string& burst : bursts) {
    const bool first = samples.empty();
    const auto sound = tones::EncodeFiveTone(
        *set, burst, {}, first ? runtime::FromProto(settings.first_tone()) : absl::ZeroDuration());
    if (!sound.ok()) return sound.status();
    if (!first) samples.resize(samples.size() + pause);
    samples.insert(samples.end(), sound->begin(), sound->end());
  }
  return samples;
}

absl::StatusOr<std::vector<float>> RenderPlay(const v1::ToneSettings& settings,
                                              const v1::RelayCommand::Play& play) {
  if (play.has_dtmf()) return tones::EncodeDtmf(play.dtmf());
  if (!play.has_beeps()) return RenderCode(settings, play.code());
  const v1::RelayCommand::Beeps& beeps = play.beeps();
  const absl::Duration length = runtime::FromProto(beeps.length());
  if (beeps.count() < 0 || beeps.count() > 10 || length > absl::Seconds(60))
    return absl::InvalidArgumentError("there may be 10 beeps of 60 s at most");
  const auto beep = tones::Beep(std::round(beeps.hz()), IsEndless(play) ? absl::Seconds(3) : length,
                                {.level = beeps.level()});
  if (!beep.ok()) return beep.status();
  // The middle second has whole cycles, and no fading.
  if (IsEndless(play))
    return std::vector(beep->begin() + tones::kSampleRate, beep->end() - tones::kSampleRate);
  std::vector<float> samples = *beep;
  for (int i = 1; i < beeps.count(); ++i) {
    samples.resize(samples.size() + beep->size());
    samples.insert(samples.end(), beep->begin(), beep->end());
  }
  return samples;
}

absl::StatusOr<v1::RelayCommand::Play> PlayOf(const v1::FixedCall& call) {
  const bool dtmf = call.standard() == v1::CallSignal::DTMF;
  if (!dtmf && call.standard() > v1::CallSignal::FIVE_TONE)
    return absl::InvalidArgumentError("only five_tone and dtmf codes can be sent");
  const absl::StatusOr<Pattern> pattern =
      Pattern::Parse(call.code(), dtmf ? Pattern::Alphabet::kDtmf : Pattern::Alphabet::kFiveTone);
  if (!pattern.ok()) return pattern.status();
  if (pattern->open_places() > 0)
    return absl::InvalidArgumentError(runtime::Quote(call.code()) +
                                      " has an open place, so is not fixed");
  v1::RelayCommand::Play play;
  dtmf ? play.set_dtmf(pattern->Fill("")) : play.set_code(pattern->Fill(""));
  return play;
}

v1::ToneEvent ToProto(const tones::Event& event) {
  static const std::map<tones::Kind, v1::ToneEvent::Kind> kKinds = {
      {tones::Kind::kFiveTone, v1::ToneEvent::FIVE_TONE},
      {tones::Kind::kDtmf, v1::ToneEvent::DTMF},
      {tones::Kind::kCtcss, v1::ToneEvent::CTCSS_END},
      {tones::Kind::kTwoTone, v1::ToneEvent::TWO_TONE},
      {tones::Kind::kMdc1200, v1::ToneEvent::MDC1200},
      {tones::Kind::kSiren, v1::ToneEvent::SIREN}};
  v1::ToneEvent proto;
  proto.set_kind(event.ongoing ? v1::ToneEvent::CTCSS_START : kKinds.at(event.kind));
  proto.set_standard(event.standard);
  *proto.mutable_duration() =
      runtime::ToProto(absl::Seconds(event.end - event.start) / tones::kSampleRate);
  proto.set_tones(event.tones);
  proto.set_digits(event.kind == tones::Kind::kMdc1200 ? event.unit : event.digits);
  for (const tones::SirenSignal& signal : tones::kSirenSignals) {
    if (signal.siren == event.siren) proto.set_digits(std::string(signal.name));
  }
  proto.mutable_hz()->Add(event.hz.begin(), event.hz.end());
  proto.set_op(event.op);
  proto.set_arg(event.arg);
  proto.set_snr_db(static_cast<float>(event.snr_db));
  proto.set_offset_percent(static_cast<float>(event.offset_percent));
  return proto;
}

// The four patterns that both the site and a profile have.
template <class Owner>
static std::vector<ReceivedSignal> NamedSignals(const Owner& owner, const std::string& path) {
  std::vector<ReceivedSignal> signals;
  const auto add = [&](const char* field, const std::string& pattern,
                       v1::CallSignal::Meaning means) {
    if (pattern.empty()) return;
    signals.push_back({absl::StrCat(path, ".", field)});
    signals.back().signal.set_standard(v1::CallSignal::FIVE_TONE);
    signals.back().signal.set_pattern(pattern);
    signals.back().signal.set_means(means);
  };
  add("emergency", owner.emergency(), v1::CallSignal::EMERGENCY);
  add("individual", owner.individual(), v1::CallSignal::INDIVIDUAL);
  add("group", owner.group(), v1::CallSignal::GROUP);
  add("acknowledgement", owner.acknowledgement(), v1::CallSignal::ACKNOWLEDGEMENT);
  return signals;
}

std::vector<ReceivedSignal> ReceivedSignals(const v1::CallSettings& calls) {
  std::vector<ReceivedSignal> signals = NamedSignals(calls, "calls");
  for (int i = 0; i < calls.signals_size(); ++i) {
    signals.push_back({absl::StrCat("calls.signals[", i, "]"), calls.signals(i)});
    if (calls.signals(i).standard() == v1::CallSignal::STANDARD_UNSPECIFIED)
      signals.back().signal.set_standard(v1::CallSignal::FIVE_TONE);
  }
  return signals;
}

std::vector<ReceivedSignal> ProfileSignals(const v1::Site& site) {
  std::vector<ReceivedSignal> signals;
  for (int i = 0; i < site.desks_size(); ++i) {
    const v1::Desk& desk = site.desks(i);
    for (int j = 0; j < desk.profiles_size(); ++j) {
      for (ReceivedSignal& named :
           NamedSignals(desk.profiles(j), absl::StrCat("desks[", i, "].profiles[", j, "]"))) {
        named.desk = &desk;
        named.profile = &desk.profiles(j);
        signals.push_back(std::move(named));
      }
    }
  }
  return signals;
}

absl::StatusOr<Pattern> PatternOf(const v1::CallSignal& signal) {
  switch (signal.standard()) {
    case v1::CallSignal::DTMF:
      return Pattern::Parse(signal.pattern(), Pattern::Alphabet::kDtmf);
    case v1::CallSignal::MDC_ID:
    case v1::CallSignal::MDC_EMERGENCY:
      return Pattern::Parse(signal.pattern().empty() ? "????" : signal.pattern(),
                            Pattern::Alphabet::kHex);
    default:
      return Pattern::Parse(signal.pattern());
  }
}

}  // namespace pentone::site
