#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "connection.h"
#include "talker.h"

namespace pentone::cli {

// A simulated dispatcher, who answers what the user leaves ringing and says a sentence.
class StandIn {
 public:
  // `connection` has discovered the site.
  StandIn(Connection& connection, std::string desk);

 private:
  void OnDesk(const v1::DeskState& state);
  void Answer(const std::string& id);
  void DealWith(const std::string& alarm, bool acknowledged);
  void Speak(const v1::Call& session);

  Connection& connection_;
  const std::string desk_;
  // By the id of a ringing call.
  std::map<std::string, runtime::Timer> waits_;
  // It closes only the alarms that it has taken on.
  std::set<std::string> acknowledged_;
  // By channel.
  std::map<std::string, std::optional<Talker>> talkers_;
  runtime::Link<v1::WatchDeskRequest, v1::DeskState> link_;
};

// Starts saying `text` in the desk's session.
absl::Status StartTalking(Connection& connection, const v1::Call& session, const std::string& desk,
                          const std::string& text, std::optional<Talker>& talker);

}  // namespace pentone::cli
