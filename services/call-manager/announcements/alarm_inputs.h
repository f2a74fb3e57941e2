#pragma once

#include <map>
#include <string>

#include "announcements/board.h"
#include "core/points.h"

namespace pentone::manager {

// The zone's contacts that start announcements.
class AlarmInputs {
 public:
  AlarmInputs(Context& context, Points& points, Faults& faults, Board& board);

  void Configure();

 private:
  enum class Loop { kNormal, kAlarm, kBroken, kShorted };
  struct Input {
    v1::AlarmInput settings;
    // Debounced.
    Loop loop = Loop::kNormal;
    runtime::Timer settling;

    std::string id() const { return "input." + settings.point(); }
  };

  Loop Read(const v1::AlarmInput& settings) const;
  void OnPoint(const std::string& point);
  void Settle(Input& input);
  void Review(const Input& input);
  void Begin(const Input& input, v1::Announcement::State state,
             const google::protobuf::Duration& delay);

  Context& context_;
  Points& points_;
  Faults& faults_;
  Board& board_;
  // By point.
  std::map<std::string, Input> inputs_;
  Subscription point_changes_;
  Subscription board_changes_;
};

}  // namespace pentone::manager
