#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/files.h"
#include "runtime/workers.h"
#include "transaction.h"

namespace pentone::store {

// PostgreSQL, used from the event loop without blocking it. Connects, migrates and reconnects as
// needed.
class Database {
 public:
  // Polls and leases have connections of their own, so that no long query holds them up.
  enum class Lane { kOrdinary, kQuick };

  // `connection` is a libpq connection string or URL.
  Database(runtime::EventLoop& loop, std::string connection);

  // Runs `work` in a transaction on another thread, and commits if it succeeds. `work` may run
  // again after a rollback. `done` runs on the loop.
  template <class Result>
  void Run(std::function<absl::StatusOr<Result>(Transaction&)> work,
           std::function<void(absl::StatusOr<Result>)> done, Lane lane = Lane::kOrdinary) {
    const auto result = std::make_shared<absl::StatusOr<Result>>();
    Submit(
        lane, [work, result](Transaction& tx) { return (*result = work(tx)).status(); },
        [done, result](const absl::Status& status) {
          if (!status.ok()) return done(status);
          done(std::move(*result));
        });
  }

  // Breaks every connection, so that work that waits for a server that has hung fails, and the next
  // looks for the server that has taken its place.
  void Disconnect();

 private:
  using Work = std::function<absl::Status(Transaction&)>;
  // Each belongs to one worker.
  struct Session {
    std::unique_ptr<pqxx::connection> connection;
    // A duplicate of its socket, which stays valid when libpq closes its own.
    runtime::Descriptor socket;  // Guarded by sockets_.
  };

  void Submit(Lane lane, Work work, const std::function<void(const absl::Status&)>& done);
  absl::Status Execute(Session& session, const Work& work);
  void Replace(Session& session, std::unique_ptr<pqxx::connection> connection);

  const std::string connection_string_;
  std::mutex sockets_;
  std::vector<Session> sessions_;
  runtime::Workers ordinary_;
  runtime::Workers quick_;
};

// What a transaction holds until it ends, to order itself against those of every config-store.
// They are taken in this order.
enum class Lock { kSchema = 1, kSite, kJournal };
void Take(Transaction& tx, Lock lock);

// A libpq connection string or URL, with this password.
std::string WithPassword(const std::string& connection, const std::string& password);

// A text[] parameter.
std::string TextArray(const std::vector<std::string>& items);

}  // namespace pentone::store
