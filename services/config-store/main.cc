#include <cstdlib>

#include "database.h"
#include "journal.h"
#include "revisions.h"
#include "runtime/program.h"
#include "sites.h"
#include "subscribers.h"
#include "watches.h"

namespace pentone::store {
namespace {

// Each method is one function of a transaction.
class ConfigStore {
 public:
  ConfigStore(runtime::Context& context, const std::string& database)
      : server_(context.server),
        database_(context.loop, database),
        watches_(context.loop, context.server, database_) {
    server_.Handle<v1::GetSiteRequest, v1::GetSiteResponse>(
        [this](const runtime::Caller&, const auto& request, const auto& reply) {
          ReadSiteOrLastSeen(request, reply);
        });
    Read(ListRevisions);
    Read(GetSubscriber);
    Read(ListSubscribers);
    Read(ListEvents);
    Read(CountEvents);
    Write(ApplySite);
    Write(RollbackSite);
    Write(CreateSubscriber);
    Write(UpdateSubscriber);
    Write(DeleteSubscriber);
    Write(AnnounceZone);
    Write(AppendEvents);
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

  template <class Request, class Response>
  void Read(absl::StatusOr<Response> (*method)(Transaction&, const Request&)) {
    server_.Handle<Request, Response>([this, method](const runtime::Caller&, const Request& request,
                                                     runtime::Reply<Response> reply) {
      database_.Run<Response>([=](Transaction& tx) { return method(tx, request); },
                              std::move(reply));
    });
  }

  // A method that records who acted takes the name as its last argument.
  template <class Request, class Response, class... User>
  void Write(absl::StatusOr<Response> (*method)(Transaction&, const Request&, const User&...)) {
    server_.Handle<Request, Response>([this, method](const runtime::Caller& caller,
                                                     const Request& request,
                                                     const runtime::Reply<Response>& reply) {
      database_.Run<Response>(
          [=](Transaction& tx) {
            return method(tx, request, static_cast<const User&>(caller.name)...);
          },
          [this, reply](absl::StatusOr<Response> response) {
            if (response.ok()) watches_.Poll();
            reply(std::move(response));
          });
    });
  }

  runtime::Server& server_;
  Database database_;
  Watches watches_;
};

}  // namespace
}  // namespace pentone::store

int main(int argc, char** argv) {
  // By default libpq waits for ever for a host that does not answer.
  setenv("PGCONNECT_TIMEOUT", "3", 0);
  std::string database = "dbname=pentone";
  return pentone::runtime::RunProgram(
      {.name = "config-store",
       .description = "Keeps a Pentone site's configuration and journal in PostgreSQL.",
       .address = pentone::runtime::kConfigStoreAddress,
       .serves_a_zone = false,
       .max_request_bytes = 64 << 20,
       .flags = {{"database", "A libpq connection string or URL; the PG* variables apply too",
                  &database}},
       .start =
           [&](pentone::runtime::Context& context) {
             return std::make_shared<pentone::store::ConfigStore>(context, database);
           }},
      argc, argv);
}
