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
  site::Pattern::Extent extent = site::Pattern::Extent::kWhole;
};

// Accepts what the channel hears.
inline auto HeardOn(std::string channel) {
  return [channel = std::move(channel)](const v1::ToneEvent& heard) {
    return heard.channel() == channel;
  };
}

// Journals what is heard and runs the rules that match it. Rules come in groups, one for each
// feature, and every group sees every code. To rules, a channel has heard whatever any of its
// receivers has, once.
class RuleTable {
 public:
  // Which of a group's matches act.
  enum class Choice {
    // The one of most bursts, then of fewest open places, then the first.
    kMostSpecific,
    kFirst,
    kAll,
  };

  explicit RuleTable(Context& context) : context_(context) {}

  // Not from inside an action.
  void SetGroup(const std::string& name, std::vector<Rule> rules,
                Choice choice = Choice::kMostSpecific) {
    groups_[name] = {std::move(rules), choice};
    acts_.clear();
  }
  // A rule for as long as the result lives. It acts after the groups, and only on what is fresh.
  [[nodiscard]] Subscription Await(Rule rule);

  void Hear(const v1::ToneEvent& event);
  // Runs the groups as if the channel had heard this five-tone code. Not from inside an action.
  void Pretend(const std::string& channel, const std::string& code, const std::string& why);

  // Each DTMF key at once, while rules get the whole row after a pause.
  Signal<v1::ToneEvent> key_heard;

 private:
  struct Group {
    std::vector<Rule> rules;
    Choice choice = Choice::kMostSpecific;
  };

  // What a channel has heard that the next event may continue.
  struct Recent {
    std::vector<site::Burst> bursts;
    absl::Time last_burst_end = absl::InfinitePast();
    // DTMF keys so far, as one event.
    std::optional<v1::ToneEvent> keys;
    runtime::Timer keys_timer;
  };

  // What a rule did last on a channel.
  struct Act {
    std::string address;
    std::string receiver;
    absl::Time time;
  };

  bool IsLate(const v1::ToneEvent& event) const;
  // Whether another receiver of the channel has just led to the same. If not, it is noted.
  bool IsCopy(const Rule& rule, const std::string& channel, Act act);
  bool Continues(const v1::ToneEvent& event, absl::Time last_end) const;
  void HearBurst(const v1::ToneEvent& event, Recent& recent);
  void HearKey(const v1::ToneEvent& event, Recent& recent);
  void PassKey(v1::ToneEvent event);
  void AwaitKey(Recent& recent, absl::Duration waited, bool was_quiet);
  void EndKeys(Recent& recent);
  // Returns the most bursts that any rule took.
  size_t Offer(const v1::ToneEvent& event, std::span<const site::Burst> bursts);
  size_t RunGroups(const v1::ToneEvent& event, const std::string& receiver,
                   std::span<const site::Burst> bursts);
  void Journal(const v1::ToneEvent& event, const std::string& receiver,
               const std::string& detail = "");
  std::string HostOf(const std::string& receiver) const;

  Context& context_;
  std::map<std::string, Group> groups_;
  Signal<v1::ToneEvent, std::span<const site::Burst>> awaited_;
  // By channel: the last key that was passed on.
  std::map<std::string, Act> last_keys_;
  // By receiver.
  std::map<std::string, Recent> recent_;
  // By rule and channel.
  std::map<std::pair<const Rule*, std::string>, Act> acts_;
};

}  // namespace pentone::manager
