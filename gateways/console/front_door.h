#pragma once

#include <set>
#include <string>

#include "accounts.h"
#include "page.h"
#include "runtime/web_server.h"

namespace pentone::console {

// The origins, such as `https://dispatch.example:8443`, under which browsers know the console:
// those of `listed`, which has commas between them, or else that of the address itself.
absl::StatusOr<std::set<std::string>> OriginsOf(const std::string& listed,
                                                const runtime::Address& address, int port,
                                                bool tls);

// Answers every HTTP request: the page's files, signing in and out, and the opening of a WebSocket.
class FrontDoor {
 public:
  FrontDoor(std::set<std::string> origins, Accounts& accounts, Page::Shared& shared)
      : origins_(std::move(origins)), accounts_(accounts), shared_(shared) {}

  void Handle(const runtime::WebRequest& request, const runtime::WebServer::Respond& respond);

 private:
  // `origin` is the one that the request's Host stands for.
  void Route(const runtime::WebRequest& request, const std::string& origin,
             const runtime::WebServer::Respond& respond);
  void SignIn(const runtime::WebRequest& request, const std::string& origin,
              const runtime::WebServer::Respond& respond);
  runtime::WebResponse OpenPage(const std::string& secret);

  const std::set<std::string> origins_;
  Accounts& accounts_;
  Page::Shared& shared_;
};

}  // namespace pentone::console
