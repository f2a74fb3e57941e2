#include "alarm_commands.h"

#include <algorithm>

#include "output.h"
#include "pages.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"

namespace pentone::cli {
namespace {

std::string ProgressOf(const v1::Alarm& alarm) {
  if (alarm.state() == v1::Alarm::CLOSED) return alarm.note();
  if (alarm.state() == v1::Alarm::ACKNOWLEDGED) return "by " + alarm.acknowledged_by();
  return alarm.trouble().empty() ? Labelled("calling ", alarm.number()) : alarm.trouble();
}

absl::StatusOr<std::string> OnlyAlarm(Connection& connection, bool acknowledged) {
  absl::StatusOr<std::vector<v1::Alarm>> alarms = FetchAlarms(connection, false);
  if (!alarms.ok()) return alarms.status();
  std::erase_if(*alarms, [&](const v1::Alarm& alarm) {
    return (alarm.state() == v1::Alarm::ACKNOWLEDGED) != acknowledged;
  });
  if (alarms->size() == 1) return alarms->front().id();
  if (!alarms->empty())
    return absl::InvalidArgumentError("there are several: name one from `pentone alarm list`");
  return absl::NotFoundError(acknowledged ? "no alarm is acknowledged and open"
                                          : "no alarm is waiting");
}

template <class Request>
absl::Status ActOnAlarm(Connection& connection, const AlarmOptions& options, Request request) {
  constexpr bool kCloses = std::is_same_v<Request, v1::CloseAlarmRequest>;
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  const absl::StatusOr<std::string> desk = connection.Desk(options.desk);
  if (!desk.ok()) return desk.status();
  const absl::StatusOr<std::string> id =
      options.id.empty() ? OnlyAlarm(connection, kCloses) : options.id;
  if (!id.ok()) return id.status();
  request.set_id(*id);
  request.set_desk(*desk);
  const auto alarm = connection.manager().Await<v1::Alarm>(request);
  if (!alarm.ok()) return alarm.status();
  Print(connection.json()
            ? ToJson(*alarm)
            : absl::StrCat(
                  alarm->label(),
                  Labelled(" of ", FormatParty(alarm->subscriber(), alarm->subscriber_name())),
                  kCloses ? " is closed" : " is acknowledged by " + alarm->acknowledged_by()));
  return absl::OkStatus();
}

absl::Status SwitchPolling(Connection& connection, const std::string& number, bool on) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  v1::SetPollingRequest request;
  request.set_worker(number);
  request.set_on(on);
  const auto worker = connection.manager().Await<v1::Worker>(request);
  if (!worker.ok()) return worker.status();
  Print(connection.json() ? ToJson(*worker)
                          : FormatParty(worker->number(), worker->name()) +
                                (on ? " is being polled" : " is not being polled"));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<v1::Alarm>> FetchAlarms(Connection& connection, bool with_closed) {
  v1::ListAlarmsRequest request;
  request.set_with_closed(with_closed);
  auto alarms = ListAll(connection, request, &v1::ListAlarmsResponse::alarms);
  if (!alarms.ok()) return alarms;
  std::ranges::sort(*alarms, {},
                    [](const v1::Alarm& alarm) { return runtime::FromProto(alarm.create_time()); });
  return alarms;
}

void PrintAlarms(const std::vector<v1::Alarm>& alarms) {
  Table rows = {{"ALARM", "SINCE", "STATE", "LABEL", "WHO", "CHANNEL", "NOTE"}};
  for (const v1::Alarm& alarm : alarms) {
    rows.push_back({alarm.id(), FormatTime(alarm.create_time()), runtime::ShortName(alarm.state()),
                    alarm.label() + (alarm.count() > 1 ? absl::StrCat(" x", alarm.count()) : ""),
                    FormatParty(alarm.subscriber(), alarm.subscriber_name()), alarm.channel(),
                    ProgressOf(alarm)});
  }
  PrintTable(rows);
}

absl::Status ListAlarms(Connection& connection, const AlarmOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  const auto alarms = FetchAlarms(connection, options.with_closed);
  if (!alarms.ok()) return alarms.status();
  if (connection.json()) {
    for (const v1::Alarm& alarm : *alarms) Print(ToJson(alarm));
  } else {
    alarms->empty() ? Print("no alarms") : PrintAlarms(*alarms);
  }
  return absl::OkStatus();
}

absl::Status AcknowledgeAlarm(Connection& connection, const AlarmOptions& options) {
  return ActOnAlarm(connection, options, v1::AcknowledgeAlarmRequest());
}

absl::Status CloseAlarm(Connection& connection, const AlarmOptions& options) {
  v1::CloseAlarmRequest request;
  request.set_note(options.note);
  return ActOnAlarm(connection, options, request);
}

absl::Status ListWorkers(Connection& connection, const AlarmOptions&) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  const auto workers =
      ListAll(connection, v1::ListWorkersRequest(), &v1::ListWorkersResponse::workers);
  if (!workers.ok()) return workers.status();
  Table rows = {{"WORKER", "NAME", "CHANNEL", "STATE", "MISSED", "LAST ANSWER", "NEXT POLL"}};
  for (const v1::Worker& worker : *workers) {
    if (connection.json()) Print(ToJson(worker));
    rows.push_back({worker.number(), worker.name(), worker.channel(),
                    runtime::ShortName(worker.state()), absl::StrCat(worker.missed()),
                    worker.has_answer_time() ? FormatTime(worker.answer_time()) : "never",
                    worker.has_poll_time() ? FormatTime(worker.poll_time()) : ""});
  }
  if (!connection.json()) workers->empty() ? Print("no lone workers") : PrintTable(rows);
  return absl::OkStatus();
}

absl::Status StartPolling(Connection& connection, const AlarmOptions& options) {
  return SwitchPolling(connection, options.id, true);
}

absl::Status StopPolling(Connection& connection, const AlarmOptions& options) {
  return SwitchPolling(connection, options.id, false);
}

absl::Status RunRule(Connection& connection, const AlarmOptions& options) {
  PENTONE_RETURN_IF_ERROR(connection.Discover());
  v1::RunRuleRequest request;
  request.set_rule(options.id);
  PENTONE_RETURN_IF_ERROR(connection.manager().Await<google::protobuf::Empty>(request).status());
  Print(connection.json() ? "{}" : "started the rule " + options.id);
  return absl::OkStatus();
}

}  // namespace pentone::cli
