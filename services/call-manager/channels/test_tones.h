#pragma once

#include <map>
#include <string>

#include "core/beep_transmission.h"
#include "pentone/v1/call_manager.pb.h"

namespace pentone::manager {

// The reference tone by which a transmitter's level is set.
class TestTones {
 public:
  explicit TestTones(Context& context) : context_(context) {}

  // The request's channel is in this zone, and its desk watches it.
  absl::Status Send(const v1::SendTestToneRequest& request);

 private:
  Context& context_;
  // The latest on each channel.
  std::map<std::string, BeepTransmission> tones_;
};

}  // namespace pentone::manager
