#include "server/outbox.h"

#include <sqlite3.h>

#include <algorithm>
#include <stdexcept>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "runtime/metrics.h"
#include "runtime/names.h"

namespace pentone::manager {
namespace {

constexpr size_t kEpochsKept = 100;
constexpr int kFormatVersion = 1;

// One SQL statement. Failures throw, and Outbox turns them into a status.
class Statement {
 public:
  template <class... Values>
  Statement(sqlite3* db, const char* sql, const Values&... values) : db_(db) {
    sqlite3_stmt* statement = nullptr;
    Check(sqlite3_prepare_v2(db, sql, -1, &statement, nullptr));
    statement_.reset(statement);
    [[maybe_unused]] int index = 0;
    (Bind(++index, values), ...);
  }

  // Returns whether there is a row.
  bool Step() {
    const int result = sqlite3_step(statement_.get());
    if (result != SQLITE_ROW && result != SQLITE_DONE) Check(result);
    return result == SQLITE_ROW;
  }

  int64_t Integer(int column) { return sqlite3_column_int64(statement_.get(), column); }

  std::string Bytes(int column) {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
    return bytes == nullptr ? ""
                            : std::string(bytes, sqlite3_column_bytes(statement_.get(), column));
  }

 private:
  void Bind(int index, int64_t value) { Check(sqlite3_bind_int64(statement_.get(), index, value)); }
  void Bind(int index, const std::string& bytes) {
    Check(sqlite3_bind_blob64(statement_.get(), index, bytes.data(), bytes.size(),
                              SQLITE_TRANSIENT));  // NOLINT(performance-no-int-to-ptr)
  }
  void Check(int result) const {
    if (result != SQLITE_OK) throw std::runtime_error(sqlite3_errmsg(db_));
  }

