#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "loudspeaker/loudspeaker_line.h"
#include "runtime/workers.h"
#include "wired_points.h"

namespace pentone::radio {

// The loudspeaker lines of a gateway, with their devices, points and files. Lives on the event
// loop.
class LoudspeakerLines {
 public:
  // `changed` asks for a call of AddReports().
  LoudspeakerLines(runtime::EventLoop& loop, runtime::Workers& workers, WiredPoints& points,
                   std::string state_folder, std::function<void()> changed);

  // Closes the lines that are not `wanted`, or not as they are. Returns the ids of the former.
  std::vector<std::string> Keep(const std::vector<const v1::Channel*>& wanted);
  // Opens those that are not open.
  void Open(const std::vector<const v1::Channel*>& wanted);
  std::set<std::string> SelectPoints() const;

  // These two ignore a channel that is not theirs.
  void Play(const v1::AudioFrame& frame);
  void Calibrate(const std::string& channel);
  // The relay is gone.
  void Silence();

  void AddReports(v1::AttachGatewayRequest& request) const;

 private:
  std::string CalibrationPath(const std::string& channel) const;
  void Store(const std::string& channel, std::string calibration);

  runtime::Workers& workers_;
  const std::string state_folder_;
  LoudspeakerLine::Gateway shared_;
  std::map<std::string, std::unique_ptr<LoudspeakerLine>> lines_;
};

}  // namespace pentone::radio
