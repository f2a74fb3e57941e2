#pragma once

// Holds a request to the zones that its caller's token is for.

#include "pentone/v1/config_store.pb.h"
#include "pentone/v1/journal.pb.h"
#include "runtime/auth.h"
#include "runtime/status.h"

namespace pentone::store {

// The site and its directory are the same for all.
template <class Request>
absl::Status Confine(const runtime::Caller& caller, Request& request) {
  if (caller.zones.empty()) return absl::OkStatus();
  if constexpr (requires { request.mutable_filter(); }) {
    v1::EventFilter& filter = *request.mutable_filter();
    if (filter.zone().empty() && caller.zones.size() == 1) filter.set_zone(*caller.zones.begin());
    if (filter.zone().empty())
      return absl::PermissionDeniedError(caller.name +
                                         " may read only some zones: name one in the filter");
    return caller.MayUse(filter.zone());
  }
  if constexpr (std::is_same_v<Request, v1::AnnounceZoneRequest>)
    return caller.MayUse(request.address().zone());
  if constexpr (std::is_same_v<Request, v1::AppendEventsRequest>) {
    for (const v1::Event& event : request.events())
      PENTONE_RETURN_IF_ERROR(caller.MayUse(event.zone()));
    if (request.has_checkpoint()) return caller.MayUse(request.checkpoint().calls().zone());
  }
  return absl::OkStatus();
}

}  // namespace pentone::store
