#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>

#include "database.h"
#include "pentone/v1/config_store.pb.h"
#include "pentone/v1/journal.pb.h"
#include "runtime/server.h"

namespace pentone::store {

// Serves WatchSite and WatchEvents. It polls the database, which shows it the writes of other
// config-stores too and needs nothing to survive a failover. The poll is also the health check.
class Watches {
 public:
  // How far the database had come at the last poll.
  struct Head {
    std::string site_version;
    int64_t journal_position = 0;
    // As of `site_version`, without subscribers. Null before the first revision.
    std::shared_ptr<const v1::GetSiteResponse> site;
    std::string tokens_version;
    // Set when `tokens_version` has just changed.
    std::optional<runtime::TokenList> tokens;
  };

  Watches(runtime::EventLoop& loop, runtime::Server& server, Database& database);

  // Looks now, after a write, and not only at the next poll.
  void Poll();

  const Head& head() const { return head_; }
  bool healthy() const { return health_.ok(); }

 private:
  template <class Request, class Response>
  class Watch;
  class SiteWatch;
  class EventWatch;

  void OnPolled(absl::StatusOr<Head> head);
  void SetHealth(const absl::Status& status);

  runtime::EventLoop& loop_;
  runtime::Server& server_;
  Database& database_;
  Head head_;
  absl::Status health_ = absl::UnknownError("not asked yet");
  std::set<runtime::StreamEnd*> watches_;
  bool polling_ = false;
  bool poll_again_ = false;
  runtime::Timer timer_;
};

}  // namespace pentone::store
