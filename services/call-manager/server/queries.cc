#include "server/queries.h"

#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "runtime/field_limits.h"
#include "server/desk_access.h"

namespace pentone::manager {
namespace {

constexpr int kEventsPerMessage = 500;

// Sends a state at first, and again whenever it has changed and the reader is ready.
template <class Request, class State>
class StateWatch final : public runtime::Stream<Request, State> {
 public:
  StateWatch(Signal<>& changes, std::function<absl::StatusOr<State>(const Request&)> read)
      : read_(std::move(read)), changes_(changes.Subscribe([this] { Invalidate(); })) {}

  void OnMessage(const Request& request) override {
    request_ = request;
    Invalidate();
  }

  void OnWritable() override {
    if (!request_ || !std::exchange(stale_, false)) return;
    absl::StatusOr<State> state = read_(*request_);
    if (!state.ok()) return this->Finish(state.status());
    std::string bytes = state->SerializeAsString();
    if (std::exchange(sent_, bytes) != bytes) this->Outgoing() = *std::move(state);
  }

 private:
  void Invalidate() {
    stale_ = true;
    this->Wake();
  }

  std::function<absl::StatusOr<State>(const Request&)> read_;
  std::optional<Request> request_;
  bool stale_ = false;
  std::optional<std::string> sent_;
  Subscription changes_;
};

// Reads the outbox at the reader's own pace. A cursor is the outbox's id and an event's number.
class ZoneEventWatch final
    : public runtime::Stream<v1::WatchZoneEventsRequest, v1::WatchZoneEventsResponse> {
 public:
  explicit ZoneEventWatch(RunningZone& zone)
      : outbox_(zone.outbox()), stored_(zone.events_stored.Subscribe([this] { Wake(); })) {}

  void OnMessage(const v1::WatchZoneEventsRequest& request) override {
    absl::string_view cursor = request.cursor();
    int64_t after = cursor.empty() ? outbox_.last() : outbox_.discarded();
    if (!cursor.empty() && cursor != "0" &&
        (!absl::ConsumePrefix(&cursor, outbox_.id() + ".") || !absl::SimpleAtoi(cursor, &after) ||
         after > outbox_.last())) {
      return Finish(absl::OutOfRangeError("cursor: it is not from this zone's outbox"));
    }
    after_ = after;
    Wake();
  }

  void OnWritable() override {
    if (!after_ || (std::exchange(greeted_, true) && *after_ == outbox_.last())) return;
    if (*after_ < outbox_.discarded()) {
      return Finish(
          absl::OutOfRangeError("cursor: the zone no longer has those events; the journal does"));
    }
    absl::StatusOr<std::vector<v1::Event>> events = outbox_.Read(*after_, kEventsPerMessage);
    if (!events.ok()) return Finish(events.status());
    v1::WatchZoneEventsResponse& response = Outgoing();
    for (v1::Event& event : *events) *response.add_events() = std::move(event);
    *after_ += response.events_size();
    response.set_cursor(absl::StrCat(outbox_.id(), ".", *after_));
  }

 private:
  const Outbox& outbox_;
  std::optional<int64_t> after_;
  bool greeted_ = false;
  Subscription stored_;
};

absl::StatusOr<v1::Call> GetCall(const RunningZone& zone, const runtime::Caller& caller,
                                 const v1::GetCallRequest& request) {
  const auto& calls = zone.site_calls().Calls();
  const auto found = calls.find(request.id());
  if (found != calls.end()) {
    PENTONE_RETURN_IF_ERROR(caller.MayUse(found->second->zone()));
    return *found->second;
  }
  return absl::NotFoundError("there is no call " + runtime::Quote(request.id()) +
                             "; the journal has those that ended long ago");
}

// Adds a page of the items that fit to `list`, and returns the token of the next page.
template <class Item, class Request, class Fits>
std::string AddPage(const std::map<std::string, const Item*>& items, const Request& request,
                    Fits fits, google::protobuf::RepeatedPtrField<Item>& list) {
  std::string last;
  for (const auto& [key, item] : items) {
    if (key <= request.page_token() || !fits(*item)) continue;
    if (list.size() == runtime::PageSize(request.page_size())) return last;
    *list.Add() = *item;
    last = key;
  }
  return "";
}

v1::ListCallsResponse ListCalls(const RunningZone& zone, const runtime::Caller& caller,
                                const v1::ListCallsRequest& request) {
  const auto fits = [&](const v1::Call& call) {
    return call.state() != v1::Call::ENDED && caller.MayUse(call.zone()).ok();
  };
  v1::ListCallsResponse response;
  response.set_next_page_token(
      AddPage(zone.site_calls().Calls(), request, fits, *response.mutable_calls()));
  return response;
}

bool MayUseChannel(const RunningZone& zone, const runtime::Caller& caller, const std::string& id) {
  const v1::Channel* channel = zone.config().FindChannel(id);
  return channel != nullptr && caller.MayUse(channel->zone()).ok();
}

v1::ListPhoneCallsResponse ListPhoneCalls(const RunningZone& zone, const runtime::Caller& caller,
                                          const v1::ListPhoneCallsRequest& request) {
  const SiteCalls& all = zone.site_calls();
  const auto fits = [&](const v1::PhoneCall& call) {
    return call.state() != v1::PhoneCall::ENDED && caller.MayUse(call.zone()).ok();
  };
  v1::ListPhoneCallsResponse response;
  response.set_next_page_token(AddPage(all.All(&v1::ZoneCalls::phone_calls, &v1::PhoneCall::id),
                                       request, fits, *response.mutable_phone_calls()));
  for (const auto& [id, state] :
       all.All(&v1::ZoneCalls::phone_patches, &v1::PhonePatchState::phone_patch)) {
    const v1::PhonePatch* patch = site::FindById(zone.config().site().phone_patches(), id);
    if (patch != nullptr && MayUseChannel(zone, caller, patch->lines(0)))
      *response.add_phone_patches() = *state;
  }
  return response;
}

absl::StatusOr<v1::Alarm> GetAlarm(const RunningZone& zone, const runtime::Caller& caller,
                                   const v1::GetAlarmRequest& request) {
  const auto alarms = zone.site_calls().All(&v1::ZoneCalls::alarms, &v1::Alarm::id);
  const auto found = alarms.find(request.id());
  if (found == alarms.end()) {
    return absl::NotFoundError("there is no alarm " + runtime::Quote(request.id()) +
                               "; the journal has those that were closed long ago");
  }
  PENTONE_RETURN_IF_ERROR(caller.MayUse(found->second->zone()));
  return *found->second;
}

v1::ListAlarmsResponse ListAlarms(const RunningZone& zone, const runtime::Caller& caller,
                                  const v1::ListAlarmsRequest& request) {
  const auto fits = [&](const v1::Alarm& alarm) {
    return (request.with_closed() || alarm.state() != v1::Alarm::CLOSED) &&
           caller.MayUse(alarm.zone()).ok();
  };
  v1::ListAlarmsResponse response;
  response.set_next_page_token(
      AddPage(zone.site_calls().All(&v1::ZoneCalls::alarms, &v1::Alarm::id), request, fits,
              *response.mutable_alarms()));
  return response;
}

v1::ListWorkersResponse ListWorkers(const RunningZone& zone, const runtime::Caller& caller,
                                    const v1::ListWorkersRequest& request) {
  const auto fits = [&](const v1::Worker& worker) {
    return MayUseChannel(zone, caller, worker.channel());
  };
  v1::ListWorkersResponse response;
  response.set_next_page_token(
      AddPage(zone.site_calls().All(&v1::ZoneCalls::workers, &v1::Worker::number), request, fits,
              *response.mutable_workers()));
  return response;
}

v1::ListPointsResponse ListPoints(const RunningZone& zone, const runtime::Caller& caller,
                                  const v1::ListPointsRequest& request) {
  v1::ListPointsResponse response;
  auto points = zone.site_calls().Points();
  std::erase_if(points, [&](const auto& point) {
    return !caller.MayUse(zone.config().FindPoint(point.first)->zone()).ok();
  });
  auto next = points.upper_bound(request.page_token());
  while (next != points.end() && response.points_size() < runtime::PageSize(request.page_size()))
    *response.add_points() = (next++)->second;
  if (next != points.end()) response.set_next_page_token(std::prev(next)->first);
  return response;
}

v1::ListLinksResponse ListLinks(const RunningZone& zone, const runtime::Caller& caller,
                                const v1::ListLinksRequest& request) {
  std::map<std::string, const v1::Link*> links;
  for (const v1::Link* link : zone.site_calls().Links())
    links[link->id() + " " + link->zone()] = link;
  const auto fits = [&](const v1::Link& link) {
    return (request.with_ended() || IsOpenOrUnread(link)) && caller.MayUse(link.zone()).ok();
  };
  v1::ListLinksResponse response;
  response.set_next_page_token(AddPage(links, request, fits, *response.mutable_links()));
  for (const v1::LinkKeys* keys : zone.site_calls().LinkKeys()) {
    if (caller.MayUse(keys->zone()).ok()) *response.add_keys() = *keys;
  }
  return response;
}

absl::StatusOr<v1::ZoneCalls> OwnCalls(const RunningZone& zone,
                                       const v1::WatchZoneCallsRequest& request) {
  if (request.zone() == zone.id()) return zone.own_calls();
  return absl::FailedPreconditionError("this call-manager serves zone " + zone.id() + ", not " +
                                       runtime::Quote(request.zone()));
}

template <class Response, class Request, class Result>
void ServeQuery(runtime::Server& server, std::optional<RunningZone>& zone,
                Result (*query)(const RunningZone&, const runtime::Caller&, const Request&)) {
  server.Handle<Request, Response>(
      [&zone, query](const runtime::Caller& caller, const Request& request, const auto& reply) {
        reply(query(*zone, caller, request));
      });
}

}  // namespace

void ServeQueries(runtime::Server& server, std::optional<RunningZone>& zone) {
  using runtime::Caller;
  server.Handle<v1::GetZoneStatusRequest, v1::ZoneStatus>(
      [&](const Caller&, const auto&, const auto& reply) { reply(zone->Status()); });
  server.Handle<v1::ListAnnouncementsRequest, v1::ListAnnouncementsResponse>(
      [&](const Caller&, const auto&, const auto& reply) {
        reply(zone->site_calls().Announcements());
      });
  ServeQuery<v1::Call>(server, zone, GetCall);
  ServeQuery<v1::Alarm>(server, zone, GetAlarm);
  ServeQuery<v1::ListCallsResponse>(server, zone, ListCalls);
  ServeQuery<v1::ListPointsResponse>(server, zone, ListPoints);
  ServeQuery<v1::ListPhoneCallsResponse>(server, zone, ListPhoneCalls);
  ServeQuery<v1::ListAlarmsResponse>(server, zone, ListAlarms);
  ServeQuery<v1::ListWorkersResponse>(server, zone, ListWorkers);
  ServeQuery<v1::ListLinksResponse>(server, zone, ListLinks);
  server.Serve<v1::WatchDeskRequest, v1::DeskState>([&](const Caller& caller) {
    return std::make_unique<StateWatch<v1::WatchDeskRequest, v1::DeskState>>(
        zone->desks_changed, [&, caller](const auto& request) -> absl::StatusOr<v1::DeskState> {
          PENTONE_RETURN_IF_ERROR(CheckDesk(zone->config(), caller, request.desk()));
          return zone->site_calls().StateOf(request.desk());
        });
  });
  server.Serve<v1::WatchZoneCallsRequest, v1::ZoneCalls>([&](const Caller&) {
    return std::make_unique<StateWatch<v1::WatchZoneCallsRequest, v1::ZoneCalls>>(
        zone->own_calls_changed, [&](const auto& request) { return OwnCalls(*zone, request); });
  });
  server.Serve<v1::FollowZoneRequest, v1::FollowZoneResponse>(
      [&](const Caller&) { return zone->standbys().Serve(); });
  server.Serve<v1::ExchangeLinkFramesRequest, v1::ExchangeLinkFramesResponse>(
      [&](const Caller&) { return zone->medium().Serve(); });
  server.Serve<v1::WatchZoneEventsRequest, v1::WatchZoneEventsResponse>(
      [&](const Caller&) { return std::make_unique<ZoneEventWatch>(*zone); });
}

}  // namespace pentone::manager
