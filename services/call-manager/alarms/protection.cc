#include "alarms/protection.h"

#include "calls/site_calls.h"
#include "runtime/status.h"

namespace pentone::manager {

Protection::Protection(Context& context, RuleTable& rules, Points& points, Calendar& calendar,
                       Exchange& exchange, const v1::ZoneCalls& saved)
    : context_(context),
      rules_(rules),
      alarms_(context, rules, saved),
      memos_(context, rules, saved),
      escalation_(context, alarms_, memos_, exchange),
      automation_(context, rules, points, calendar, alarms_, memos_, saved),
      remote_control_(context, rules, points, automation_, exchange),
      workers_(context, rules, calendar, alarms_, saved) {}

void Protection::Configure() {
  alarms_.Configure();
  memos_.Configure();
  automation_.Configure();
  remote_control_.Configure();
  workers_.Configure();
  for (const v1::Polling& settings : context_.config.site().polling()) {
    const std::string& channel = settings.channel();
    if (context_.IsMine(channel))
      pollers_.try_emplace(channel, context_, rules_, alarms_, workers_, channel);
  }
}

void Protection::AddTo(v1::ZoneCalls& snapshot) const {
  alarms_.AddTo(snapshot);
  memos_.AddTo(snapshot);
  automation_.AddTo(snapshot);
  workers_.AddTo(snapshot);
}

absl::StatusOr<v1::Alarm> Protection::Handle(const v1::AcknowledgeAlarmRequest& request) {
  PENTONE_RETURN_IF_ERROR(FindDesk(context_.config, request.desk()).status());
  return alarms_.Acknowledge(request.id(), "desk " + request.desk(), ActOf(request));
}

absl::StatusOr<v1::Alarm> Protection::Handle(const v1::CloseAlarmRequest& request) {
  PENTONE_RETURN_IF_ERROR(FindDesk(context_.config, request.desk()).status());
  return alarms_.Close(request.id(), request.note(), ActOf(request));
}

absl::StatusOr<google::protobuf::Empty> Protection::Handle(const v1::RunRuleRequest& request) {
  PENTONE_RETURN_IF_ERROR(automation_.Start(request.rule(), ActOf(request)));
  return google::protobuf::Empty();
}

absl::StatusOr<v1::Worker> Protection::Handle(const v1::SetPollingRequest& request) {
  return workers_.Switch(request.worker(), request.on(), ActOf(request));
}

}  // namespace pentone::manager
