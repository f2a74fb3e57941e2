#include "front_door.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "assets.h"
#include "json.h"
#include "runtime/field_limits.h"

namespace pentone::console {
namespace {

constexpr size_t kMaxPages = 500;
constexpr size_t kMaxPagesPerUser = 50;
constexpr size_t kMaxMessageBytes = 128 << 10;
// An admin sends whole sites.
constexpr size_t kMaxAdminMessageBytes = 8 << 20;

bool IsSecure(const std::string& origin) { return absl::StartsWith(origin, "https://"); }
std::string AuthorityOf(const std::string& origin) { return origin.substr(origin.find("//") + 2); }

// As a browser writes it.
std::string CanonicalOrigin(absl::string_view text) {
  const std::string origin =
      absl::AsciiStrToLower(absl::StripSuffix(absl::StripAsciiWhitespace(text), "/"));
  return std::string(absl::StripSuffix(origin, IsSecure(origin) ? ":443" : ":80"));
}

// Cookies take no notice of ports, so two consoles on one host need two names.
std::string CookieName(const std::string& origin) {
  return (IsSecure(origin) ? "__Host-pentone-" : "pentone-") + Fingerprint(origin).substr(0, 8);
}

runtime::WebResponse WithCookie(const std::string& origin, const std::string& secret) {
  return {.status = 204,
          .headers = {{"Set-Cookie", absl::StrCat(CookieName(origin), "=", secret,
                                                  "; Path=/; HttpOnly; SameSite=Strict",
                                                  IsSecure(origin) ? "; Secure" : "",
                                                  secret.empty() ? "; Max-Age=0" : "")}}};
}

std::string SecretIn(const runtime::WebRequest& request, const std::string& origin) {
  const std::string cookies = request.Header("cookie");
  for (absl::string_view cookie : absl::StrSplit(cookies, "; ")) {
    if (absl::ConsumePrefix(&cookie, CookieName(origin) + "=")) return std::string(cookie);
  }
  return "";
}

runtime::WebResponse Guarded(runtime::WebResponse response, const std::string& origin) {
  response.headers.insert(
      {{"Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
       {"Cross-Origin-Opener-Policy", "same-origin"},
       {"Cross-Origin-Resource-Policy", "same-origin"},
       {"Permissions-Policy", "microphone=(self), camera=(), geolocation=()"},
       {"Referrer-Policy", "same-origin"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cache-Control", "no-store"},
       {"Content-Type", "text/plain; charset=utf-8"}});
  if (IsSecure(origin)) response.headers["Strict-Transport-Security"] = "max-age=31536000";
  return response;
}

runtime::WebResponse FileFor(const runtime::WebRequest& request) {
  const auto found = Assets().find(request.path);
  if (found == Assets().end()) return {404, "There is no such page.\n"};
  const Asset& asset = found->second;
  const bool known = request.Header("if-none-match") == asset.etag;
  return {known ? 304 : 200,
          known ? "" : std::string(asset.bytes),
          {{"Content-Type", asset.type}, {"ETag", asset.etag}, {"Cache-Control", "no-cache"}}};
}

}  // namespace

absl::StatusOr<std::set<std::string>> OriginsOf(const std::string& listed,
                                                const runtime::Address& address, int port,
                                                bool tls) {
  std::set<std::string> origins;
  for (const absl::string_view text : absl::StrSplit(listed, ',', absl::SkipWhitespace())) {
    const std::string origin = CanonicalOrigin(text);
    const bool has_scheme = IsSecure(origin) || (!tls && absl::StartsWith(origin, "http://"));
    if (!has_scheme || AuthorityOf(origin).find_first_of("/?#@ ") != std::string::npos) {
      return absl::InvalidArgumentError("--origin: " + runtime::Quote(origin) +
                                        " is not like https://dispatch.example:8443");
    }
    origins.insert(origin);
  }
  if (!origins.empty()) return origins;
  if (address.wildcard()) {
    return absl::InvalidArgumentError(
        "--web stands for every address: give --origin, such as https://dispatch.example:8443");
  }
  for (const std::string& host :
       {address.host(), address.loopback() ? "localhost" : address.host()}) {
    origins.insert(CanonicalOrigin(absl::StrCat(tls ? "https://" : "http://", host, ":", port)));
  }
  return origins;
}

void FrontDoor::Handle(const runtime::WebRequest& request,
                       const runtime::WebServer::Respond& respond) {
  // Any other name could be a stranger's, pointed at this address.
  const auto origin =
      std::ranges::find(origins_, absl::AsciiStrToLower(request.Header("host")), AuthorityOf);
  if (origin == origins_.end()) {
    return respond(Guarded({421, "The console does not go by this name: see --origin.\n"}, ""));
  }
  Route(request, *origin, [respond, origin = *origin](runtime::WebResponse response) {
    respond(Guarded(std::move(response), origin));
  });
}

void FrontDoor::Route(const runtime::WebRequest& request, const std::string& origin,
                      const runtime::WebServer::Respond& respond) {
  const bool reads = (request.method == "GET" || request.method == "HEAD") && !request.wants_socket;
  if (!reads && request.Header("origin") != origin) {
    return respond({403, "The request does not come from the console's own page.\n"});
  }
  const std::string secret = SecretIn(request, origin);
  if (reads && request.path == "/signed-in") {
    return respond({200, accounts_.sign_ins().Use(secret) != nullptr ? "yes" : "no"});
  }
  if (reads) return respond(FileFor(request));
  if (request.wants_socket && request.path == "/socket") return respond(OpenPage(secret));
  if (request.method == "POST" && request.path == "/sign-in")
    return SignIn(request, origin, respond);
  if (request.method == "POST" && request.path == "/sign-out") {
    accounts_.sign_ins().End(secret);
    return respond(WithCookie(origin, ""));
  }
  respond({404, "There is no such action.\n"});
}

void FrontDoor::SignIn(const runtime::WebRequest& request, const std::string& origin,
                       const runtime::WebServer::Respond& respond) {
  wire::SignInRequest given;
  if (!FromJson(request.body, given).ok() || given.password().size() > kMaxPasswordBytes) {
    return respond({400, "Expected JSON with a name, and a password of up to 1,000 bytes.\n"});
  }
  accounts_.SignIn(request.address, given, [respond, origin](const Accounts::Outcome& outcome) {
    if (!outcome.secret.empty()) return respond(WithCookie(origin, outcome.secret));
    if (outcome.wait == absl::ZeroDuration()) return respond({401, "Wrong name or password.\n"});
    const int64_t seconds = absl::ToInt64Seconds(absl::Ceil(outcome.wait, absl::Seconds(1)));
    respond({429, "Too many attempts.\n", {{"Retry-After", absl::StrCat(seconds)}}});
  });
}

runtime::WebResponse FrontDoor::OpenPage(const std::string& secret) {
  const User* user = accounts_.sign_ins().Use(secret);
  if (user == nullptr) return {401, "Sign in first.\n"};
  const size_t own = std::ranges::count_if(shared_.pages, [&](const Page* page) {
    return page->user().caller.name == user->caller.name;
  });
  if (shared_.pages.size() >= kMaxPages || own >= kMaxPagesPerUser) {
    return {503, "Too many pages are open.\n"};
  }
  return {.accept =
              [this, secret, user = *user](runtime::WebSocket& socket) {
                return std::make_unique<Page>(shared_, socket, user, [this, secret] {
                  return accounts_.sign_ins().Use(secret) != nullptr;
                });
              },
          .max_message_bytes =
              user->caller.role == v1::ROLE_ADMIN ? kMaxAdminMessageBytes : kMaxMessageBytes};
}

}  // namespace pentone::console
