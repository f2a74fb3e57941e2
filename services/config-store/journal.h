#pragma once

// The journal's table.

#include <cstdint>

#include "database.h"
#include "pentone/v1/journal.pb.h"

namespace pentone::store {

absl::StatusOr<v1::AppendEventsResponse> AppendEvents(Transaction& tx,
                                                      const v1::AppendEventsRequest& request);

absl::StatusOr<v1::ListEventsResponse> ListEvents(Transaction& tx,
                                                  const v1::ListEventsRequest& request);

absl::StatusOr<v1::CountEventsResponse> CountEvents(Transaction& tx,
                                                    const v1::CountEventsRequest& request);

// The position of the event that arrived last; 0 in an empty journal.
int64_t LastPosition(Transaction& tx);

// The next events after the request's cursor, and the cursor after them.
absl::StatusOr<v1::WatchEventsResponse> EventsAfter(Transaction& tx,
                                                    const v1::WatchEventsRequest& request);

}  // namespace pentone::store
