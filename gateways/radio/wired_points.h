#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <set>

#include "pentone/v1/audio_relay.pb.h"
#include "ports/wire.h"

namespace pentone::radio {

// The points whose wires a gateway has. An output stays as it is found until the relay has said
// what it should be, except that one which falls off or selects a loudspeaker line starts and ends
// off. Lives on the event loop.
class WiredPoints {
 public:
  // `wake` asks for a call of Collect().
  WiredPoints(Ports& ports, std::function<void()> wake) : ports_(ports), wake_(std::move(wake)) {}

  // The outputs named in `selecting` follow Select() alone, and not the relay.
  void Configure(const std::vector<const v1::Point*>& points, std::set<std::string> selecting = {});
  void Set(const v1::PointState& output);
  // The point is on while it has been selected more often than released.
  void Select(const std::string& id, bool selected);
  // The relay is gone: switches off the outputs that fall off.
  void FallOff();

  // Has the next calls of Collect() give every point, 1,000 at a time.
  void ReportAll() { report_from_ = report_from_.value_or(""); }
  // The changes since the last call, in order, so that an alarm contact that opens and closes while
  // the relay is away is not lost. The last 1,000 are kept.
  std::vector<v1::PointState> Collect();

 private:
  struct Point {
    v1::Point settings;
    std::unique_ptr<Wire> wire;
    std::optional<bool> wanted;
    // As last queued. Nothing until the wire has been read or has failed.
    std::optional<v1::PointState> state;
  };

  static void Drive(Point& point, bool on);
  void OnChange(Point& point);

  Ports& ports_;
  std::function<void()> wake_;
  std::map<std::string, Point> points_;
  std::set<std::string> selecting_;
  std::map<std::string, int> selections_;
  std::deque<v1::PointState> changes_;
  std::optional<std::string> report_from_;
};

}  // namespace pentone::radio
