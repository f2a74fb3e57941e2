#include "absl/strings/str_join.h"
#include "verbs/verb.h"

namespace pentone::cli {
namespace {

// Acts on the oldest alarm that is ready for it.
template <class Request>
absl::StatusOr<Step> OnAlarm(const Input& input) {
  constexpr bool kCloses = std::is_same_v<Request, v1::CloseAlarmRequest>;
  Request request;
  request.set_desk(input.desk);
  if constexpr (kCloses) request.set_note(absl::StrJoin(input.arguments, " "));
  return [request](manager::Simulation& site) mutable {
    const v1::DeskState state = *site.calls().StateOf(request.desk());
    for (const v1::Alarm& alarm : state.alarms()) {
      if (manager::IsUnacknowledged(alarm) != kCloses) request.set_id(alarm.id());
    }
    if (!request.id().empty()) return site.Handle(request).status();
    return absl::NotFoundError(kCloses ? "no alarm is acknowledged" : "no alarm is waiting");
  };
}

absl::StatusOr<Step> StartRule(const Input& input) {
  v1::RunRuleRequest request;
  request.set_rule(input.arguments[0]);
  return Requesting(input, request);
}

template <bool kOn>
absl::StatusOr<Step> SwitchPolling(const Input& input) {
  v1::SetPollingRequest request;
  request.set_worker(input.arguments[0]);
  request.set_on(kOn);
  return Requesting(input, request);
}

}  // namespace

VerbTable AlarmVerbs() {
  return {{"acknowledge", {"", 0, 0, Verb::kDesk, OnAlarm<v1::AcknowledgeAlarmRequest>}},
          {"close", {"NOTE", 1, 100, Verb::kDesk, OnAlarm<v1::CloseAlarmRequest>}},
          {"rule", {"ID", 1, 1, Verb::kNothing, StartRule}},
          {"watch", {"WORKER", 1, 1, Verb::kNothing, SwitchPolling<true>}},
          {"unwatch", {"WORKER", 1, 1, Verb::kNothing, SwitchPolling<false>}}};
}

}  // namespace pentone::cli
