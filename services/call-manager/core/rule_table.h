#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/context.h"
#include "pentone/v1/tone_event.pb.h"
#include "site/pattern.h"

namespace pentone::manager {

// What to do when something is heard.
struct Rule {
  v1::ToneEvent::Kind kind = v1::ToneEvent::FIVE_TONE;
  // Matched against the bursts, the keys or the unit.
  std::optional<site::Pattern> pattern;
  // Optional: a further condition.
  std::function<bool(const v1::ToneEvent&)> accepts;
  // Takes the last event of the code, and the digits under the pattern's `K` places.
  std::function<void(const v1::ToneEvent&, const std::string& address)> action;
  // It does not act on what was heard while the call-manager was away.
  bool only_fresh = false;
};

// Journals what is heard and runs the rules that match it. Rules come in groups, one for each
// feature. Every group sees every code, and in each the most specific match alone acts: the one of
// most bursts, then of fewest open places, then the first. To rules, a channel has heard whatever
// any of its receivers has, once.
class RuleTable {
 public:
  explicit RuleTable(Context& context) : context_(context) {}

  void SetGroup(const std::string& name, std::vector<Rule> rules) {
    groups_[name] = std::move(rules);
    acts_.clear();
  }

  void Hear(const v1::ToneEvent& event);

 private:
  // What a channel has heard that the next event may continue.
  struct Recent {
    std::vector<site::Burst> bursts;
    absl::Time last_burst_end = absl::InfinitePast();
    // DTMF keys so far, as one event.
    std::optional<v1::ToneEvent> keys;
    runtime::Timer keys_timer;
  };

  // What a group did last on a channel.
  struct Act {
    const Rule* rule;
    std::string address;
    std::string receiver;
    absl::Time time;
  };

  bool IsLate(const v1::ToneEvent& event) const;
  // Whether another receiver of the channel has just led to the same. If not, it is noted.
  bool IsCopy(const std::string& group, const std::string& channel, Act act);
  bool Continues(const v1::ToneEvent& event, absl::Time last_end) const;
  void HearBurst(const v1::ToneEvent& event, Recent& recent);
  void HearKey(const v1::ToneEvent& event, Recent& recent);
  void AwaitKey(Recent& recent, absl::Duration waited, bool was_quiet);
  void EndKeys(Recent& recent);
  // Returns the most bursts that any rule took.
  size_t Offer(const v1::ToneEvent& event, std::span<const site::Burst> bursts);
  size_t RunRules(v1::ToneEvent event, std::span<const site::Burst> bursts);
  void Journal(const v1::ToneEvent& event, const std::string& receiver);

  Context& context_;
  std::map<std::string, std::vector<Rule>> groups_;
  // By receiver.
  std::map<std::string, Recent> recent_;
  // By group and channel.
  std::map<std::pair<std::string, std::string>, Act> acts_;
};

}  // namespace pentone::manager
