#pragma once

#include <deque>
#include <list>
#include <set>
#include <string>
#include <vector>

#include "connection.h"
#include "runtime/link.h"

namespace pentone::cli {

// Follows the events of every zone at its call-manager, so it works with the centre down. It
// resumes where it was after a break.
class ZoneEvents {
 public:
  // `connection` has discovered the site.
  ZoneEvents(Connection& connection, std::function<void(const v1::Event&)> on_event);

  // Every zone has answered.
  bool up() const;
  // An error that trying again would not mend.
  const absl::Status& failure() const { return failure_; }

 private:
  struct Feed {
    std::string cursor;
    bool complained = false;
    bool started_over = false;
    // The ids of the latest events.
    std::set<std::string> seen;
    std::deque<std::string> order;
    std::optional<runtime::Link<v1::WatchZoneEventsRequest, v1::WatchZoneEventsResponse>> link;
  };

  void Pass(Feed& feed, const v1::Event& event);
  void OnDown(Feed& feed, const std::string& zone, const absl::Status& status);

  std::function<void(const v1::Event&)> on_event_;
  std::list<Feed> feeds_;
  const absl::Time start_ = absl::Now();
  absl::Status failure_;
};

// `pentone watch`
absl::Status Watch(Connection& connection);

struct JournalOptions {
  std::vector<std::string> types;
  std::string zone;
  std::string channel;
  std::string subscriber;
  std::string desk;
  std::string call;
  std::string since;
  std::string until;
  // 0 is all.
  int limit = 50;
  bool follow = false;
};

// Whether the options can be read; the error names the flag.
absl::Status CheckJournalOptions(const JournalOptions& options);

// `pentone journal`
absl::Status ShowJournal(Connection& connection, const JournalOptions& options);

}  // namespace pentone::cli
