// Checks the call patterns, where a mistake could alert the wrong crew.

#include <algorithm>
#include <cmath>

#include "site/config.h"
#include "site/findings.h"
#include "site/signalling.h"
#include "site/validate.h"

namespace pentone::site {
namespace {

constexpr size_t kMaxProfileSignals = 2000;

bool IsMdc(const v1::CallSignal& signal) {
  return signal.standard() == v1::CallSignal::MDC_ID ||
         signal.standard() == v1::CallSignal::MDC_EMERGENCY;
}

void CheckAddressLength(const std::string& field, const std::string& text, const Pattern& pattern,
                        bool needs_address, const v1::CallSettings& calls, Findings& findings) {
  const int digits = pattern.address_digits();
  if (digits == calls.address_digits() || (digits == 0 && !needs_address) ||
      findings.Has("calls.address_digits")) {
    return;
  }
  findings.Add(field, runtime::Quote(text), " has ", digits, " address digit",
               digits == 1 ? "" : "s", ", but address_digits is ", calls.address_digits());
}

void CheckPage(const ReceivedSignal& page, Findings& findings) {
  const v1::CallSignal& signal = page.signal;
  if (signal.hz().empty()) findings.Add(page.field + ".hz", "is required for a two-tone page");
  if (!signal.pattern().empty()) {
    findings.Add(page.field + ".pattern", "a two-tone page has `hz`, and no pattern");
  }
  if (signal.subscriber().empty() && signal.means() != v1::CallSignal::GROUP) {
    findings.Add(page.field + ".subscriber", "is required, since a page carries no address");
  }
}

bool PagesOverlap(const v1::CallSignal& a, const v1::CallSignal& b) {
  return !a.hz().empty() && std::ranges::equal(a.hz(), b.hz(), [](double x, double y) {
    return std::abs(x - y) <= kPageTolerance * (x + y);
  });
}

// Returns the signal's pattern if it is fit to compare with others.
std::optional<Pattern> CheckReceived(const ReceivedSignal& received, const v1::CallSettings& calls,
                                     Findings& findings) {
  const v1::CallSignal& signal = received.signal;
  if (!signal.subscriber().empty()) {
    findings.Check(received.field + ".subscriber", CheckNumber(signal.subscriber(), calls));
  }
  if (signal.standard() == v1::CallSignal::TWO_TONE) {
    CheckPage(received, findings);
    return std::nullopt;
  }
  if (!signal.hz().empty()) findings.Add(received.field + ".hz", "is only for a two-tone page");
  const std::string field = received.field + (received.field.ends_with(']') ? ".pattern" : "");
  const absl::StatusOr<Pattern> pattern = PatternOf(signal);
  if (!findings.Check(field, pattern.status())) return std::nullopt;
  const bool group = signal.means() == v1::CallSignal::GROUP;
  if (pattern->address_digits() > 0 && (group || !signal.subscriber().empty())) {
    findings.Add(field, runtime::Quote(signal.pattern()), " has a K, but ",
                 group ? "a group call has no address" : "its subscriber is given");
  }
  const bool may_be_fixed = group || signal.means() == v1::CallSignal::ACKNOWLEDGEMENT ||
                            !signal.subscriber().empty() || IsMdc(signal);
  CheckAddressLength(field, signal.pattern(), *pattern, !may_be_fixed, calls, findings);
  return *pattern;
}

void CheckSent(const std::string& field, const std::string& text, bool needs_address,
               const v1::Site& site, Findings& findings) {
  if (text.empty()) return;
  const absl::StatusOr<Pattern> pattern = Pattern::Parse(text);
  if (!findings.Check(field, pattern.status())) return;
  if (pattern->any_places() > 0) {
    findings.Add(field, runtime::Quote(text), " has a place for any digit, which cannot be sent");
  }
  CheckAddressLength(field, text, *pattern, needs_address, site.calls(), findings);
  for (const v1::Channel& channel : site.channels()) {
    const auto settings = DecoderSettingsOf(channel.tones());
    if (!settings.ok() || !settings->five_tone || IsLine(channel)) continue;
    for (char symbol : pattern->Fill("")) {
      if (symbol >= 'A' && symbol <= 'F' && settings->five_tone->Frequency(symbol) == 0) {
        findings.Add(field, "channel ", channel.id(), " has no tone ", std::string(1, symbol));
      }
    }
  }
}

// Whether a channel decodes the standard; a signal that none can hear is surely a mistake.
bool IsDecoded(v1::CallSignal::Standard standard, const v1::Site& site) {
  return std::ranges::any_of(site.channels(), [&](const v1::Channel& channel) {
    const auto settings = DecoderSettingsOf(channel.tones());
    if (!settings.ok()) return true;
    if (standard == v1::CallSignal::DTMF) return settings->dtmf;
    return standard == v1::CallSignal::TWO_TONE ? settings->two_tone : settings->mdc1200;
  });
}

}  // namespace

void CheckCalls(const v1::Site& site, Findings& findings) {
  const v1::CallSettings& calls = site.calls();
  std::vector<ReceivedSignal> signals = ReceivedSignals(calls);
  std::vector<ReceivedSignal> of_profiles = ProfileSignals(site);
  if (of_profiles.size() > kMaxProfileSignals)
    return findings.Add("desks", "their profiles may have 2,000 received patterns in all");
  std::ranges::move(of_profiles, std::back_inserter(signals));
  std::vector<std::optional<Pattern>> patterns;
  std::set<v1::CallSignal::Standard> checked = {v1::CallSignal::FIVE_TONE};
  for (const ReceivedSignal& received : signals) {
    const v1::CallSignal::Standard standard = received.signal.standard();
    const std::optional<Pattern> pattern = CheckReceived(received, calls, findings);
    for (size_t i = 0; i < patterns.size(); ++i) {
      if (PagesOverlap(signals[i].signal, received.signal)) {
        findings.Add(received.field, "some pages match both this and ", signals[i].field,
                     ": one of their tones must differ by more than 3 %");
      } else if (pattern && patterns[i] && signals[i].signal.standard() == standard &&
                 patterns[i]->open_places() == pattern->open_places() &&
                 patterns[i]->Overlaps(*pattern) &&
                 (received.profile == nullptr || !Same(received.signal, signals[i].signal))) {
        findings.Add(received.field, "some codes match both this and ", signals[i].field,
                     ", and neither is the more specific");
      }
    }
    patterns.push_back(pattern);
    if (checked.insert(standard).second && !IsDecoded(standard, site)) {
      findings.Add(received.field + ".standard", "no channel decodes it: add it to `tones.also`");
    }
  }
  CheckSent("calls.send_call", calls.send_call(), true, site, findings);
  CheckSent("calls.send_acknowledgement", calls.send_acknowledgement(), false, site, findings);
  for (int i = 0; i < site.desks_size(); ++i) {
    for (int j = 0; j < site.desks(i).profiles_size(); ++j) {
      const v1::Profile& profile = site.desks(i).profiles(j);
      const std::string path = Item(Item("desks", i) + ".profiles", j);
      CheckSent(path + ".send_call", profile.send_call(), true, site, findings);
      CheckSent(path + ".send_acknowledgement", profile.send_acknowledgement(), false, site,
                findings);
    }
  }
}

}  // namespace pentone::site
