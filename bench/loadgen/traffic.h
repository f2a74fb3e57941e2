#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "delays.h"
#include "pentone/v1/site.pb.h"
#include "programme.h"
#include "runtime/clock.h"

namespace pentone::load {

// What is measured. Each has a line in the result.
struct Tally {
  // From a gateway's handing a frame to its stream until a desk has it. Frames of a channel with an
  // accepted emergency are counted apart.
  Delays frames;
  Delays emergency_frames;
  // From the last tone until a desk shows the call.
  Delays calls;
  Delays emergencies;
  // From a talk request to its grant.
  Delays grants;
  Delays preemptions;
  // How late the generator itself was with a gateway's frames.
  Delays lateness;

  bool complete() const;
  std::string Json() const;
};

// What the radios of one zone send and its desks should hear, whatever server lies between them.
// Each channel receives one speech after another, and now and then a call and a pause for its
// acknowledgement. A gateway sends a frame for each of its channels every 20 ms, at a phase of its
// own.
class Traffic {
 public:
  struct Settings {
    std::string zone;
    int gateways = 1;
    // From one call on a channel to the next. Zero for none.
    absl::Duration call_interval;
  };
  struct Frame {
    // Counts the channel's 20 ms periods.
    uint64_t number;
    const std::string& opus;
    bool last;
  };
  // A channel's latest call.
  struct Call {
    bool emergency = false;
    absl::Time began;
    // Only for one that is measured.
    std::optional<absl::Duration> last_tone_at;
    std::set<int> shown_at;
    bool accepted = false;
  };
  struct Channel {
    std::string id;
    // Of the one radio that calls on it.
    std::string subscriber;
    int gateway = 0;
    std::vector<int> desks;
    Call call;
  };
  struct Desk {
    std::string id;
    std::vector<int> channels;
  };

  // Takes the zone's channels, and the desks that list any of them.
  Traffic(runtime::Clock& clock, const v1::Site& site, Settings settings);

  // Encodes all that a run of this length will send.
  absl::Status Prepare(absl::Duration length);
  void Start(std::function<void(int channel, const Frame&)> send);
  // What begins while this is on is measured.
  void SetMeasuring(bool on) { measuring_ = on; }
  bool measuring() const { return measuring_; }

  // A desk has got this frame.
  void OnHeard(int channel, uint64_t number);
  // No call is under way on the channel, or about to be.
  bool IsClearOfCalls(int channel) const;

  const Settings& settings() const { return settings_; }
  std::vector<Channel>& channels() { return channels_; }
  const std::vector<Desk>& desks() const { return desks_; }
  int IndexOf(const std::string& channel) const { return indices_.at(channel); }
  const Clip& speech() const { return speech_[0]; }
  Tally& tally() { return tally_; }

 private:
  struct Sent {
    uint64_t number = 0;
    absl::Duration at;
    // Null if it is not measured.
    Delays* delays = nullptr;
  };
  struct Radio {
    CallClip call;
    bool emergency = false;
    uint64_t next_call = UINT64_MAX;
    uint64_t call_began = 0;
    uint64_t quiet_until = 0;
    const Clip* clip = nullptr;
    size_t place = 0;
    uint64_t now = 0;
    // A ring. A frame that is later than its length counts as lost.
    std::vector<Sent> sent = std::vector<Sent>(512);
  };

  void Tick(int gateway);
  void Play(int channel, absl::Duration now);

  runtime::Clock& clock_;
  const Settings settings_;
  std::vector<Channel> channels_;
  std::vector<Radio> radios_;
  std::vector<Desk> desks_;
  absl::flat_hash_map<std::string, int> indices_;
  std::vector<Clip> speech_;
  std::mt19937 random_;
  std::function<void(int, const Frame&)> send_;
  std::deque<runtime::Ticker> tickers_;
  std::vector<absl::Duration> due_;
  bool measuring_ = false;
  Tally tally_;
};

}  // namespace pentone::load
