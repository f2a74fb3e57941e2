#include "retention.h"

#include "runtime/metrics.h"

namespace pentone::store {

constexpr int kEventsPerDeletion = 5000;
constexpr absl::Duration kLookInterval = absl::Seconds(2);

// The event that came last stays, as cursors count from its position.
static int DeleteOldEvents(Transaction& tx, int64_t max_age_seconds) {
  const pqxx::result result = tx.Run(R"sql(
    DELETE FROM events WHERE position IN (
      SELECT position FROM events
      WHERE time < now() - make_interval(secs => $1) AND position < (SELECT max(position) FROM events)
      ORDER BY time LIMIT $2 FOR UPDATE SKIP LOCKED))sql",
                                     max_age_seconds, kEventsPerDeletion);
  return static_cast<int>(result.affected_rows());
}

Retention::Retention(runtime::EventLoop& loop, Database& database, const Watches& watches)
    : loop_(loop), database_(database), watches_(watches) {
  Look();
}

void Retention::Look() {
  const auto site = watches_.head().site;
  if (site == nullptr || !watches_.healthy() || !site->site().journal().has_max_age()) {
    next_ = loop_.After(kLookInterval, [this] { Look(); });
    return;
  }
  database_.Run<int>(
      [age = site->site().journal().max_age().seconds()](Transaction& tx) {
        return DeleteOldEvents(tx, age);
      },
      [this](const absl::StatusOr<int>& deleted) {
        runtime::Counter("pentone_journal_events_expired_total", "Events deleted for their age.")
            .Add(deleted.value_or(0));
        const bool more = deleted.value_or(0) == kEventsPerDeletion;
        next_ = loop_.After(more ? absl::Milliseconds(50) : kLookInterval, [this] { Look(); });
      });
}

}  // namespace pentone::store
