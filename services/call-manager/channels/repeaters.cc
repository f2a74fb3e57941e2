#include "channels/repeaters.h"

#include <cmath>

namespace pentone::manager {
namespace {

// Half the distance between the closest two standard tones.
constexpr double kCtcssToleranceHz = 1.1;

void AddRepeaterRules(const v1::Channel& channel, Repeater& repeater, std::vector<Rule>& rules) {
  const auto here = HeardOn(channel.id());
  const v1::RepeaterSettings& settings = channel.repeater();
  // The config-store has validated the patterns.
  if (const auto close = site::Pattern::Parse(settings.close_code()); close.ok()) {
    rules.push_back({v1::ToneEvent::FIVE_TONE, *close, here,
                     [&](const auto&, const auto&) { repeater.HearCloseCode(); }});
  }
  for (const v1::AccessCode& access : settings.access()) {
    const auto pattern = site::Pattern::Parse(access.code());
    if (!pattern.ok()) continue;
    rules.push_back({v1::ToneEvent::FIVE_TONE, *pattern, here,
                     [&repeater, access](const auto&, const std::string& number) {
                       repeater.HearAccess(access, number);
                     }});
  }
  if (settings.open_on_ctcss() == 0) return;
  rules.push_back({v1::ToneEvent::CTCSS_START, std::nullopt,
                   [here, hz = settings.open_on_ctcss()](const v1::ToneEvent& heard) {
                     return here(heard) && !heard.hz().empty() &&
                            std::abs(heard.hz(0) - hz) < kCtcssToleranceHz;
                   },
                   [&](const auto&, const auto&) { repeater.HearCtcss(); }});
}

}  // namespace

Repeaters::Repeaters(Context& context, RuleTable& rules, Points& points, const v1::ZoneCalls& saved)
    : context_(context), rules_(rules), points_(points) {
  for (const v1::RepeaterState& state : saved.repeaters()) Add(state);
}

Repeater& Repeaters::Add(const v1::RepeaterState& state) {
  return repeaters_.try_emplace(state.channel(), context_, points_, state).first->second;
}

void Repeaters::Configure() {
  std::vector<Rule> rules;
  for (const v1::Channel& channel : context_.config.site().channels()) {
    if (channel.zone() != context_.zone || !channel.has_repeater()) continue;
    v1::RepeaterState closed;
    closed.set_channel(channel.id());
    AddRepeaterRules(channel, Add(closed), rules);
  }
  // A code that waited out a restart must not key a transmitter now.
  for (Rule& rule : rules) rule.only_fresh = true;
  rules_.SetGroup("repeaters", std::move(rules));
  for (auto& [id, repeater] : repeaters_) repeater.Configure();
}

void Repeaters::AddTo(v1::ZoneCalls& snapshot) const {
  for (const auto& [id, repeater] : repeaters_) repeater.AddTo(snapshot);
}

}  // namespace pentone::manager
