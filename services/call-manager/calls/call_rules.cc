#include "calls/call_rules.h"

#include <algorithm>
#include <cmath>

#include "site/signalling.h"

namespace pentone::manager {
namespace {

// A rule that matches the signal, still without its action.
std::optional<Rule> TriggerFor(const v1::CallSignal& signal) {
  if (signal.standard() == v1::CallSignal::TWO_TONE) {
    return Rule{.kind = v1::ToneEvent::TWO_TONE, .accepts = [signal](const v1::ToneEvent& heard) {
                  return std::ranges::equal(heard.hz(), signal.hz(), [](double hz, double nominal) {
                    return std::abs(hz / nominal - 1) <= site::kPageTolerance;
                  });
                }};
  }
  const absl::StatusOr<site::Pattern> pattern = site::PatternOf(signal);
  if (!pattern.ok()) return std::nullopt;  // The config-store has validated it.
  if (signal.standard() == v1::CallSignal::FIVE_TONE)
    return Rule{v1::ToneEvent::FIVE_TONE, *pattern};
  if (signal.standard() == v1::CallSignal::DTMF) return Rule{v1::ToneEvent::DTMF, *pattern};
  const uint32_t op =
      signal.standard() == v1::CallSignal::MDC_ID ? tones::kMdcUnitId : tones::kMdcEmergency;
  return Rule{v1::ToneEvent::MDC1200, *pattern,
              [op](const v1::ToneEvent& heard) { return heard.op() == op; }};
}

// An emergency must not be lost because a desk has switched.
std::function<bool(const v1::ToneEvent&)> WhileInUse(const Profiles& profiles,
                                                     const site::ReceivedSignal& received) {
  return
      [&profiles, desk = UnderProfile(*received.desk, *received.profile),
       name = received.profile->name(),
       always = received.signal.means() == v1::CallSignal::EMERGENCY](const v1::ToneEvent& heard) {
        return site::Watches(desk, heard.channel()) &&
               (always || profiles.Of(desk.id()).name() == name);
      };
}

std::string SenderOf(const site::Config& config, const v1::CallSignal& signal,
                     const v1::ToneEvent& heard, const std::string& address) {
  if (!signal.subscriber().empty()) return signal.subscriber();
  if (!address.empty() || heard.kind() != v1::ToneEvent::MDC1200) return address;
  const v1::Subscriber* known = config.FindMdcUnit(heard.digits());
  return known != nullptr ? known->number() : "mdc:" + heard.digits();
}

void Identify(Context& context, const std::string& sender, const v1::ToneEvent& heard) {
  v1::Event event;
  event.set_channel(heard.channel());
  event.set_standard(heard.standard());
  event.set_subscriber(sender);
  event.set_subscriber_name(PartyOf(context.config, sender).name());
  context.Record(v1::Event::SUBSCRIBER_IDENTIFIED, std::move(event));
}

}  // namespace

std::vector<Rule> CallRules(Context& context, const Profiles& profiles, Incoming& incoming,
                            Outgoing& outgoing) {
  // A profile's rule comes first, and so wins over the site's with the same pattern.
  std::vector<site::ReceivedSignal> signals = site::ProfileSignals(context.config.site());
  std::ranges::move(site::ReceivedSignals(context.config.calls()), std::back_inserter(signals));
  std::vector<Rule> rules;
  for (const site::ReceivedSignal& received : signals) {
    std::optional<Rule> rule = TriggerFor(received.signal);
    if (!rule) continue;
    if (received.profile != nullptr) rule->accepts = WhileInUse(profiles, received);
    rule->action = [&, signal = received.signal,
                    reply = received.profile != nullptr
                                ? received.profile->send_acknowledgement()
                                : ""](const v1::ToneEvent& heard, const std::string& address) {
      const std::string sender = SenderOf(context.config, signal, heard, address);
      switch (signal.means()) {
        case v1::CallSignal::INDIVIDUAL:
          return incoming.Hear(v1::Call::INDIVIDUAL, sender, heard, reply);
        case v1::CallSignal::EMERGENCY:
          return incoming.Hear(v1::Call::EMERGENCY, sender, heard, reply);
        case v1::CallSignal::GROUP:
          return incoming.Hear(v1::Call::GROUP, "", heard, reply);
        case v1::CallSignal::ACKNOWLEDGEMENT:
          return outgoing.HearAcknowledgement(sender, heard.channel());
        default:
          return Identify(context, sender, heard);
      }
    };
    rules.push_back(*std::move(rule));
  }
  return rules;
}

}  // namespace pentone::manager
