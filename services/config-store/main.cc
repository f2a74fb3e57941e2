#include <cstdlib>

#include "boxes.h"
#include "confine.h"
#include "database.h"
#include "journal.h"
#include "messages.h"
#include "retention.h"
#include "revisions.h"
#include "runtime/program.h"
#include "scenarios.h"
#include "sites.h"
#include "speed_dials.h"
#include "subscribers.h"
#include "tokens.h"
#include "watches.h"
#include "zones.h"

namespace pentone::store {
namespace {

// Each method is one function of a transaction.
class ConfigStore {
 public:
  ConfigStore(runtime::Context& context, const std::string& database)
      : server_(context.server),
        database_(context.loop, database),
        watches_(context.loop, context.server, database_),
        retention_(context.loop, database_, watches_),
        uploads_(context.loop) {
    server_.Handle<v1::GetSiteRequest, v1::GetSiteResponse>(
        [this](const runtime::Caller&, const auto& request, const auto& reply) {
          ReadSiteOrLastSeen(request, reply);
        });
    server_.Handle<v1::UploadMessageAudioRequest, v1::MessageAudio>(
        std::bind_front(&ConfigStore::Upload, this));
    Serve(ListRevisions);
    Serve(GetSubscriber);
    Serve(ListSubscribers);
    Serve(ListEvents);
    Serve(CountEvents);
    Serve(ApplySite);
    Serve(RollbackSite);
    Serve(CreateSubscriber);
    Serve(UpdateSubscriber);
    Serve(DeleteSubscriber);
    Serve(GetSpeedDial);
    Serve(ListSpeedDials);
    Serve(CreateSpeedDial);
    Serve(UpdateSpeedDial);
    Serve(DeleteSpeedDial);
    Serve(GetScenario);
    Serve(ListScenarios);
    Serve(CreateScenario);
    Serve(UpdateScenario);
    Serve(DeleteScenario);
    Serve(GetRegister);
    Serve(ListRegisters);
    Serve(SetRegisters);
    Serve(SetAccessCode);
    Serve(ProgramBox);
    Serve(GetMessageAudio);
    Serve(ListMessageAudio);
    Serve(DeleteMessageAudio);
    Serve(CreateToken);
    Serve(ListTokens);
    Serve(RevokeToken);
    Serve(AppendZoneEvents);
    Serve(AnnounceZone, Database::Lane::kQuick);
  }

 private:
  // Commands find the zones through this, and must do so while the database is down.
  void ReadSiteOrLastSeen(const v1::GetSiteRequest& request,
                          const runtime::Reply<v1::GetSiteResponse>& reply) {
    const bool may_be_stale =
        request.allow_stale() && request.revision() == 0 && !request.with_subscribers();
    const auto last_seen = may_be_stale ? watches_.head().site : nullptr;
    if (last_seen != nullptr && !watches_.healthy()) return reply(*last_seen);
    database_.Run<v1::GetSiteResponse>(
        [request](Transaction& tx) { return GetSite(tx, request); },
        [reply, last_seen](absl::StatusOr<v1::GetSiteResponse> site) {
          if (last_seen != nullptr && absl::IsUnavailable(site.status())) return reply(*last_seen);
          reply(std::move(site));
        });
  }

  void Upload(const runtime::Caller& caller, const v1::UploadMessageAudioRequest& request,
              const runtime::Reply<v1::MessageAudio>& reply) {
    uploads_.Prepare(request,
                     [this, user = caller.name, reply](absl::StatusOr<v1::MessageAudio> prepared) {
                       if (!prepared.ok()) return reply(prepared.status());
                       database_.Run<v1::MessageAudio>(
                           [user, audio = *std::move(prepared)](Transaction& tx) {
                             return StoreMessageAudio(tx, audio, user);
                           },
                           [this, reply](absl::StatusOr<v1::MessageAudio> stored) {
                             watches_.Poll();
                             reply(std::move(stored));
                           });
                     });
  }

  // After its request, a method may take the name of who acts, and the tokens of the file.
  template <class Request, class Response, class... More>
  void Serve(absl::StatusOr<Response> (*method)(Transaction&, const Request&, const More&...),
             Database::Lane lane = Database::Lane::kOrdinary) {
    // Watchers learn of these at once, and not at the next poll.
    constexpr bool kWrites = sizeof...(More) > 0 ||
                             std::is_same_v<Request, v1::AppendEventsRequest> ||
                             std::is_same_v<Request, v1::ProgramBoxRequest>;
    server_.Handle<Request, Response>([=, this](const runtime::Caller& caller, Request request,
                                                const runtime::Reply<Response>& reply) {
      if (const absl::Status status = Confine(caller, request); !status.ok()) return reply(status);
      const std::tuple more(caller.name, sizeof...(More) > 1
                                             ? server_.tokens().From(runtime::Tokens::Source::kFile)
                                             : runtime::TokenList());
      database_.Run<Response>(
          [method, more, request = std::move(request)](Transaction& tx) {
            return method(tx, request, std::get<More>(more)...);
          },
          [this, reply](absl::StatusOr<Response> response) {
            if (kWrites && response.ok()) watches_.Poll();
            reply(std::move(response));
          },
          lane);
    });
  }

  runtime::Server& server_;
  Database database_;
  Watches watches_;
  Retention retention_;
  Uploads uploads_;
};

// libpq's own password file must be private to its user, which a mounted secret is not.
absl::StatusOr<std::shared_ptr<void>> StartStore(runtime::Context& context, std::string database,
                                                 const std::string& password_file) {
  if (!password_file.empty()) {
    const absl::StatusOr<std::string> text = runtime::ReadFile(password_file, 1 << 20);
    if (!text.ok()) return text.status();
    database = WithPassword(database, text->substr(0, text->find_first_of("\r\n")));
  }
  return std::make_shared<ConfigStore>(context, database);
}

}  // namespace
}  // namespace pentone::store

int main(int argc, char** argv) {
  // By default libpq waits for ever for a host that does not answer.
  setenv("PGCONNECT_TIMEOUT", "3", 0);
  // Of several hosts, it wants the primary.
  setenv("PGTARGETSESSIONATTRS", "read-write", 0);
  std::string database = "dbname=pentone";
  std::string password_file;
  return pentone::runtime::RunProgram(
      {.name = "config-store",
       .description = "Keeps a Pentone site's configuration and journal in PostgreSQL.",
       .address = pentone::runtime::kConfigStoreAddress,
       .serves_a_zone = false,
       .max_request_bytes = 64 << 20,
       .flags = {{"database", "A libpq connection string or URL; the PG* variables apply too",
                  &database},
                 {"database-password-file", "Holds the password for --database", &password_file}},
       .start =
           [&](pentone::runtime::Context& context) {
             return pentone::store::StartStore(context, database, password_file);
           }},
      argc, argv);
}
