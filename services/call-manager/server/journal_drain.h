#pragma once

#include "core/signal.h"
#include "runtime/metrics.h"
#include "runtime/peer.h"
#include "server/outbox.h"

namespace pentone::manager {

// Moves the outbox into the journal, in order, for as long as it takes. A standby does so too, so
// the journal does not wait for a leader that has died.
class JournalDrain {
 public:
  JournalDrain(runtime::Peer& store, Outbox& outbox) : store_(store), outbox_(outbox) {}

  // To be called when the outbox has changed.
  void Drain();

  // How the last attempt went.
  const absl::Status& status() const { return status_; }
  // The newest checkpoint that the config-store has taken.
  Version delivered() const { return delivered_; }

  // After each attempt.
  Signal<> attempted;

 private:
  void OnSent(const absl::Status& status, int64_t last, Version version);

  runtime::Peer& store_;
  Outbox& outbox_;
  bool sending_ = false;
  absl::Status status_;
  Version delivered_;
  runtime::Timer retry_;
  runtime::Gauge backlog_{"pentone_outbox_events", "Events that have yet to reach the journal."};
};

}  // namespace pentone::manager
