#include <algorithm>

#include "runtime/proto_time.h"
#include "site/config.h"
#include "site/defaults.h"
#include "site/findings.h"
#include "site/signalling.h"
#include "site/validate.h"
#include "tones/spelling.h"

namespace pentone::site {

// Radios, and other stations, would take such a code for a call.
static void CheckNoCall(const std::string& field, const std::string& code,
                        const v1::CallSettings& calls, Findings& findings) {
  const absl::StatusOr<Pattern> sent = Pattern::Parse(code);
  for (const auto& [name, text] : {std::pair("emergency", calls.emergency()),
                                   {"individual", calls.individual()},
                                   {"group", calls.group()},
                                   {"send_call", calls.send_call()}}) {
    const absl::StatusOr<Pattern> call = Pattern::Parse(text);
    if (sent.ok() && call.ok() && call->Overlaps(*sent))
      findings.Add(field, "it matches calls.", name, ", so sending it makes a call");
  }
}

static bool IsLiveSource(const v1::Site& site, const std::string& channel) {
  return std::ranges::count(site.announcements().sources(), channel, &v1::LiveSource::channel) > 0;
}

std::vector<runtime::Problem> Warnings(const v1::Site& site, const MessageLengths& recorded) {
  Findings findings;
  std::vector<ReceivedSignal> signals = ReceivedSignals(site.calls());
  std::ranges::move(ProfileSignals(site), std::back_inserter(signals));
  for (const auto& [field, signal, desk, profile] : signals) {
    const absl::StatusOr<Pattern> pattern = PatternOf(signal);
    if (signal.standard() == v1::CallSignal::FIVE_TONE && pattern.ok() &&
        pattern->shortest_burst() < tones::kMinBurstTones) {
      findings.Add(field, "a burst of fewer than ", tones::kMinBurstTones,
                   " tones is not decoded, so this will never be heard on the air");
    }
  }
  if (site.desks().empty() && !site.channels().empty() && !ReceivedSignals(site.calls()).empty()) {
    findings.Add("desks", "there are none, so calls will be acknowledged but ring nowhere");
  }
  if (site.desks().empty() && (!site.alarm_plans().empty() || !site.polling().empty()))
    findings.Add("desks", "there are none, so no alarm can be closed");
  for (int i = 0; i < site.channels_size() && !site.desks().empty(); ++i) {
    const auto watches = [&](const v1::Desk& desk) { return Watches(desk, site.channels(i).id()); };
    if (IsBaseStation(site.channels(i)) && !IsLiveSource(site, site.channels(i).id()) &&
        std::ranges::none_of(site.desks(), watches)) {
      findings.Add(Item("channels", i), "no desk watches it, so only its emergencies will ring");
    }
  }
  const v1::Site full = WithDefaults(site);
  for (int i = 0; i < full.channels_size(); ++i) {
    const v1::Channel& channel = full.channels(i);
    if (!channel.has_repeater()) continue;
    const std::string path = Item("channels", i) + ".repeater";
    CheckNoCall(path + ".closing_code", channel.repeater().closing_code(), full.calls(), findings);
    CheckNoCall(path + ".battery_code", channel.repeater().battery_code(), full.calls(), findings);
    if (runtime::FromProto(channel.repeater().max_duration()) >
        runtime::FromProto(channel.transmit_timeout())) {
      findings.Add(
          path + ".max_duration",
          "the channel's `transmit_timeout` is shorter, and will cut a long use off unannounced");
    }
  }
  WarnOfTelephones(full, findings);
  WarnOfAnnouncements(full, recorded, findings);
  return findings.Take();
}

}  // namespace pentone::site
