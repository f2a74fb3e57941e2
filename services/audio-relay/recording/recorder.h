#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "recording/archive.h"
#include "relay.h"
#include "runtime/workers.h"

namespace pentone::relay {

// Records each transmission. The disk is used on a thread of its own, so that a slow or full one
// costs recordings, with a fault, and never holds up voice.
class Recorder final : public Tap {
 public:
  Recorder(runtime::EventLoop& loop, Relay& relay, const std::string& folder);
  ~Recorder() override;

  // Applies the site's limits and looks whether the disk has room, now and then each second.
  void Tend();

  void Read(const std::string& id, const std::function<void(absl::StatusOr<v1::Recording>)>& done);

 private:
  struct Take;
  using Key = std::pair<std::string, v1::AudioFrame::Direction>;

  void OnFrame(const Channel& channel, const v1::AudioFrame& frame) override;

  std::shared_ptr<Take> Begin(const Channel& channel, v1::AudioFrame::Direction direction);
  void Write(const std::shared_ptr<Take>& take, bool last);

  void SetHealth(const absl::Status& health);

  Relay& relay_;
  std::map<Key, std::shared_ptr<Take>> takes_;
  uint64_t begun_ = 0;
  absl::Status health_;
  bool tending_ = false;
  runtime::Timer next_tending_;
  // Used by the worker alone.
  Archive archive_;
  runtime::Workers disk_;
};

}  // namespace pentone::relay
