#include "event_commands.h"

#include <algorithm>
#include <iostream>

#include "output.h"
#include "pentone/v1/journal.pb.h"
#include "runtime/field_limits.h"
#include "runtime/names.h"
#include "runtime/proto_time.h"

namespace pentone::cli {
namespace {

absl::StatusOr<absl::Time> ParseMoment(const std::string& flag, const std::string& text) {
  absl::Duration ago;
  if (absl::ParseDuration(text, &ago) && ago < absl::InfiniteDuration()) return absl::Now() - ago;
  absl::Time time;
  for (const char* format :
       {absl::RFC3339_full, "%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%Y-%m-%d"}) {
    if (absl::ParseTime(format, text, absl::LocalTimeZone(), &time, nullptr)) return time;
  }
  return absl::InvalidArgumentError(
      flag + ": " + runtime::Quote(text) +
      " is not a time ago, such as 2h, or a date, such as \"2026-03-01 14:00\"");
}

absl::StatusOr<v1::EventFilter> FilterOf(const JournalOptions& options) {
  v1::EventFilter filter;
  for (const std::string& name : options.types) {
    const auto type = runtime::ParseEnum<v1::Event::Type>(name);
    if (!type.ok()) return runtime::Within("--type", type.status());
    filter.add_types(*type);
  }
  filter.set_zone(options.zone);
  filter.set_channel(options.channel);
  filter.set_subscriber(options.subscriber);
  filter.set_desk(options.desk);
  filter.set_call_id(options.call);
  if (!options.since.empty()) {
    const auto time = ParseMoment("--since", options.since);
    if (!time.ok()) return time.status();
    *filter.mutable_start_time() = runtime::ToProto(*time);
  }
  if (!options.until.empty()) {
    const auto time = ParseMoment("--until", options.until);
    if (!time.ok()) return time.status();
    *filter.mutable_end_time() = runtime::ToProto(*time);
  }
  return filter;
}

// Prints the newest `limit` events, oldest first. Returns the cursor for what comes after.
absl::StatusOr<std::string> PrintPast(Connection& connection, const v1::EventFilter& filter,
                                      int limit) {
  v1::ListEventsRequest request;
  *request.mutable_filter() = filter;
  request.set_oldest_first(limit == 0);
  std::vector<v1::Event> newest;
  std::string cursor;
  do {
    request.set_page_size(limit == 0 ? 1000 : limit - static_cast<int>(newest.size()));
    const auto page = connection.store().Await<v1::ListEventsResponse>(request, absl::Seconds(60));
    if (!page.ok()) return page.status();
    for (const v1::Event& event : page->events()) {
      limit == 0 ? PrintEvent(event, connection.json()) : newest.push_back(event);
    }
    if (cursor.empty() && page->events().empty()) std::cerr << "no stored event matches\n";
    if (cursor.empty() || limit == 0) cursor = page->cursor();
    request.set_page_token(page->next_page_token());
  } while (!request.page_token().empty() && (limit == 0 || std::ssize(newest) < limit));
  std::ranges::reverse(newest);
  for (const v1::Event& event : newest) PrintEvent(event, connection.json());
  return cursor;
}

}  // namespace

ZoneEvents::ZoneEvents(Connection& connection, std::function<void(const v1::Event&)> on_event)
    : on_event_(std::move(on_event)) {
  for (const v1::Zone& zone : connection.site().zones()) {
    const absl::StatusOr<runtime::Peer*> peer = connection.ManagerOf(zone.id());
    if (Report(peer.status()) != 0) continue;
    Feed& feed = feeds_.emplace_back();
    feed.link.emplace(
        **peer, zone.id(),
        decltype(feed.link)::value_type::Callbacks{
            .hello =
                [&feed](v1::WatchZoneEventsRequest& request) { request.set_cursor(feed.cursor); },
            .message =
                [this, &feed](const v1::WatchZoneEventsResponse& response) {
                  feed.cursor = response.cursor();
                  feed.complained = false;
                  for (const v1::Event& event : response.events()) Pass(feed, event);
                },
            .down = [this, &feed,
                     id = zone.id()](const absl::Status& status) { OnDown(feed, id, status); }});
  }
}

bool ZoneEvents::up() const {
  return std::ranges::all_of(feeds_, [](const Feed& feed) { return feed.link->up(); });
}

// After a change of leader the feed starts over, with all that the new one has kept.
void ZoneEvents::Pass(Feed& feed, const v1::Event& event) {
  constexpr size_t kIdsKept = 20'000;
  if (feed.started_over && runtime::FromProto(event.time()) < start_) return;
  if (!feed.seen.insert(event.id()).second) return;
  feed.order.push_back(event.id());
  if (feed.order.size() > kIdsKept) {
    feed.seen.erase(feed.order.front());
    feed.order.pop_front();
  }
  on_event_(event);
}

void ZoneEvents::OnDown(Feed& feed, const std::string& zone, const absl::Status& status) {
  if (absl::IsOutOfRange(status)) {
    feed.cursor = "0";
    feed.started_over = true;
  } else if (!IsTransient(status)) {
    return failure_.Update(status);
  }
  if (!std::exchange(feed.complained, true))
    Report(runtime::Within("zone " + zone + ", reconnecting", status));
}

absl::Status Watch(Connection& connection) {
  PENTONE_RETURN_IF_ERROR(connection.Discover(Connection::Needs::kSiteOnly));
  connection.loop().CatchStopSignals();
  const ZoneEvents events(
      connection, [&](const v1::Event& event) { PrintLiveEvent(event, connection.json()); });
  RunFor(connection.loop(), absl::InfiniteDuration(), [&] { return !events.failure().ok(); });
  return events.failure();
}

absl::Status CheckJournalOptions(const JournalOptions& options) {
  return FilterOf(options).status();
}

absl::Status ShowJournal(Connection& connection, const JournalOptions& options) {
  const absl::StatusOr<v1::EventFilter> filter = FilterOf(options);
  if (!filter.ok()) return filter.status();
  absl::StatusOr<std::string> cursor = PrintPast(connection, *filter, options.limit);
  if (!cursor.ok() || !options.follow) return cursor.status();

  connection.loop().CatchStopSignals();
  absl::Status failure;
  const runtime::Link<v1::WatchEventsRequest, v1::WatchEventsResponse> link(
      connection.store(), "config-store",
      {.hello =
           [&](v1::WatchEventsRequest& request) {
             *request.mutable_filter() = *filter;
             request.set_cursor(*cursor);
           },
       .message =
           [&](const v1::WatchEventsResponse& response) {
             cursor = response.cursor();
             for (const v1::Event& event : response.events()) PrintEvent(event, connection.json());
           },
       .down =
           [&](const absl::Status& status) {
             if (!IsTransient(status)) failure = status;
           }});
  RunFor(connection.loop(), absl::InfiniteDuration(), [&] { return !failure.ok(); });
  return failure;
}

}  // namespace pentone::cli
