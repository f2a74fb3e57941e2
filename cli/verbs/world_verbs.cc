#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "runtime/field_limits.h"
#include "tones/event.h"
#include "tones/standards.h"
#include "verbs/verb.h"

namespace pentone::cli {
namespace {

using manager::Simulation;
using runtime::Quote;

Step Hearing(const Input& input, std::vector<v1::ToneEvent> events) {
  return [events = std::move(events), channel = input.channel->id(),
          snr_db = input.snr_db](Simulation& site) {
    for (v1::ToneEvent event : events) {
      event.set_channel(channel);
      event.set_snr_db(snr_db);
      site.Hear(std::move(event));
    }
    return absl::OkStatus();
  };
}

v1::ToneEvent ToneEventOf(v1::ToneEvent::Kind kind, const char* standard,
                          const std::string& digits) {
  v1::ToneEvent event;
  event.set_kind(kind);
  event.set_standard(standard);
  event.set_digits(absl::AsciiStrToUpper(digits));
  return event;
}

absl::StatusOr<Step> Heard(const Input& input) {
  std::vector<v1::ToneEvent> bursts;
  for (const std::string& code : input.arguments) {
    absl::StatusOr<v1::ToneEvent> burst = manager::FiveToneEvent(*input.channel, code);
    if (!burst.ok()) return burst.status();
    bursts.push_back(*std::move(burst));
  }
  return Hearing(input, std::move(bursts));
}

absl::StatusOr<Step> Dtmf(const Input& input) {
  std::vector<v1::ToneEvent> keys;
  for (const char key : input.arguments[0]) {
    if (tones::kDtmfKeys.find(absl::ascii_toupper(key)) == std::string_view::npos) {
      return absl::InvalidArgumentError(Quote(input.arguments[0]) + " is not made of DTMF keys");
    }
    keys.push_back(ToneEventOf(v1::ToneEvent::DTMF, tones::kDtmfName, {key}));
  }
  return Hearing(input, std::move(keys));
}

absl::StatusOr<Step> Mdc(const Input& input) {
  const std::string& unit = input.arguments[0];
  const bool emergency = input.arguments.size() == 2;
  if (unit.size() != 4 || !std::ranges::all_of(unit, absl::ascii_isxdigit) ||
      (emergency && input.arguments[1] != "emergency")) {
    return absl::InvalidArgumentError(
        "expected a unit of four hex digits, and perhaps `emergency`");
  }
  v1::ToneEvent event = ToneEventOf(v1::ToneEvent::MDC1200, tones::kMdc1200Name, unit);
  event.set_op(emergency ? tones::kMdcEmergency : tones::kMdcUnitId);
  return Hearing(input, {event});
}

absl::StatusOr<Step> Page(const Input& input) {
  v1::ToneEvent event = ToneEventOf(v1::ToneEvent::TWO_TONE, tones::kTwoToneName, "");
  for (const std::string& text : input.arguments) {
    double hz = 0;
    if (!absl::SimpleAtod(text, &hz) || !(hz > 0 && hz < 4000)) {
      return absl::InvalidArgumentError(Quote(text) + " is not a frequency below 4000 Hz");
    }
    event.add_hz(hz);
  }
  return Hearing(input, {event});
}

template <void (manager::SimulatedRelay::*kSet)(const std::string&, bool)>
absl::StatusOr<Step> Switch(const Input& input) {
  const std::string state = absl::AsciiStrToLower(input.arguments[0]);
  if (state != "up" && state != "down")
    return absl::InvalidArgumentError(Quote(state) + " is not `up` or `down`");
  return [channel = input.channel->id(), up = state == "up"](Simulation& site) {
    (site.RelayOf(channel).*kSet)(channel, up);
    return absl::OkStatus();
  };
}

absl::StatusOr<Step> RestartZone(const Input& input) {
  return [zone = input.channel->zone()](Simulation& site) {
    site.Restart(zone);
    return absl::OkStatus();
  };
}

absl::StatusOr<Step> Nothing(const Input&) {
  return [](Simulation&) { return absl::OkStatus(); };
}

absl::StatusOr<Step> Ctcss(const Input& input) {
  double hz = 0;
  if (!absl::SimpleAtod(input.arguments[0], &hz) || std::ranges::count(tones::kCtcssHz, hz) == 0)
    return absl::InvalidArgumentError(Quote(input.arguments[0]) +
                                      " is not a CTCSS tone, such as 88.5");
  v1::ToneEvent event = ToneEventOf(v1::ToneEvent::CTCSS_START, tones::kCtcssName, "");
  event.add_hz(hz);
  return Hearing(input, {event});
}

absl::StatusOr<Step> SetInput(const Input& input) {
  const v1::Point* point = input.config.FindPoint(input.arguments[0]);
  if (point == nullptr || point->output())
    return absl::NotFoundError("the site has no input " + Quote(input.arguments[0]));
  const std::string state = absl::AsciiStrToLower(input.arguments[1]);
  if (state != "open" && state != "closed")
    return absl::InvalidArgumentError(Quote(state) + " is not `open` or `closed`");
  return [point = *point, on = (state == "closed") != point->inverted()](Simulation& site) {
    return site.SetInput(point, on);
  };
}

}  // namespace

VerbTable WorldVerbs() {
  using manager::SimulatedRelay;
  return {{"heard", {"CODE [CODE [CODE]]", 1, 3, Verb::kChannel, Heard}},
          {"dtmf", {"KEYS", 1, 1, Verb::kChannel, Dtmf}},
          {"mdc", {"UNIT [emergency]", 1, 2, Verb::kChannel, Mdc}},
          {"page", {"HZ [HZ]", 1, 2, Verb::kChannel, Page}},
          {"ctcss", {"HZ", 1, 1, Verb::kChannel, Ctcss}},
          {"carrier", {"up|down", 1, 1, Verb::kChannel, Switch<&SimulatedRelay::SetCarrier>}},
          {"link", {"up|down", 1, 1, Verb::kChannel, Switch<&SimulatedRelay::SetLink>}},
          {"input", {"POINT open|closed", 2, 2, Verb::kNothing, SetInput}},
          {"restart", {"", 0, 0, Verb::kChannel, RestartZone}},
          {"end", {"", 0, 0, Verb::kNothing, Nothing}}};
}

}  // namespace pentone::cli
