#include "journal.h"

#include <array>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "runtime/field_limits.h"
#include "runtime/proto_time.h"
#include "runtime/status.h"

namespace pentone::store {
namespace {

constexpr int kEventsPerMessage = 500;
constexpr int kMaxPeriods = 1000;
constexpr int kMaxCounts = 100'000;
constexpr size_t kMaxEventBytes = 8192;
constexpr size_t kMaxColumnBytes = 400;

std::string SqlTime(absl::Time time) {
  return absl::FormatTime("%E4Y-%m-%d %H:%M:%E6S+00", time, absl::UTCTimeZone());
}

std::string Conditions(Transaction& tx, const v1::EventFilter& filter) {
  std::string sql = "true";
  if (!filter.types().empty()) {
    const auto name = [&](std::string* out, int type) {
      *out += tx.Quote(v1::Event::Type_Name(type));
    };
    absl::StrAppend(&sql, " AND type IN (", absl::StrJoin(filter.types(), ",", name), ")");
  }
  for (const auto& [column, value] :
       {std::pair("zone", filter.zone()), std::pair("channel", filter.channel()),
        std::pair("subscriber", filter.subscriber()), std::pair("desk", filter.desk()),
        std::pair("call_id", filter.call_id())}) {
    if (!value.empty()) absl::StrAppend(&sql, " AND ", column, " = ", tx.Quote(value));
  }
  if (filter.has_start_time()) {
    absl::StrAppend(&sql,
                    " AND time >= ", tx.Quote(SqlTime(runtime::FromProto(filter.start_time()))));
  }
  if (filter.has_end_time()) {
    absl::StrAppend(&sql, " AND time < ", tx.Quote(SqlTime(runtime::FromProto(filter.end_time()))));
  }
  return sql;
}

// A page token is the time, in microseconds, and the position of the last event given.
absl::StatusOr<std::string> AfterToken(Transaction& tx, const v1::ListEventsRequest& request) {
  if (request.page_token().empty()) return "true";
  const std::pair<std::string, std::string> parts = absl::StrSplit(request.page_token(), '.');
  int64_t micros = 0;
  int64_t position = 0;
  if (!absl::SimpleAtoi(parts.first, &micros) || !absl::SimpleAtoi(parts.second, &position) ||
      absl::FromUnixMicros(micros) < absl::UniversalEpoch()) {
    return absl::InvalidArgumentError("page_token: it is not from an earlier page");
  }
  return absl::StrCat("(time, position) ", request.oldest_first() ? ">" : "<", " (",
                      tx.Quote(SqlTime(absl::FromUnixMicros(micros))), ", ", position, ")");
}

}  // namespace

absl::StatusOr<v1::AppendEventsResponse> AppendEvents(Transaction& tx,
                                                      const v1::AppendEventsRequest& request) {
  std::array<std::vector<std::string>, 10> columns;
  for (int i = 0; i < request.events_size(); ++i) {
    const v1::Event& event = request.events(i);
    const std::array<std::string, columns.size()> row = {
        event.id(),
        SqlTime(runtime::FromProto(event.time())),
        v1::Event::Type_Name(event.type()),
        event.zone(),
        event.channel(),
        event.subscriber(),
        event.desk(),
        event.call_id(),
        event.code(),
        absl::BytesToHexString(event.SerializeAsString())};
    const bool fits = event.ByteSizeLong() <= kMaxEventBytes &&
                      std::all_of(row.begin(), row.end() - 1,
                                  [](const auto& text) { return text.size() <= kMaxColumnBytes; });
    if (event.id().empty() || !event.has_time() || !fits) {
      return absl::InvalidArgumentError(
          absl::StrCat("events[", i, "]: needs an id and a time, and may take ", kMaxEventBytes,
                       " bytes, with ", kMaxColumnBytes, " for each id and code"));
    }
    for (size_t c = 0; c < row.size(); ++c) columns[c].push_back(row[c]);
  }
  // With one writer at a time, positions become visible in order, and a watcher skips none.
  Take(tx, Lock::kJournal);
  // A config-store that freezes here would hold up the journal for all.
  tx.Run("SET LOCAL idle_in_transaction_session_timeout = '2s'");
  const auto insert = [&](const auto&... column) {
    return tx.Run(R"sql(
      INSERT INTO events (id, time, type, zone, channel, subscriber, desk, call_id, code, body)
      SELECT id, time, type, zone, channel, subscriber, desk, call_id, code, decode(body, 'hex')
      FROM unnest($1::text[], $2::timestamptz[], $3::text[], $4::text[], $5::text[], $6::text[],
                  $7::text[], $8::text[], $9::text[], $10::text[]) WITH ORDINALITY
        AS given (id, time, type, zone, channel, subscriber, desk, call_id, code, body, place)
      ORDER BY place
      ON CONFLICT (id) DO NOTHING)sql",
                  TextArray(column)...);
  };
  v1::AppendEventsResponse response;
  response.set_appended(static_cast<int>(std::apply(insert, columns).affected_rows()));
  return response;
}

