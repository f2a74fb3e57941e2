#pragma once

#include <functional>
#include <map>
#include <string>

#include "absl/status/status.h"
#include "pentone/v1/line.pb.h"

namespace pentone::manager {

// Stands in for a zone's phone gateway and the people at the other end. A number that is dialled
// rings until it is told what to do.
class SimulatedLines {
 public:
  struct Line {
    v1::LineState state;
    v1::Switching switching = v1::SWITCHING_DUPLEX;
    // The keys that it has been told to send in this call.
    std::string keys_sent;
    // What we last hung up with.
    v1::LineState::Cause refusal = v1::LineState::CAUSE_UNSPECIFIED;
  };

  explicit SimulatedLines(std::function<void(const v1::LineState&)> report)
      : report_(std::move(report)) {}

  void Execute(const v1::LineCommand& command);
  void Report(const std::string& line) { report_(Of(line).state); }

  // What the other end does. Each fails if the line is in no state for it.
  absl::Status Ring(const std::string& line, const std::string& number);
  absl::Status Answer(const std::string& line);
  absl::Status HangUp(const std::string& line, v1::LineState::Cause cause);
  absl::Status Press(const std::string& line, const std::string& keys);
  absl::Status SetTone(const std::string& line, v1::ProgressTone tone);
  // What the line is transmitting has no speech.
  void SetQuiet(const std::string& line, bool quiet);

  Line& Of(const std::string& line);

 private:
  void Open(Line& line, const std::string& call, const std::string& number,
            v1::LineState::State state);
  absl::Status CheckConnected(const std::string& line);

  std::function<void(const v1::LineState&)> report_;
  std::map<std::string, Line> lines_;
  int calls_ = 0;
};

}  // namespace pentone::manager
