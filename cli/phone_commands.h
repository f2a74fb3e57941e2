#pragma once

#include <optional>
#include <string>

#include "connection.h"

namespace pentone::cli {

// The arguments of the commands below. Each takes those that it needs.
struct PhoneOptions {
  std::string desk;
  // A telephone call's id, its number or its line; or nothing for the obvious one.
  std::string call;
  std::string number;
  // A speed dial's.
  std::optional<int> entry;
  std::optional<std::string> name;
  std::string line;
  std::string channel;
  v1::Priority priority = v1::PRIORITY_UNSPECIFIED;
  // `on` or `off`.
  std::string night;
  std::string phone_patch;
};

// `pentone speed-dial ...`
absl::Status ListSpeedDials(Connection& connection, const PhoneOptions& options);
absl::Status SetSpeedDial(Connection& connection, const PhoneOptions& options);
absl::Status DeleteSpeedDial(Connection& connection, const PhoneOptions& options);

// `pentone phone ...`
absl::Status ShowPhones(Connection& connection, const PhoneOptions& options);
absl::Status AnswerPhone(Connection& connection, const PhoneOptions& options);
// Fails unless the number answers.
absl::Status DialPhone(Connection& connection, const PhoneOptions& options);
absl::Status ConnectPhone(Connection& connection, const PhoneOptions& options);
absl::Status HangUpPhone(Connection& connection, const PhoneOptions& options);
absl::Status SetNight(Connection& connection, const PhoneOptions& options);

}  // namespace pentone::cli
