#include "server/journal_drain.h"

#include "pentone/v1/journal.pb.h"

namespace pentone::manager {

constexpr int kEventsPerAppend = 1000;
// An append costs the centre about as much for one event as for dozens.
constexpr absl::Duration kRestBetweenAppends = absl::Milliseconds(100);

void JournalDrain::Drain() {
  const int64_t after = outbox_.delivered();
  backlog_.Set(static_cast<double>(outbox_.last() - after));
  const bool checkpoint_due = VersionOf(outbox_.checkpoint()) > delivered_;
  if (sending_ || retry_.pending() || (after == outbox_.last() && !checkpoint_due)) return;
  absl::StatusOr<std::vector<v1::Event>> events = outbox_.Read(after, kEventsPerAppend);
  if (!events.ok()) return OnSent(events.status(), after, {});
  v1::AppendEventsRequest request;
  for (v1::Event& event : *events) *request.add_events() = std::move(event);
  const int64_t last = after + request.events_size();
  if (checkpoint_due && last == outbox_.last())
    *request.mutable_checkpoint() = outbox_.checkpoint();
  sending_ = true;
  store_.Call<v1::AppendEventsResponse>(
      request, absl::Seconds(10),
      [this, last, version = VersionOf(request.checkpoint())](const auto& response) {
        OnSent(response.status(), last, version);
      });
}

void JournalDrain::OnSent(const absl::Status& status, int64_t last, Version version) {
  sending_ = false;
  status_ = status;
  if (status.ok()) {
    outbox_.MarkDelivered(last);
    delivered_ = std::max(delivered_, version);
  }
  backlog_.Set(static_cast<double>(outbox_.last() - outbox_.delivered()));
  const bool behind = outbox_.last() - last >= kEventsPerAppend;
  const absl::Duration rest = behind ? absl::ZeroDuration() : kRestBetweenAppends;
  retry_ = store_.loop().After(status.ok() ? rest : absl::Milliseconds(500), [this] { Drain(); });
  attempted.Emit();
}

}  // namespace pentone::manager
