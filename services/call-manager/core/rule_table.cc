#include "core/rule_table.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

#include "runtime/proto_time.h"

namespace pentone::manager {

// More than any pattern has, so a longer run matches none.
constexpr size_t kMaxKeys = 64;
constexpr absl::Duration kLongestKey = absl::Seconds(3);
constexpr absl::Duration kKeyPoll = absl::Milliseconds(100);
// A code older than this was heard while the call-manager was away.
constexpr absl::Duration kLate = absl::Seconds(2);
// Receivers behind different links report one transmission this far apart at most.
constexpr absl::Duration kReceiverSpread = absl::Seconds(1);

// The digits under its `K` places, if the rule matches.
static std::optional<std::string> Match(const Rule& rule, const v1::ToneEvent& event,
                                        std::span<const site::Burst> bursts) {
  if (rule.kind != event.kind() || (rule.accepts && !rule.accepts(event))) return std::nullopt;
  return rule.pattern ? rule.pattern->Match(bursts, rule.extent) : "";
}

static std::pair<size_t, int> Rank(const Rule& rule) {
  return rule.pattern ? std::pair(rule.pattern->bursts(), -rule.pattern->open_places())
                      : std::pair(size_t{1}, 0);
}

Subscription RuleTable::Await(Rule rule) {
  return awaited_.Subscribe(
      [rule = std::move(rule)](const v1::ToneEvent& event, std::span<const site::Burst> bursts) {
        if (const auto address = Match(rule, event, bursts)) rule.action(event, *address);
      });
}

void RuleTable::Pretend(const std::string& channel, const std::string& code,
                        const std::string& why) {
  v1::ToneEvent event;
  event.set_channel(channel);
  event.set_kind(v1::ToneEvent::FIVE_TONE);
  *event.mutable_end_time() = context_.Now();
  const std::vector<site::Burst> bursts = site::Pattern::BurstsOf(code);
  for (const site::Burst& burst : bursts) {
    event.set_tones(burst.tones);
    event.set_digits(burst.digits);
    Journal(event, channel, why);
  }
  RunGroups(event, channel, bursts);
}

void RuleTable::Hear(const v1::ToneEvent& event) {
  switch (event.kind()) {
    case v1::ToneEvent::FIVE_TONE:
      return HearBurst(event, recent_[event.channel()]);
    case v1::ToneEvent::DTMF:
      return HearKey(event, recent_[event.channel()]);
    default:
      const site::Burst whole{event.digits(), event.digits()};
      Offer(event, {&whole, 1});
  }
}

bool RuleTable::Continues(const v1::ToneEvent& event, absl::Time last_end) const {
  const absl::Time start =
      runtime::FromProto(event.end_time()) - runtime::FromProto(event.duration());
  return start - last_end <= runtime::FromProto(context_.config.calls().burst_gap());
}

void RuleTable::HearBurst(const v1::ToneEvent& event, Recent& recent) {
  if (!Continues(event, recent.last_burst_end)) recent.bursts.clear();
  if (recent.bursts.size() == site::Pattern::kMaxBursts) recent.bursts.erase(recent.bursts.begin());
  recent.bursts.push_back({event.digits(), event.tones()});
  recent.last_burst_end = runtime::FromProto(event.end_time());
  // The end of one call must not become the start of another.
  if (Offer(event, recent.bursts) > 1) recent.bursts.clear();
}

// Only a pause shows where an id ends, and part of a longer one would be a wrong address.
void RuleTable::HearKey(const v1::ToneEvent& event, Recent& recent) {
  if (recent.keys && !Continues(event, runtime::FromProto(recent.keys->end_time())))
    EndKeys(recent);
  const std::string before = recent.keys ? recent.keys->digits() : "";
  recent.keys = event;
  recent.keys->set_digits((before + event.digits()).substr(0, kMaxKeys));
  recent.keys_timer = context_.After(context_.config.calls().burst_gap(), [this, &recent] {
    AwaitKey(recent, absl::ZeroDuration(), false);
  });
  PassKey(event);
}

// One receiver is followed while it gives keys, or a number would get the others' copies too.
void RuleTable::PassKey(v1::ToneEvent event) {
  const Act key{"", event.channel(), runtime::FromProto(event.end_time())};
  event.set_channel(HostOf(key.receiver));
  Act& last = last_keys_[event.channel()];
  if (IsLate(event) || (last.receiver != key.receiver && key.time - last.time <= kReceiverSpread))
    return;
  last = key;
  key_heard.Emit(event);
}

// A key is reported when it is let go, so while there is carrier another may be down. Its event
// can also come a moment after the carrier has gone.
void RuleTable::AwaitKey(Recent& recent, absl::Duration waited, bool was_quiet) {
  const bool quiet = !context_.channel(recent.keys->channel()).status().carrier();
  if ((quiet && was_quiet) || waited >= kLongestKey) return EndKeys(recent);
  recent.keys_timer = context_.clock.After(
      kKeyPoll, [this, &recent, waited, quiet] { AwaitKey(recent, waited + kKeyPoll, quiet); });
}

void RuleTable::EndKeys(Recent& recent) {
  const v1::ToneEvent event = *std::exchange(recent.keys, std::nullopt);
  const site::Burst whole{event.digits(), event.digits()};
  Offer(event, {&whole, 1});
}

bool RuleTable::IsLate(const v1::ToneEvent& event) const {
  return context_.clock.Now() - runtime::FromProto(event.end_time()) > kLate;
}

bool RuleTable::IsCopy(const Rule& rule, const std::string& channel, Act act) {
  const auto [known, added] = acts_.try_emplace({&rule, channel}, act);
  Act& last = known->second;
  if (!added && last.address == act.address && last.receiver != act.receiver &&
      absl::AbsDuration(act.time - last.time) <= kReceiverSpread) {
    return true;
  }
  last = std::move(act);
  return false;
}

std::string RuleTable::HostOf(const std::string& receiver) const {
  const v1::Channel* settings = context_.config.FindChannel(receiver);
  return settings != nullptr ? site::HostOf(*settings) : receiver;
}

size_t RuleTable::Offer(const v1::ToneEvent& event, std::span<const site::Burst> bursts) {
  v1::ToneEvent heard = event;
  heard.set_channel(HostOf(event.channel()));
  size_t taken = 0;
  context_.BecauseOf(event.id(), [&] {
    Journal(heard, event.channel());
    taken = RunGroups(heard, event.channel(), bursts);
    if (!IsLate(heard)) awaited_.Emit(heard, bursts);
  });
  return taken;
}

size_t RuleTable::RunGroups(const v1::ToneEvent& event, const std::string& receiver,
                            std::span<const site::Burst> bursts) {
  size_t taken = 0;
  for (const auto& [name, group] : groups_) {
    std::vector<std::pair<const Rule*, std::string>> chosen;
    for (const Rule& rule : group.rules) {
      const std::optional<std::string> address = Match(rule, event, bursts);
      if (!address) continue;
      if (chosen.empty() || group.choice == Choice::kAll) {
        chosen.emplace_back(&rule, *address);
      } else if (group.choice == Choice::kMostSpecific && Rank(rule) > Rank(*chosen[0].first)) {
        chosen[0] = {&rule, *address};
      }
    }
    for (const auto& [rule, address] : chosen) {
      taken = std::max(taken, Rank(*rule).first);
      if ((rule->only_fresh && IsLate(event)) ||
          IsCopy(*rule, event.channel(), {address, receiver, runtime::FromProto(event.end_time())}))
        continue;
      rule->action(event, address);
    }
  }
  return taken;
}

void RuleTable::Journal(const v1::ToneEvent& heard, const std::string& receiver,
                        const std::string& detail) {
  // CTCSS lies under every transmission, and would drown the rest.
  if (heard.kind() == v1::ToneEvent::CTCSS_START || heard.kind() == v1::ToneEvent::CTCSS_END)
    return;
  v1::Event event;
  event.set_channel(heard.channel());
  if (receiver != heard.channel()) event.set_receiver(receiver);
  event.set_standard(heard.standard());
  event.set_code(heard.digits());
  event.set_tones(heard.tones());
  event.set_snr_db(heard.snr_db());
  event.set_detail(detail);
  if (IsLate(heard)) *event.mutable_time() = heard.end_time();
  if (heard.kind() == v1::ToneEvent::TWO_TONE) {
    event.set_code(absl::StrJoin(heard.hz(), " ", [](std::string* out, double hz) {
      absl::StrAppendFormat(out, "%.0f", hz);
    }));
  } else if (heard.kind() == v1::ToneEvent::MDC1200) {
    event.set_detail(absl::StrFormat("op %02X arg %02X", heard.op(), heard.arg()));
  }
  context_.Record(v1::Event::CODE_HEARD, std::move(event));
}

}  // namespace pentone::manager
