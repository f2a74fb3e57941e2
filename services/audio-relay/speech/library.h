#pragma once

#include <map>
#include <string>

#include "runtime/clock.h"
#include "speech/shelf.h"

namespace pentone::relay {

class Relay;

// Has every message of the site ready in memory: its recording, or else its text spoken. One that
// cannot be had is a fault, and is tried again. While a recording cannot be fetched, an earlier
// version or the text stands in for it. Lives on the event loop; not thread-safe.
class Library {
 public:
  explicit Library(Relay& relay) : relay_(relay) {}

  // Without one, nothing is prepared.
  void SetShelf(Shelf* shelf) { shelf_ = shelf; }
  Shelf* shelf() { return shelf_; }

  // Takes up a change of the site or of its recordings.
  void Configure();

  // Null while it is being prepared, which then comes before the others. With `now`, a stand-in or
  // an error takes the place of null.
  absl::StatusOr<SharedSpeech> Find(const std::string& id, bool now);

 private:
  // Each of the first two is a queue that is served one at a time, so that neither a centre that
  // hangs nor a long text holds up the other.
  enum class Step { kLoad, kFetch, kNone };
  struct Entry {
    v1::VoiceMessage message;
    // The recording's etag, or else TextVersion().
    std::string version;
    bool recorded = false;
    Step step = Step::kLoad;
    bool asked_for = false;
    SharedSpeech speech;
    std::string fault;
    runtime::Timer retry;
  };

  void Serve(Step step);
  void OnPrepared(Entry& entry, Step step, const absl::StatusOr<SharedSpeech>& speech);
  void SetFault(Entry& entry, const std::string& cause);

  Relay& relay_;
  Shelf* shelf_ = nullptr;
  std::map<std::string, Entry> entries_;
  std::map<Step, bool> busy_;
  bool tidied_ = false;
};

}  // namespace pentone::relay
