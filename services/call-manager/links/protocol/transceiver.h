#pragma once

#include <random>

#include "links/protocol/medium.h"
#include "links/protocol/occupancy.h"
#include "links/protocol/seal.h"

namespace pentone::links {

// What all the stations of a node share: the medium, and what is known of it.
class Transceiver {
 public:
  Transceiver(runtime::Clock& clock, Medium& medium, Settings settings, Seal seal, uint64_t seed);

  // Slots are numbered by the clock's Elapsed(), so nodes on one clock agree on them.
  int64_t slot() const;

  void Send(v1::LinkFrame& frame, const Path& path, bool acknowledges = false);
  // Nothing for a frame that is refused, or makes no sense in this network.
  std::optional<v1::LinkFrame> Receive(const std::string& bytes);
  // Listens to both ways of a channel in this slot.
  void Watch(int channel);
  // Whether what the occupancy says of a channel that has been watched since then can be trusted.
  bool Knows(int64_t watched_since) const;

  // From 0 to `most`.
  int Random(int most) { return static_cast<int>(random_() % (most + 1)); }
  // The same, but most often near `most`. However many nodes draw, up to a thousand, the first is
  // then well ahead of the second.
  int RandomLate(int most);
  uint64_t NewToken() { return random_() | 1; }

  absl::Status SelfTest() const;
  bool InSync() const { return slot() - control_heard_ <= settings.sync_time; }
  bool SendsOnControl() const { return control_used_ == slot(); }

  runtime::Clock& clock;
  Medium& medium;
  const Settings settings;
  Seal seal;
  Occupancy occupancy{settings};

 private:
  std::mt19937_64 random_;
  const int64_t start_ = slot();
  int64_t control_heard_ = start_;
  int64_t control_used_ = -1;
};

}  // namespace pentone::links
