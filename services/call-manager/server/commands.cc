#include "server/commands.h"

#include <deque>
#include <map>

#include "server/desk_access.h"

namespace pentone::manager {
namespace {

constexpr absl::Duration kForwardingLimit = absl::Seconds(3);
constexpr size_t kRequestIdsKept = 1000;

// One request's answer, for every caller who has sent it.
template <class Response>
class Answer {
 public:
  void Await(runtime::Reply<Response> reply) {
    result_ ? reply(*result_) : replies_.push_back(std::move(reply));
  }

  void Expect(size_t zones) { outstanding_ = zones; }

  // The first zone to succeed answers for all. If none does, the first failure is the answer.
  void Add(absl::StatusOr<Response> result) {
    failure_.Update(result.status());
    if (result_ || (!result.ok() && --outstanding_ > 0)) return;
    result_ = result.ok() ? std::move(result) : failure_;
    for (const auto& reply : std::exchange(replies_, {})) reply(*result_);
  }

  bool failed() const { return result_ && !result_->ok(); }

 private:
  size_t outstanding_ = 1;
  absl::Status failure_;
  std::optional<absl::StatusOr<Response>> result_;
  std::vector<runtime::Reply<Response>> replies_;
};

template <class Request, class Response>
class Command {
 public:
  explicit Command(std::optional<RunningZone>& zone) : zone_(zone) {}

  void operator()(const runtime::Caller& caller, Request request, runtime::Reply<Response> reply) {
    // Requests that were waiting when it last stood down will never be answered.
    if (std::exchange(epoch_, zone_->outbox().epoch()) != zone_->outbox().epoch()) {
      answers_.clear();
      order_.clear();
    }
    const bool forwarded = request.has_forwarding();
    if (!caller.Is(forwarded ? v1::ROLE_SERVICE : v1::ROLE_DISPATCHER)) {
      return reply(absl::PermissionDeniedError(forwarded ? "only a service may set `forwarding`"
                                                         : "a service may only pass requests on"));
    }
    if (!forwarded) request.mutable_forwarding()->set_user(caller.name);
    if constexpr (requires { request.priority(); }) {
      // The first zone has checked the priority against the caller's own credential.
      const auto priority = (forwarded ? runtime::Caller() : caller).Ask(request.priority());
      if (!priority.ok()) return reply(priority.status());
      request.set_priority(*priority);
    }
    if constexpr (std::is_same_v<Request, v1::PlaceCallRequest>) {
      if (request.forwarding().call_id().empty()) {
        request.mutable_forwarding()->set_call_id(zone_->core().NewCallId());
      }
    }
    if (const absl::Status status = CheckZones(caller, request, forwarded); !status.ok())
      return reply(status);
    const auto [answer, fresh] = AnswerFor(request);
    answer->Await(std::move(reply));
    if (!fresh) return;
    auto zones = forwarded ? SiteCalls::Zones{zone_->id()} : zone_->site_calls().Route(request);
    if (!zones.ok()) return answer->Add(zones.status());
    if (std::is_same_v<Request, v1::SilenceFaultsRequest> && !forwarded)
      std::erase_if(*zones, [&](const std::string& zone) { return !caller.MayUse(zone).ok(); });
    answer->Expect(zones->size());
    for (const std::string& zone : *zones) RunIn(zone, request, answer);
  }

 private:
  using SharedAnswer = std::shared_ptr<Answer<Response>>;

  // The first zone has checked a request that is passed on.
  absl::Status CheckZones(const runtime::Caller& caller, const Request& request,
                          bool forwarded) const {
    if (forwarded || caller.zones.empty()) return absl::OkStatus();
    // A desk that is within the caller's zones can only act within them.
    if constexpr (requires { request.desk(); })
      PENTONE_RETURN_IF_ERROR(CheckDesk(zone_->config(), caller, request.desk()));
    if constexpr (requires { zone_->site_calls().Reach(request); }) {
      for (const std::string& zone : zone_->site_calls().Reach(request))
        PENTONE_RETURN_IF_ERROR(caller.MayUse(zone));
    } else if constexpr (!std::is_same_v<Request, v1::SwitchProfileRequest> &&
                         !std::is_same_v<Request, v1::SilenceFaultsRequest> &&
                         !std::is_same_v<Request, v1::DeletePatchRequest>) {
      for (const std::string& zone :
           zone_->site_calls().Route(request).value_or(SiteCalls::Zones()))
        PENTONE_RETURN_IF_ERROR(caller.MayUse(zone));
    }
    return absl::OkStatus();
  }

