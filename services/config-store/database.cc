#include "database.h"

#include <fcntl.h>
#include <sys/socket.h>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "migrations.h"
#include "runtime/status.h"

namespace pentone::store {
namespace {

constexpr int kOrdinarySessions = 4;
constexpr int kQuickSessions = 2;
constexpr size_t kMaxWaitingQueries = 2000;
constexpr size_t kMaxWaitingQuick = 1000;
// How long work may wait for its turn.
constexpr std::chrono::seconds kOrdinaryPatience{60};
constexpr std::chrono::seconds kQuickPatience{1};

absl::Status DatabaseError(const std::exception& error) {
  const std::string text = error.what();
  return absl::UnavailableError("PostgreSQL: " + text.substr(0, text.find('\n')));
}

absl::Status Prepare(pqxx::connection& connection) {
  Transaction tx(connection);
  tx.Run(
      "SET client_encoding = 'UTF8'; SET client_min_messages = error;"
      "SET default_transaction_isolation = 'read committed'");
  // A config-store that freezes or is cut off must not hold the others up for long, nor use up the
  // server's connections. PostgreSQL 13 lacks the last setting.
  tx.Run(R"sql(
    SELECT set_config(name, wanted.setting, false) FROM pg_settings JOIN (VALUES
      ('idle_in_transaction_session_timeout', '30s'),
      ('tcp_keepalives_idle', '10'), ('tcp_keepalives_interval', '5'), ('tcp_keepalives_count', '3'),
      ('tcp_user_timeout', '25s'),
      ('client_connection_check_interval', '1s')) AS wanted (name, setting) USING (name))sql");
  PENTONE_RETURN_IF_ERROR(Migrate(tx));
  tx.Run("SET statement_timeout = '60s'");
  tx.Commit();
  return absl::OkStatus();
}

}  // namespace

Database::Database(runtime::EventLoop& loop, std::string connection)
    : connection_string_(std::move(connection)),
      sessions_(kOrdinarySessions + kQuickSessions),
      ordinary_(loop, kOrdinarySessions, kMaxWaitingQueries),
      quick_(loop, kQuickSessions, kMaxWaitingQuick) {}

void Database::Submit(Lane lane, Work work, const std::function<void(const absl::Status&)>& done) {
  const int first = lane == Lane::kQuick ? kOrdinarySessions : 0;
  const absl::Status behind = absl::UnavailableError("PostgreSQL is not keeping up; try again");
  const auto stale_at = std::chrono::steady_clock::now() +
                        (lane == Lane::kQuick ? kQuickPatience : kOrdinaryPatience);
  const auto job = [=, this, work = std::move(work)](int worker) {
    // Its caller has given up, and a lease must not be taken for one that no longer wants it.
    const bool stale = std::chrono::steady_clock::now() > stale_at;
    return [done, status = stale ? behind : Execute(sessions_[first + worker], work)] {
      done(status);
    };
  };
  if (!(lane == Lane::kQuick ? quick_ : ordinary_).Submit(job)) done(behind);
}

absl::Status Database::Execute(Session& session, const Work& work) {
  const bool fresh = session.connection == nullptr;
  try {
    if (fresh) {
      Replace(session, std::make_unique<pqxx::connection>(connection_string_));
      const absl::Status prepared = Prepare(*session.connection);
      if (!prepared.ok()) Replace(session, nullptr);
      PENTONE_RETURN_IF_ERROR(prepared);
    }
    Transaction tx(*session.connection);
    PENTONE_RETURN_IF_ERROR(work(tx));
    tx.Commit();
    return absl::OkStatus();
  } catch (const pqxx::in_doubt_error& error) {
    Replace(session, nullptr);
    return DatabaseError(error);
  } catch (const std::exception& error) {
    Replace(session, nullptr);
    // An idle connection only finds out now that the server has restarted.
    return fresh ? DatabaseError(error) : Execute(session, work);
  }
}

void Database::Replace(Session& session, std::unique_ptr<pqxx::connection> connection) {
  session.connection = std::move(connection);
  const std::lock_guard lock(sockets_);
  session.socket = runtime::Descriptor(
      session.connection ? fcntl(session.connection->sock(), F_DUPFD_CLOEXEC, 0) : -1);
}

void Database::Disconnect() {
  const std::lock_guard lock(sockets_);
  for (const Session& session : sessions_) {
    if (session.socket.valid()) shutdown(session.socket.get(), SHUT_RDWR);
  }
}

void Take(Transaction& tx, Lock lock) {
  constexpr int kPentone = 0x50656E74;
  tx.Run("SELECT pg_advisory_xact_lock($1, $2)", kPentone, static_cast<int>(lock));
}

std::string WithPassword(const std::string& connection, const std::string& password) {
  if (!connection.starts_with("postgres://") && !connection.starts_with("postgresql://"))
    return absl::StrCat(connection, " password='",
                        absl::StrReplaceAll(password, {{"\\", "\\\\"}, {"'", "\\'"}}), "'");
  std::string url =
      connection + (connection.find('?') == std::string::npos ? "?" : "&") + "password=";
  for (const unsigned char byte : password)
    absl::StrAppend(&url, "%", absl::Hex(byte, absl::kZeroPad2));
  return url;
}

std::string TextArray(const std::vector<std::string>& items) {
  const auto quote = [](std::string* out, const std::string& item) {
    absl::StrAppend(out, "\"",
                    absl::StrReplaceAll(item, {{"\\", "\\\\"}, {"\"", "\\\""}, {{"\0", 1}, ""}}),
                    "\"");
  };
  return absl::StrCat("{", absl::StrJoin(items, ",", quote), "}");
}

}  // namespace pentone::store
