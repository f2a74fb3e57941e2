#pragma once

#include <string>
#include <vector>

#include "connection.h"

namespace pentone::cli {

// The arguments of the commands below. Each takes those that it needs.
struct AlarmOptions {
  std::string desk;
  // An alarm's or a rule's id, or a worker's number.
  std::string id;
  std::string note;
  bool with_closed = false;
};

// `pentone alarm ...`. Without an id, the last two take the only alarm that they could.
absl::Status ListAlarms(Connection& connection, const AlarmOptions& options);
absl::Status AcknowledgeAlarm(Connection& connection, const AlarmOptions& options);
absl::Status CloseAlarm(Connection& connection, const AlarmOptions& options);

// `pentone worker ...`
absl::Status ListWorkers(Connection& connection, const AlarmOptions& options);
absl::Status StartPolling(Connection& connection, const AlarmOptions& options);
absl::Status StopPolling(Connection& connection, const AlarmOptions& options);

// `pentone rule run`
absl::Status RunRule(Connection& connection, const AlarmOptions& options);

// The site's alarms, oldest first. It needs Discover().
absl::StatusOr<std::vector<v1::Alarm>> FetchAlarms(Connection& connection, bool with_closed);
void PrintAlarms(const std::vector<v1::Alarm>& alarms);

}  // namespace pentone::cli