  // Also says whether the request is new. One that failed may be tried again.
  std::pair<SharedAnswer, bool> AnswerFor(const Request& request) {
    auto answer = std::make_shared<Answer<Response>>();
    if (request.request_id().empty()) return {answer, true};
    const auto [known, added] =
        answers_.try_emplace({request.forwarding().user(), request.request_id()});
    if (!added && !known->second->failed()) return {known->second, false};
    known->second = answer;
    if (added) order_.push_back(known->first);
    if (order_.size() > kRequestIdsKept) {
      answers_.erase(order_.front());
      order_.pop_front();
    }
    return {answer, true};
  }

  void RunIn(const std::string& zone, const Request& request, const SharedAnswer& answer) {
    if (zone == zone_->id()) {
      return zone_->recorder().AfterStoring(
          [answer, result = zone_->core().Handle(request)] { answer->Add(result); });
    }
    runtime::Peer* peer = zone_->others().Find(zone);
    if (peer == nullptr)
      return answer->Add(absl::UnavailableError("zone " + zone + " is out of reach"));
    peer->Call<Response>(
        request, kForwardingLimit, [answer, zone](absl::StatusOr<Response> result) {
          if (absl::IsUnavailable(result.status()) || absl::IsDeadlineExceeded(result.status())) {
            result = absl::UnavailableError(
                absl::StrCat("zone ", zone, " is out of reach: ", result.status().message()));
          }
          answer->Add(std::move(result));
        });
  }

  std::optional<RunningZone>& zone_;
  uint64_t epoch_ = 0;
  // By user and request id.
  std::map<std::pair<std::string, std::string>, SharedAnswer> answers_;
  std::deque<std::pair<std::string, std::string>> order_;
};

template <class Request, class Response>
void ServeCommand(runtime::Server& server, std::optional<RunningZone>& zone) {
  server.Handle<Request, Response>(
      [command = std::make_shared<Command<Request, Response>>(zone)](
          const runtime::Caller& caller, const Request& request, runtime::Reply<Response> reply) {
        (*command)(caller, request, std::move(reply));
      });
}

}  // namespace

void ServeCommands(runtime::Server& server, std::optional<RunningZone>& zone) {
  ServeCommand<v1::AnswerCallRequest, v1::Call>(server, zone);
  ServeCommand<v1::PlaceCallRequest, v1::Call>(server, zone);
  ServeCommand<v1::EndCallRequest, v1::Call>(server, zone);
  ServeCommand<v1::SendFixedCallRequest, google::protobuf::Empty>(server, zone);
  ServeCommand<v1::DeleteMissedCallRequest, google::protobuf::Empty>(server, zone);
  ServeCommand<v1::SwitchProfileRequest, google::protobuf::Empty>(server, zone);
  ServeCommand<v1::CreatePatchRequest, v1::Patch>(server, zone);
  ServeCommand<v1::DeletePatchRequest, google::protobuf::Empty>(server, zone);
  ServeCommand<v1::SetReceiverRequest, v1::ReceiverState>(server, zone);
  ServeCommand<v1::SendTestToneRequest, google::protobuf::Empty>(server, zone);
  ServeCommand<v1::SetPointRequest, v1::PointState>(server, zone);
  ServeCommand<v1::AnswerPhoneCallRequest, v1::PhoneCall>(server, zone);
  ServeCommand<v1::PlacePhoneCallRequest, v1::PhoneCall>(server, zone);
  ServeCommand<v1::ConnectPhoneCallRequest, v1::PhoneCall>(server, zone);
  ServeCommand<v1::EndPhoneCallRequest, v1::PhoneCall>(server, zone);
  ServeCommand<v1::SetNightRequest, v1::PhonePatchState>(server, zone);
  ServeCommand<v1::AcknowledgeAlarmRequest, v1::Alarm>(server, zone);
  ServeCommand<v1::CloseAlarmRequest, v1::Alarm>(server, zone);
  ServeCommand<v1::RunRuleRequest, google::protobuf::Empty>(server, zone);
  ServeCommand<v1::SetPollingRequest, v1::Worker>(server, zone);
  ServeCommand<v1::StartAnnouncementRequest, v1::Announcement>(server, zone);
  ServeCommand<v1::StopAnnouncementRequest, v1::Announcement>(server, zone);
  ServeCommand<v1::SilenceFaultsRequest, google::protobuf::Empty>(server, zone);
  ServeCommand<v1::OpenLinkRequest, v1::Link>(server, zone);
  ServeCommand<v1::SendLinkMessageRequest, v1::Link>(server, zone);
  ServeCommand<v1::CloseLinkRequest, v1::Link>(server, zone);
}

}  // namespace pentone::manager
