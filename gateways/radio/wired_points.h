#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>

#include "pentone/v1/audio_relay.pb.h"
#include "ports/wire.h"

namespace pentone::radio {

// The points whose wires a gateway has. An output stays as it is found until the relay has said
// what it should be. Lives on the event loop.
class WiredPoints {
 public:
  // `wake` asks for a call of Collect().
  WiredPoints(Ports& ports, std::function<void()> wake) : ports_(ports), wake_(std::move(wake)) {}

  void Configure(const std::vector<const v1::Point*>& points);
  void Set(const v1::PointState& output);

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

  void OnChange(Point& point);

  Ports& ports_;
  std::function<void()> wake_;
  std::map<std::string, Point> points_;
  std::deque<v1::PointState> changes_;
  std::optional<std::string> report_from_;
};

}  // namespace pentone::radio
