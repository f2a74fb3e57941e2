#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "core/faults.h"

namespace pentone::manager {

// The zone's on/off inputs and outputs. An input whose wire cannot be read keeps its last state.
class Points {
 public:
  Points(Context& context, Faults& faults, const v1::ZoneCalls& saved);

  void Configure();
  void OnReport(const v1::PointState& report);
  void OnRelayLost();

  // False for one that the zone does not have.
  bool IsOn(const std::string& id) const;
  // It has no wire, or that can be read now.
  bool IsKnown(const std::string& id) const;
  // While such an output is on, its wire is so only half of each second.
  void SetBlinking(const std::string& id, bool blinking);
  // Its wire has been read, and it is off.
  bool IsOpen(const std::string& id) const;
  // `about` says who set it.
  absl::StatusOr<v1::PointState> Set(const std::string& id, bool on, const v1::Event& about = {});

  // Adds those that are on or have a fault.
  void AddTo(v1::ZoneCalls& snapshot) const;

  // Takes the point's id.
  Signal<std::string> changed;
  // Likewise, when an input's wire is first read and is as it was thought to be.
  Signal<std::string> first_read;

 private:
  struct Point {
    bool on = false;
    bool read = false;
    // The relay's last word on it, which may come before the site that has it.
    std::optional<v1::PointState> report;
  };

  const v1::Point* FindMine(const std::string& id) const;
  v1::PointState StateOf(const v1::Point& settings) const;
  void Review(const std::string& id);
  void Change(const std::string& id, bool on, v1::Event about);
  void Command(const v1::Point& settings);
  void Blink();
  void UpdateBusyChannels();

  Context& context_;
  Faults& faults_;
  std::map<std::string, Point> points_;
  std::set<std::string> blinking_;
  bool dark_ = false;
  runtime::Ticker blink_{context_.clock, absl::Milliseconds(500), [this] { Blink(); }};
};

}  // namespace pentone::manager
