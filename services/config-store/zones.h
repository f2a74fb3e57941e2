#pragma once

// The zones' call-managers: where they are, which one leads, and what the next leader starts from.

#include "database.h"
#include "pentone/v1/config_store.pb.h"
#include "pentone/v1/journal.pb.h"

namespace pentone::store {

absl::StatusOr<v1::Lease> AnnounceZone(Transaction& tx, const v1::AnnounceZoneRequest& request);

// AppendEvents(), and the checkpoint that comes with them.
absl::StatusOr<v1::AppendEventsResponse> AppendZoneEvents(Transaction& tx,
                                                          const v1::AppendEventsRequest& request);

google::protobuf::RepeatedPtrField<v1::ZoneAddress> ReadAddresses(Transaction& tx,
                                                                  const v1::Site& site);

// A query for every zone's `zone`, `call_manager` and `audio_relay`.
inline constexpr char kAddressesQuery[] = R"sql(
  SELECT zone, string_agg(m.address, ',' ORDER BY m.address) AS call_manager,
         (array_agg(audio_relay ORDER BY m.address = l.address DESC, m.address))[1] AS audio_relay
  FROM zone_members m JOIN zone_leases l USING (zone) GROUP BY zone)sql";

}  // namespace pentone::store
