#include "alarms/remote_control.h"

#include <algorithm>

#include "absl/strings/numbers.h"
#include "tones/spelling.h"

namespace pentone::manager {

// Two stations that hear each other would otherwise echo one code back and forth for ever.
constexpr absl::Duration kRestAfterEcho = absl::Seconds(3);

static std::optional<std::string> MatchStart(const std::string& pattern, const site::Burst& burst) {
  if (pattern.empty()) return std::nullopt;
  // The config-store has validated it.
  return site::Pattern::Parse(pattern)->Match({&burst, 1}, site::Pattern::Extent::kPrefix);
}

RemoteControl::RemoteControl(Context& context, RuleTable& rules, Points& points,
                             Automation& automation, Exchange& exchange)
    : context_(context),
      rules_(rules),
      points_(points),
      automation_(automation),
      keys_(exchange.key.Subscribe([this](PhoneCall* call, char key) { OnKey(*call, key); })) {
  // A restart may have come in the middle of a pulse.
  for (const v1::RemoteControl& settings : context.config.site().remote_control()) {
    for (const v1::RemoteOutput& output : settings.outputs()) {
      if (output.off().empty() && points.IsOn(output.point())) Set(output.point(), false, {});
    }
  }
}

void RemoteControl::Configure() {
  std::vector<Rule> rules;
  for (const v1::RemoteControl& settings : context_.config.site().remote_control()) {
    if (!context_.IsMine(settings.channel())) continue;
    rules.push_back({.accepts = HeardOn(settings.channel()),
                     .action = [this, settings](const v1::ToneEvent& heard,
                                                const std::string&) { Hear(settings, heard); },
                     // Whoever sent it got no confirmation, and takes it as not done.
                     .only_fresh = true});
  }
  rules_.SetGroup("outputs", std::move(rules));
}

void RemoteControl::Hear(const v1::RemoteControl& settings, const v1::ToneEvent& heard) {
  v1::Event about;
  about.set_channel(heard.channel());
  about.set_code(heard.digits());
  const Result result = Apply(settings, {heard.digits(), heard.tones()}, about);
  Channel& channel = context_.channel(heard.channel());
  Echo& echo = echoes_[channel.id()];
  std::string reply = settings.silent() ? "" : heard.digits();
  for (const v1::OutputBank& bank : settings.banks()) {
    if (!bank.confirmation().empty() && MatchStart(bank.code(), {heard.digits(), heard.tones()}))
      reply = site::Pattern::Parse(bank.confirmation())->Fill("");
  }
  if (result != Result::kDone || reply.empty() || heard.standard().empty() ||
      !site::CanTransmit(channel.settings()) ||
      (echo.code == heard.digits() && echo.rest.pending()))
    return;
  echo.code = heard.digits();
  echo.transmission.reset();
  echo.transmission =
      std::make_unique<Transmission>(context_, channel, Transmission::Request{{CodeSound(reply)}},
                                     [this, &echo](Transmission::Outcome) {
                                       echo.rest = context_.clock.After(kRestAfterEcho, [] {});
                                     });
}

void RemoteControl::OnKey(PhoneCall& call, char key) {
  const v1::PhoneCall& record = call.record();
  auto& [id, keys] = keyed_[record.line()];
  if (std::exchange(id, record.id()) != record.id()) keys.clear();
  if (!record.on_air() || record.state() != v1::PhoneCall::CONNECTED || key == '*')
    return keys.clear();
  if (key != '#') {
    if (keys.size() <= tones::kMaxBurstTones) keys += key;
    return;
  }
  const std::string code = std::exchange(keys, "");
  if (code.empty()) return;
  v1::Event about = call.About();
  about.set_code(code);
  for (const v1::RemoteControl& settings : context_.config.site().remote_control()) {
    if (std::ranges::count(record.channels(), settings.channel()) == 0) continue;
    const Result result = Apply(settings, {code, tones::DigitsToTones(code)}, about);
    call.Say({Beeps(result == Result::kDone ? 1 : 2)});
  }
}

RemoteControl::Result RemoteControl::Apply(const v1::RemoteControl& settings,
                                           const site::Burst& burst, const v1::Event& about) {
  if (MatchStart(settings.reset_code(), burst)) {
    Reset(settings, about);
    return Result::kDone;
  }
  Result result = Result::kNoMatch;
  for (const v1::OutputBank& bank : settings.banks()) {
    // With a further digit, the first three would be another number.
    const auto digits = site::Pattern::Parse(bank.code())->Match({&burst, 1});
    int bits = 0;
    if (!digits || !absl::SimpleAtoi(*digits, &bits)) continue;
    if (bits > 255) {
      v1::Event refusal = about;
      refusal.set_detail(*digits + " is above 255");
      context_.Record(v1::Event::CONTROL_REFUSED, std::move(refusal));
      return Result::kRefused;
    }
    for (int bit = 0; bit < bank.points_size(); ++bit)
      Set(bank.points(bit), (bits >> bit & 1) != 0, about);
    result = Result::kDone;
  }
  for (const v1::RemoteOutput& output : settings.outputs()) {
    const bool on = MatchStart(output.on(), burst).has_value();
    if (!on && !MatchStart(output.off(), burst)) continue;
    Set(output.point(), on, about);
    if (output.off().empty()) {
      pulses_[output.point()] =
          context_.After(output.pulse(), [this, point = output.point()] { Set(point, false, {}); });
    }
    result = Result::kDone;
  }
  return result;
}

void RemoteControl::Set(const std::string& point, bool on, const v1::Event& about) {
  pulses_.erase(point);
  // An output that has left the site needs no switching.
  points_.Set(point, on, about).IgnoreError();
}

void RemoteControl::Reset(const v1::RemoteControl& settings, const v1::Event& about) {
  for (const v1::RemoteOutput& output : settings.outputs()) Set(output.point(), false, about);
  for (const v1::OutputBank& bank : settings.banks()) {
    for (const std::string& point : bank.points()) Set(point, false, about);
  }
  automation_.ReportOpenInputs(settings.channel());
}

}  // namespace pentone::manager
