#include "zones.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "journal.h"

namespace pentone::store {
namespace {

void NoteMember(Transaction& tx, const v1::AnnounceZoneRequest& request) {
  const v1::ZoneAddress& address = request.address();
  tx.Run(R"sql(
    INSERT INTO zone_members VALUES ($1, $2, $3, $4, clock_timestamp())
    ON CONFLICT (zone, address) DO UPDATE SET instance = $3, audio_relay = $4, seen_time = clock_timestamp())sql",
         address.zone(), address.call_manager(), request.instance(), address.audio_relay());
  tx.Run(R"sql(
    DELETE FROM zone_members WHERE zone = $1 AND address <> $2 AND (
      instance = $3 OR seen_time < now() - interval '1 hour' OR address IN (
        SELECT address FROM zone_members WHERE zone = $1 ORDER BY seen_time DESC OFFSET 8)))sql",
         address.zone(), address.call_manager(), request.instance());
}

}  // namespace

absl::StatusOr<v1::Lease> AnnounceZone(Transaction& tx, const v1::AnnounceZoneRequest& request) {
  const std::string& zone = request.address().zone();
  const std::string& address = request.address().call_manager();
  if (address.find(',') != std::string::npos)
    return absl::InvalidArgumentError("address.call_manager: a call-manager has one address");
  // A config-store that freezes here must not keep the zone from changing its leader.
  tx.Run("SET LOCAL idle_in_transaction_session_timeout = '500ms'");
  tx.Run("INSERT INTO zone_leases (zone) VALUES ($1) ON CONFLICT DO NOTHING", zone);
  const pqxx::row row = tx.Row(
      "SELECT epoch, address, (address = $2 AND instance = $3) OR expire_time < clock_timestamp() "
      "FROM zone_leases WHERE zone = $1 FOR UPDATE",
      zone, address, request.instance());
  NoteMember(tx, request);
  v1::Lease lease;
  lease.set_epoch(row[0].as<int64_t>());
  lease.set_holder(row[1].c_str());
  const bool takes = request.claim() == v1::AnnounceZoneRequest::TAKE && row[2].as<bool>();
  // One that took over while the database was down has a higher epoch than the lease has.
  const bool renews =
      request.claim() == v1::AnnounceZoneRequest::RENEW && request.epoch() >= lease.epoch();
  if (!takes && !renews) return lease;

  lease.set_granted(true);
  lease.set_holder(address);
  lease.set_epoch(std::max(request.epoch(), lease.epoch() + (takes ? 1 : 0)));
  tx.Run(
      "UPDATE zone_leases SET epoch = $2, address = $3, instance = $4, "
      "expire_time = clock_timestamp() + interval '1.5 s' WHERE zone = $1",
      zone, lease.epoch(), address, request.instance());
  if (!takes) return lease;
  for (const pqxx::row& kept : tx.Run("SELECT body FROM zone_checkpoints WHERE zone = $1", zone))
    ParseColumn(kept[0], *lease.mutable_checkpoint());
  return lease;
}

absl::StatusOr<v1::AppendEventsResponse> AppendZoneEvents(Transaction& tx,
                                                          const v1::AppendEventsRequest& request) {
  absl::StatusOr<v1::AppendEventsResponse> response = AppendEvents(tx, request);
  if (!response.ok() || !request.has_checkpoint()) return response;
  const v1::Checkpoint& checkpoint = request.checkpoint();
  tx.Run(R"sql(
    INSERT INTO zone_checkpoints AS kept VALUES ($1, $2, $3, $4)
    ON CONFLICT (zone) DO UPDATE SET epoch = $2, sequence = $3, body = $4
    WHERE (kept.epoch, kept.sequence) < ($2, $3))sql",
         checkpoint.calls().zone(), static_cast<int64_t>(checkpoint.epoch()),
         static_cast<int64_t>(checkpoint.sequence()), Serialized(checkpoint));
  return response;
}

google::protobuf::RepeatedPtrField<v1::ZoneAddress> ReadAddresses(Transaction& tx,
                                                                  const v1::Site& site) {
  std::vector<std::string> zones;
  for (const v1::Zone& zone : site.zones()) zones.push_back(zone.id());
  google::protobuf::RepeatedPtrField<v1::ZoneAddress> addresses;
  for (const pqxx::row& row :
       tx.Run(absl::StrCat(kAddressesQuery, " HAVING zone = ANY($1::text[]) ORDER BY zone"),
              TextArray(zones))) {
    v1::ZoneAddress& address = *addresses.Add();
    address.set_zone(row[0].c_str());
    address.set_call_manager(row[1].c_str());
    address.set_audio_relay(row[2].c_str());
  }
  return addresses;
}

}  // namespace pentone::store
