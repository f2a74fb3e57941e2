#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "links/protocol/keys.h"
#include "pentone/v1/link.pb.h"
#include "runtime/clock.h"

namespace pentone::links {

inline constexpr size_t kMaxFrameBytes = 2000;

using Marks = google::protobuf::RepeatedPtrField<v1::LinkMark>;

// Why a frame was refused.
struct Intrusion {
  // FORGED, REPLAYED or STALE.
  const char* reason;
  std::string detail;
};

// Signs a node's frames, and lets each of the others' through once at most.
//
// Every zone numbers its frames, and one that is no later than the last heard is refused. The marks
// outlast a restart. A frame that was recorded while nobody listened is limited by its time of day.
class Seal {
 public:
  // `run` is higher each time that the zone starts. `marks` are from its last run.
  Seal(const runtime::Clock& clock, std::string zone, uint64_t run, const Marks& marks,
       std::function<void(const Intrusion&)> intruder);

  void SetKeys(Keys keys) { keys_ = std::move(keys); }
  const Keys& keys() const { return keys_; }

  // There must be a key.
  std::string Close(v1::LinkFrame& frame);
  // Nothing for a frame that is refused. One that the medium may have doubled or held up is
  // refused without a report.
  std::optional<v1::LinkFrame> Open(const std::string& bytes, absl::Duration max_clock_error);

  void AddMarks(Marks& marks) const;

 private:
  struct Latest {
    std::pair<uint64_t, uint64_t> place;
    absl::Duration heard = -absl::InfiniteDuration();
  };

  std::nullopt_t Refuse(const char* reason, std::string detail) const;

  const runtime::Clock& clock_;
  const std::string zone_;
  const uint64_t run_;
  const std::function<void(const Intrusion&)> intruder_;
  Keys keys_;
  uint64_t count_ = 0;
  std::map<std::string, Latest> latest_;
};

}  // namespace pentone::links
