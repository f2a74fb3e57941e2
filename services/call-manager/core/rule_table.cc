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

bool RuleTable::IsCopy(const std::string& group, const std::string& channel, Act act) {
  Act& last = acts_[{group, channel}];
  if (last.rule == act.rule && last.address == act.address && last.receiver != act.receiver &&
      absl::AbsDuration(act.time - last.time) <= kReceiverSpread) {
    return true;
  }
  last = std::move(act);
  return false;
}

size_t RuleTable::Offer(const v1::ToneEvent& event, std::span<const site::Burst> bursts) {
  size_t taken = 0;
  context_.BecauseOf(event.id(), [&] { taken = RunRules(event, bursts); });
  return taken;
}

size_t RuleTable::RunRules(v1::ToneEvent event, std::span<const site::Burst> bursts) {
  const std::string receiver = event.channel();
  if (const v1::Channel* settings = context_.config.FindChannel(receiver))
    event.set_channel(site::HostOf(*settings));
  Journal(event, receiver);
  const auto rank = [](const Rule& rule) {
    return rule.pattern ? std::pair(rule.pattern->bursts(), -rule.pattern->open_places())
                        : std::pair(size_t{1}, 0);
  };
  size_t taken = 0;
  for (const auto& [name, rules] : groups_) {
    const Rule* best = nullptr;
    std::string address;
    for (const Rule& rule : rules) {
      if (rule.kind != event.kind() || (rule.accepts && !rule.accepts(event))) continue;
      const std::optional<std::string> match = rule.pattern ? rule.pattern->Match(bursts) : "";
      if (!match || (best != nullptr && rank(rule) <= rank(*best))) continue;
      best = &rule;
      address = *match;
    }
    if (best == nullptr) continue;
    taken = std::max(taken, rank(*best).first);
    if ((best->only_fresh && IsLate(event)) ||
        IsCopy(name, event.channel(),
               {best, address, receiver, runtime::FromProto(event.end_time())})) {
      continue;
    }
    best->action(event, address);
  }
  return taken;
}

void RuleTable::Journal(const v1::ToneEvent& heard, const std::string& receiver) {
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