  sqlite3* db_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_{nullptr, sqlite3_finalize};
};

template <class... Values>
void Execute(sqlite3* db, const char* sql, const Values&... values) {
  Statement(db, sql, values...).Step();
}

std::string GetState(sqlite3* db, const std::string& key) {
  Statement query(db, "SELECT value FROM state WHERE key = CAST(? AS TEXT)", key);
  return query.Step() ? query.Bytes(0) : "";
}

int64_t GetNumber(sqlite3* db, const std::string& key) {
  int64_t number = 0;
  return absl::SimpleAtoi(GetState(db, key), &number) ? number : 0;
}

template <class Value>
void SetState(sqlite3* db, const std::string& key, const Value& value) {
  Execute(db, "INSERT OR REPLACE INTO state VALUES (CAST(? AS TEXT), ?)", key, value);
}

}  // namespace

absl::StatusOr<Outbox> Outbox::Open(const std::string& path, const std::string& zone) {
  sqlite3* db = nullptr;
  const int result = sqlite3_open(path.c_str(), &db);
  Outbox outbox;
  outbox.db_.reset(db, sqlite3_close);
  outbox.path_ = path;
  try {
    if (result != SQLITE_OK) throw std::runtime_error(sqlite3_errstr(result));
    outbox.Load(zone);
  } catch (const std::runtime_error& error) {
    return absl::FailedPreconditionError(absl::StrCat(path, ": ", error.what()));
  }
  return outbox;
}

void Outbox::Load(const std::string& zone) {
  sqlite3* db = db_.get();
  Execute(db, "PRAGMA journal_mode = WAL");
  Execute(db, "PRAGMA synchronous = FULL");
  Execute(db, "BEGIN IMMEDIATE");
  int64_t version = 0;
  if (Statement query(db, "PRAGMA user_version"); query.Step()) version = query.Integer(0);
  if (version > kFormatVersion) throw std::runtime_error("it is from a later release of Pentone");
  if (version == 0) {
    Execute(db, "CREATE TABLE events (number INTEGER PRIMARY KEY, body BLOB NOT NULL)");
    Execute(db, "CREATE TABLE state (key TEXT PRIMARY KEY, value BLOB)");
    Execute(db, "PRAGMA user_version = 1");
    SetState(db, "zone", zone);
    SetState(db, "id", runtime::RandomId());
  }
  if (const std::string owner = GetState(db, "zone"); owner != zone) {
    throw std::runtime_error("it belongs to zone " + owner + ": give each zone its own --state");
  }
  id_ = GetState(db, "id");
  epoch_ = GetNumber(db, "epoch");
  delivered_ = GetNumber(db, "delivered");
  if (!checkpoint_.ParseFromString(GetState(db, "checkpoint")))
    throw std::runtime_error("its calls are damaged");
  checkpoint_.set_tone_cursor(GetState(db, "tone_cursor"));
  if (Statement range(db, "SELECT min(number) - 1, max(number) FROM events"); range.Step()) {
    discarded_ = range.Integer(0);
    last_ = range.Integer(1);
  }
  Execute(db, "COMMIT");
}

bool GrewFrom(const v1::Checkpoint& checkpoint, const v1::Checkpoint& other) {
  if (other.epoch() == checkpoint.epoch()) return other.sequence() <= checkpoint.sequence();
  const auto left_at = checkpoint.lineage().find(other.epoch());
  return left_at != checkpoint.lineage().end() && other.sequence() <= left_at->second;
}

absl::Status Outbox::Commit(const std::vector<v1::Event>& events, const v1::ZoneCalls* calls,
                            const std::string& tone_cursor) {
  if (calls == nullptr) return Store(events, nullptr, tone_cursor);
  v1::Checkpoint next;
  next.set_epoch(epoch_);
  next.set_sequence(checkpoint_.sequence() + 1);
  *next.mutable_calls() = *calls;
  auto& lineage = *next.mutable_lineage() = checkpoint_.lineage();
  if (checkpoint_.epoch() != epoch_) lineage[checkpoint_.epoch()] = checkpoint_.sequence();
  if (lineage.size() > kEpochsKept) {
    const auto epoch_of = [](const auto& entry) { return entry.first; };
    lineage.erase(std::ranges::min_element(lineage, {}, epoch_of));
  }
  return Store(events, &next, tone_cursor);
}

void Outbox::Lead(uint64_t epoch) { epoch_ = epoch; }

absl::Status Outbox::Copy(const std::vector<v1::Event>& events, const v1::Checkpoint* checkpoint) {
  const bool newer = checkpoint != nullptr && VersionOf(*checkpoint) > VersionOf(checkpoint_);
  return Store(events, newer ? checkpoint : nullptr,
               (newer ? *checkpoint : checkpoint_).tone_cursor());
}

absl::Status Outbox::Store(const std::vector<v1::Event>& events, const v1::Checkpoint* checkpoint,
                           const std::string& tone_cursor) {
  sqlite3* db = db_.get();
  int64_t last = last_;
  const int64_t new_last = last_ + std::ssize(events);
  const int64_t discarded =
      std::max({discarded_, std::min(delivered_, new_last - kDeliveredKept), new_last - kMostKept});
  const int64_t delivered = std::max(delivered_, discarded);
  try {
    Execute(db, "BEGIN IMMEDIATE");
    for (const v1::Event& event : events) {
      Execute(db, "INSERT OR REPLACE INTO events VALUES (?, ?)", ++last, event.SerializeAsString());
    }
    Execute(db, "DELETE FROM events WHERE number <= ?", discarded);
    if (checkpoint != nullptr) SetState(db, "checkpoint", checkpoint->SerializeAsString());
    SetState(db, "epoch", static_cast<int64_t>(epoch_));
    SetState(db, "tone_cursor", tone_cursor);
    SetState(db, "delivered", delivered);
    Execute(db, "COMMIT");
  } catch (const std::runtime_error& error) {
    sqlite3_exec(db, "ROLLBACK", nullptr, nullptr, nullptr);
    return absl::UnavailableError(absl::StrCat(path_, ": ", error.what()));
  }
  if (delivered > delivered_) {
    runtime::Counter("pentone_outbox_events_lost_total", "Events that never reached the journal.")
        .Add(static_cast<double>(delivered - delivered_));
  }
  if (checkpoint != nullptr) checkpoint_ = *checkpoint;
  checkpoint_.set_tone_cursor(tone_cursor);
  last_ = last;
  discarded_ = discarded;
  delivered_ = delivered;
  return absl::OkStatus();
}

absl::StatusOr<std::vector<v1::Event>> Outbox::Read(int64_t after, int limit) const {
  std::vector<v1::Event> events;
  try {
    Statement query(db_.get(), "SELECT body FROM events WHERE number > ? ORDER BY number LIMIT ?",
                    after, int64_t{limit});
    while (query.Step()) {
      if (!events.emplace_back().ParseFromString(query.Bytes(0)))
        throw std::runtime_error("an event is damaged");
    }
  } catch (const std::runtime_error& error) {
    return absl::DataLossError(absl::StrCat(path_, ": ", error.what()));
  }
  return events;
}

}  // namespace pentone::manager
