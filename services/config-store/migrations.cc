#include "migrations.h"

#include "absl/strings/str_cat.h"
#include "runtime/log.h"

namespace pentone::store {
namespace {

// Numbered from 1. One that has been released never changes.
constexpr const char* kMigrations[] = {
    R"sql(
      CREATE TABLE revisions (
        number      bigint PRIMARY KEY,
        etag        text NOT NULL UNIQUE,
        create_time timestamptz NOT NULL DEFAULT clock_timestamp(),
        user_name   text NOT NULL,
        comment     text NOT NULL,
        request_id  text UNIQUE,
        site        bytea NOT NULL  -- pentone.v1.Site, without subscribers
      );

      -- A row belongs to the revisions from `added` up to, but not including, `removed`.
      CREATE TABLE subscribers (
        number   text COLLATE "C" NOT NULL,
        added    bigint NOT NULL,
        removed  bigint,
        name     text NOT NULL,
        mdc_unit text NOT NULL,
        body     bytea NOT NULL,  -- pentone.v1.Subscriber
        PRIMARY KEY (number, added)
      );
      CREATE INDEX ON subscribers (added);
      CREATE INDEX ON subscribers (removed) WHERE removed IS NOT NULL;

      -- What follows from the call-managers that are running. A backup needs none of it.
      CREATE TABLE zone_members (
        zone        text NOT NULL,
        address     text NOT NULL,
        instance    text NOT NULL,
        audio_relay text NOT NULL,
        seen_time   timestamptz NOT NULL,
        PRIMARY KEY (zone, address)
      );
      CREATE TABLE zone_leases (
        zone        text PRIMARY KEY,
        epoch       bigint NOT NULL DEFAULT 0,
        address     text NOT NULL DEFAULT '',
        instance    text NOT NULL DEFAULT '',
        expire_time timestamptz NOT NULL DEFAULT '-infinity'
      );
      CREATE TABLE zone_checkpoints (
        zone     text PRIMARY KEY,
        epoch    bigint NOT NULL,
        sequence bigint NOT NULL,
        body     bytea NOT NULL  -- pentone.v1.Checkpoint
      );

      CREATE TABLE tokens (
        sha256 text PRIMARY KEY,
        body   bytea NOT NULL  -- pentone.v1.Token, without its secret
      );

      CREATE TABLE access_codes (
        box          text PRIMARY KEY,
        salt         text NOT NULL,
        sha256       text NOT NULL,
        failures     integer NOT NULL DEFAULT 0,
        locked_until timestamptz NOT NULL DEFAULT '-infinity'
      );

      CREATE TABLE message_audio (
        id      text COLLATE "C" PRIMARY KEY,
        etag    text NOT NULL,
        frames  integer NOT NULL,
        about   bytea NOT NULL,  -- pentone.v1.MessageAudio, without its packets
        packets bytea NOT NULL   -- pentone.v1.MessageAudio, with nothing else
      );

      CREATE TABLE events (
        position   bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        id         text COLLATE "C" NOT NULL UNIQUE,
        time       timestamptz NOT NULL,
        type       text NOT NULL,
        zone       text NOT NULL,
        channel    text NOT NULL,
        subscriber text NOT NULL,
        desk       text NOT NULL,
        call_id    text NOT NULL,
        code       text NOT NULL,
        body       bytea NOT NULL  -- pentone.v1.Event
      );
      CREATE INDEX ON events (time, position);
      CREATE INDEX ON events (type, time, position);
      CREATE INDEX ON events (zone, time, position);
      CREATE INDEX ON events (channel, time, position) WHERE channel <> '';
      CREATE INDEX ON events (subscriber, time, position) WHERE subscriber <> '';
      -- A desk seldom works in every zone, and a search of another should read no rows.
      CREATE INDEX ON events (desk, time, position, zone) WHERE desk <> '';
      CREATE INDEX ON events (call_id) WHERE call_id <> '';
    )sql",
};

int SchemaVersion(Transaction& tx) {
  if (tx.Row("SELECT to_regclass('migrations')")[0].is_null()) return 0;
  return tx.Row("SELECT coalesce(max(version), 0) FROM migrations")[0].as<int>();
}

}  // namespace

absl::Status Migrate(Transaction& tx) {
  const auto encoding = tx.Row("SHOW server_encoding")[0].as<std::string>();
  if (encoding != "UTF8") {
    return absl::FailedPreconditionError("the database is in " + encoding +
                                         ": create it with ENCODING 'UTF8'");
  }
  const int known = std::size(kMigrations);
  // Every new connection comes here. Were each to take the lock, a config-store that was cut off
  // while it held it would keep all the others from connecting.
  if (SchemaVersion(tx) == known) return absl::OkStatus();
  Take(tx, Lock::kSchema);
  tx.Run(
      "CREATE TABLE IF NOT EXISTS migrations ("
      "  version integer PRIMARY KEY, apply_time timestamptz NOT NULL DEFAULT now())");
  const int applied = SchemaVersion(tx);
  if (applied > known) {
    return absl::FailedPreconditionError(absl::StrCat("the database has schema version ", applied,
                                                      ", and this config-store knows ", known,
                                                      ": upgrade the config-store"));
  }
  for (int version = applied + 1; version <= known; ++version) {
    tx.Run(kMigrations[version - 1]);
    tx.Run("INSERT INTO migrations (version) VALUES ($1)", version);
    runtime::LogInfo("migrating the database", {{"version", absl::StrCat(version)}});
  }
  return absl::OkStatus();
}

}  // namespace pentone::store
