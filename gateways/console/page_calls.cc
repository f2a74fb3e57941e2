#include "page_calls.h"

#include <algorithm>

#include "json.h"
#include "pentone/v1/audio_relay.pb.h"
#include "pentone/v1/call_manager.pb.h"
#include "pentone/v1/journal.pb.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/yaml.h"
#include "site_text.h"

namespace pentone::console {
namespace {

using google::protobuf::MethodDescriptor;

constexpr int kMaxOpenCalls = 64;
constexpr absl::Duration kCommandLimit = absl::Seconds(5);
// Enough for the largest site, and the longest link test.
constexpr absl::Duration kQueryLimit = absl::Seconds(60);

// Those for services and gateways are not for people, admins included.
bool IsForPeople(const MethodDescriptor& method) {
  const auto& roles = method.options().GetExtension(v1::access).roles();
  return !method.client_streaming() && !method.server_streaming() &&
         (roles.empty() || std::ranges::count(roles, v1::ROLE_DISPATCHER) > 0);
}

absl::StatusOr<const MethodDescriptor*> FindPageMethod(const std::string& name) {
  // Naming a message of each service's file also has the linker keep that file.
  for (const auto* message :
       {wire::FromPage::descriptor(), v1::ZoneStatus::descriptor(), v1::LinkTest::descriptor(),
        v1::Revision::descriptor(), v1::EventFilter::descriptor()}) {
    const auto* file = message->file();
    const MethodDescriptor* method = file->pool()->FindMethodByName(file->package() + "." + name);
    if (method != nullptr && method->file() == file && IsForPeople(*method)) return method;
  }
  return absl::UnimplementedError("a page cannot call " + runtime::Quote(name));
}

std::shared_ptr<google::protobuf::Message> NewMessage(const google::protobuf::Descriptor* type) {
  return std::shared_ptr<google::protobuf::Message>(
      google::protobuf::MessageFactory::generated_factory()->GetPrototype(type)->New());
}

// A page acts as its own desk, and as no other.
absl::Status StampDesk(google::protobuf::Message& request, const std::string& desk) {
  const auto* reflection = request.GetReflection();
  const auto* forwarding = request.GetDescriptor()->FindFieldByName("forwarding");
  if (forwarding != nullptr && reflection->HasField(request, forwarding)) {
    return absl::PermissionDeniedError("only a service may set `forwarding`");
  }
  const auto* field = request.GetDescriptor()->FindFieldByName("desk");
  if (field == nullptr) return absl::OkStatus();
  const std::string named = reflection->GetString(request, field);
  if (desk.empty() || (!named.empty() && named != desk)) {
    return absl::PermissionDeniedError("the page does not sit at desk " + runtime::Quote(named));
  }
  reflection->SetString(&request, field, desk);
  return absl::OkStatus();
}

}  // namespace

void PageCalls::Start(const wire::FromPage::Call& call, const Seat& seat) {
  ++*open_calls_;
  const Done done = [this, id = call.id(), open = std::weak_ptr(open_calls_)](const auto& json) {
    if (open.expired()) return;
    --*open_calls_;
    wire::ToPage::Answer answer;
    answer.set_id(id);
    answer.set_code(static_cast<int>(json.status().code()));
    json.ok() ? answer.set_json(*json) : answer.set_message(runtime::MessageOf(json.status()));
    answered_(std::move(answer));
  };
  if (const absl::Status status = Dispatch(call, seat, done); !status.ok()) done(status);
}

template <class... Requests>
bool PageCalls::AnswerAnyOf(const Message& request, const Done& done) {
  return ((request.GetDescriptor() == Requests::descriptor() &&
           (Answer(static_cast<const Requests&>(request), done), true)) ||
          ...);
}

absl::Status PageCalls::Dispatch(const wire::FromPage::Call& call, const Seat& seat,
                                 const Done& done) {
  if (*open_calls_ > kMaxOpenCalls) {
    return absl::ResourceExhaustedError(absl::StrCat(kMaxOpenCalls, " calls are open already"));
  }
  const absl::StatusOr<const MethodDescriptor*> method = FindPageMethod(call.method());
  if (!method.ok()) return method.status();
  PENTONE_RETURN_IF_ERROR(caller_.MayCall(**method));
  const auto request = NewMessage((*method)->input_type());
  PENTONE_RETURN_IF_ERROR(FromJson(call.json(), *request));
  PENTONE_RETURN_IF_ERROR(StampDesk(*request, seat.desk));
  PENTONE_RETURN_IF_ERROR(runtime::ToStatus(runtime::CheckLimits(*request)));
  if (AnswerAnyOf<wire::FindSubscribersRequest, wire::ReadSiteTextRequest,
                  wire::CheckSiteTextRequest, wire::ApplySiteTextRequest,
                  wire::CompareRevisionRequest>(*request, done)) {
    return absl::OkStatus();
  }
  const std::string& service = (*method)->service()->name();
  const absl::StatusOr<runtime::Peer*> server = ServerOf(service, call.zone(), seat);
  if (!server.ok()) return server.status();
  const auto response = NewMessage((*method)->output_type());
  const bool command = service == "CallManager";
  (*server)->CallUnary(*request, *response, command ? kCommandLimit : kQueryLimit,
                       [this, command, response, done](const absl::Status& status) {
                         if (!status.ok()) return done(status);
                         if (command) return done(ToJson(*response));
                         Offload(
                             office_.answers, [response] { return ToJson(*response); }, done);
                       });
  return absl::OkStatus();
}

absl::StatusOr<runtime::Peer*> PageCalls::ServerOf(const std::string& service,
                                                   const std::string& zone, const Seat& seat) {
  if (service == "AudioRelay") return peers_.RelayOf(zone);
  if (service != "CallManager") return &peers_.store();
  if (seat.zone.empty()) return absl::FailedPreconditionError("the page has no desk yet");
  return peers_.ManagerOf(seat.zone);
}

void PageCalls::Offload(runtime::Workers& workers, std::function<std::string()> work,
                        const Done& done) {
  if (!workers.Submit(
          [work = std::move(work), done](int) { return std::bind_front(done, work()); })) {
    done(absl::ResourceExhaustedError("the console is busy: try again"));
  }
}

void PageCalls::WithSite(
    int64_t revision, bool with_subscribers, const Done& done,
    const std::function<void(std::shared_ptr<const v1::GetSiteResponse>)>& next) {
  v1::GetSiteRequest request;
  request.set_revision(revision);
  request.set_with_subscribers(with_subscribers);
  peers_.store().Call<v1::GetSiteResponse>(
      request, kQueryLimit, [=](absl::StatusOr<v1::GetSiteResponse> site) {
        // Before the first revision, the current site is an empty one.
        if (revision == 0 && absl::IsNotFound(site.status())) site = v1::GetSiteResponse();
        if (!site.ok()) return done(site.status());
        next(std::make_shared<v1::GetSiteResponse>(*std::move(site)));
      });
}

void PageCalls::Answer(const wire::FindSubscribersRequest& request, const Done& done) {
  Offload(
      office_.searches,
      [&office = office_, request] { return ToJson(office.searched->Find(request)); }, done);
}

void PageCalls::Answer(const wire::ReadSiteTextRequest&, const Done& done) {
  WithSite(0, false, done, [this, done](const auto& current) {
    const auto write = [current] {
      wire::SiteText text;
      text.set_text(site::WriteYaml(current->site()));
      *text.mutable_revision() = current->revision();
      return ToJson(text);
    };
    Offload(office_.sites, write, done);
  });
}

void PageCalls::Answer(const wire::CheckSiteTextRequest& request, const Done& done) {
  WithSite(0, false, done, [this, request, done](const auto& current) {
    const auto check = [request, current, directory = office_.directory] {
      v1::Site wanted;
      wire::SiteCheck result;
      if (CheckSiteText(request.text(), *directory, wanted, result)) {
        // As the config-store will.
        if (wanted.speed_dials().empty())
          *wanted.mutable_speed_dials() = current->site().speed_dials();
        AddChanges(*current, wanted, result);
      }
      return ToJson(result);
    };
    Offload(office_.sites, check, done);
  });
}

void PageCalls::Answer(const wire::ApplySiteTextRequest& request, const Done& done) {
  const auto apply = std::make_shared<v1::ApplySiteRequest>();
  apply->set_keep_subscribers(true);
  apply->set_etag(request.etag());
  apply->set_comment(request.comment());
  const auto first_problem = [request, apply, directory = office_.directory] {
    wire::SiteCheck check;
    const bool valid = CheckSiteText(request.text(), *directory, *apply->mutable_site(), check);
    return valid ? "" : "the site is not valid: " + check.problems(0).message();
  };
  Offload(office_.sites, first_problem,
          [this, apply, done, open = std::weak_ptr(open_calls_)](const auto& problem) {
            if (open.expired() || !problem.ok()) return done(problem);
            if (!problem->empty()) return done(absl::InvalidArgumentError(*problem));
            peers_.store().Call<v1::Revision>(*apply, kQueryLimit, [done](const auto& revision) {
              revision.ok() ? done(ToJson(*revision)) : done(revision.status());
            });
          });
}

void PageCalls::Answer(const wire::CompareRevisionRequest& request, const Done& done) {
  WithSite(request.revision(), true, done, [this, done](const auto& earlier) {
    WithSite(0, true, done, [this, earlier, done](const auto& current) {
      const auto compare = [earlier, current] {
        wire::SiteCheck result;
        AddChanges(*current, earlier->site(), result);
        return ToJson(result);
      };
      Offload(office_.sites, compare, done);
    });
  });
}

}  // namespace pentone::console