absl::StatusOr<v1::ListEventsResponse> ListEvents(Transaction& tx,
                                                  const v1::ListEventsRequest& request) {
  const absl::StatusOr<std::string> after = AfterToken(tx, request);
  if (!after.ok()) return after.status();
  const int size = runtime::PageSize(request.page_size());
  const int64_t last = LastPosition(tx);
  const char* order = request.oldest_first() ? "time, position" : "time DESC, position DESC";
  const pqxx::result rows = tx.Run(absl::StrCat(
      "SELECT position, body FROM events WHERE position <= ", last, " AND ", *after, " AND ",
      Conditions(tx, request.filter()), " ORDER BY ", order, " LIMIT ", size + 1));
  v1::ListEventsResponse response;
  response.set_cursor(absl::StrCat(last));
  const int count = std::min(size, static_cast<int>(rows.size()));
  for (int i = 0; i < count; ++i) ParseColumn(rows[i][1], *response.add_events());
  if (static_cast<int>(rows.size()) > size) {
    const absl::Time time = runtime::FromProto(response.events(size - 1).time());
    response.set_next_page_token(
        absl::StrCat(absl::ToUnixMicros(time), ".", rows[size - 1][0].c_str()));
  }
  return response;
}

absl::StatusOr<v1::CountEventsResponse> CountEvents(Transaction& tx,
                                                    const v1::CountEventsRequest& request) {
  const v1::EventFilter& filter = request.filter();
  const absl::Time start = runtime::FromProto(filter.start_time());
  const absl::Duration period =
      request.has_period() ? runtime::FromProto(request.period()) : absl::Hours(1);
  if (!filter.has_start_time() || !filter.has_end_time() ||
      runtime::FromProto(filter.end_time()) > start + kMaxPeriods * period) {
    return absl::InvalidArgumentError(absl::StrCat(
        "filter: needs a start_time and an end_time, at most ", kMaxPeriods, " periods apart"));
  }
  const pqxx::result rows =
      tx.Run(absl::StrCat("SELECT div(extract(epoch FROM time - ", tx.Quote(SqlTime(start)),
                          "::timestamptz) * 1000000, ", absl::ToInt64Microseconds(period),
                          "), channel, count(*) FROM events WHERE ", Conditions(tx, filter),
                          " GROUP BY 1, 2 ORDER BY 1, 2 LIMIT ", kMaxCounts + 1));
  if (rows.size() > kMaxCounts) {
    return absl::ResourceExhaustedError(
        absl::StrCat("there are more than ", kMaxCounts, " counts: ask for a shorter time"));
  }
  v1::CountEventsResponse response;
  for (const pqxx::row& row : rows) {
    v1::CountEventsResponse::Count& count = *response.add_counts();
    *count.mutable_start_time() = runtime::ToProto(start + row[0].as<int64_t>() * period);
    count.set_channel(row[1].c_str());
    count.set_events(row[2].as<int64_t>());
  }
  return response;
}

int64_t LastPosition(Transaction& tx) {
  return tx.Row("SELECT coalesce(max(position), 0) FROM events")[0].as<int64_t>();
}

absl::StatusOr<v1::WatchEventsResponse> EventsAfter(Transaction& tx,
                                                    const v1::WatchEventsRequest& request) {
  const int64_t last = LastPosition(tx);
  int64_t cursor = last;
  if (!request.cursor().empty() && (!absl::SimpleAtoi(request.cursor(), &cursor) || cursor < 0)) {
    return absl::InvalidArgumentError("cursor: it is not from an earlier response");
  }
  if (cursor > last) return absl::OutOfRangeError("cursor: it is beyond the end of the journal");
  const pqxx::result rows = tx.Run(absl::StrCat(
      "SELECT position, body FROM events WHERE position > ", cursor, " AND position <= ", last,
      " AND ", Conditions(tx, request.filter()), " ORDER BY position LIMIT ", kEventsPerMessage));
  v1::WatchEventsResponse response;
  for (const pqxx::row& row : rows) ParseColumn(row[1], *response.add_events());
  const bool more = rows.size() == kEventsPerMessage;
  response.set_cursor(more ? rows.back()[0].c_str() : absl::StrCat(last));
  return response;
}

}  // namespace pentone::store
