#pragma once

#include <functional>
#include <map>
#include <memory>

#include "absl/status/statusor.h"
#include "pentone/v1/audio_relay.pb.h"

namespace pentone::relay {

class Relay;

// Times probes to gateways and back. They share the stream with the audio, and so its delays.
class LinkTests {
 public:
  using Done = std::function<void(absl::StatusOr<v1::LinkTest>)>;

  explicit LinkTests(Relay& relay);
  ~LinkTests();

  void Start(const v1::TestLinkRequest& request, Done done);
  void TakeEcho(uint64_t probe);

 private:
  class Test;

  Relay& relay_;
  std::map<uint64_t, std::unique_ptr<Test>> tests_;
  uint64_t last_id_ = 0;
};

}  // namespace pentone::relay
