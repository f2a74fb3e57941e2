#include <string_view>

#include "front_door.h"
#include "runtime/files.h"
#include "runtime/program.h"
#include "site/follower.h"
#include "user_command.h"

namespace pentone::console {
namespace {

struct Flags {
  std::string users;
  std::string state;
  std::string web = "127.0.0.1:7400";
  std::string web_cert;
  std::string web_key;
  std::string origin;
  std::string config_store = runtime::kConfigStoreAddress;
  std::string tls_ca;
  std::string token_file;
};

class ConsoleGateway {
 public:
  ConsoleGateway(runtime::Context& context, const Flags& flags, runtime::Descriptor state_lock)
      : state_lock_(std::move(state_lock)),
        site_(context, site::Follower::Subscribers::kWith, [this] { Configure(); }),
        watch_(context, site_.config(),
               [this] { std::ranges::for_each(shared_.pages, &Page::Refresh); }),
        office_(context.loop),
        shared_{context, site_.config(), watch_, office_},
        accounts_(context.loop, flags.users, flags.state) {}

  absl::Status Open(const Flags& flags, const runtime::Address& address) {
    if (const absl::Status users = accounts_.Reload(); !users.ok()) {
      return runtime::Within("--users (see `console-gateway user set --help`)", users);
    }
    auto server =
        runtime::WebServer::Listen(shared_.context.loop, address, flags.web_cert, flags.web_key);
    if (!server.ok()) return server.status();
    server_ = *std::move(server);
    const auto origins = OriginsOf(flags.origin, address, server_->port(), !flags.web_key.empty());
    if (!origins.ok()) return origins.status();
    door_.emplace(*origins, accounts_, shared_);
    server_->Serve(std::bind_front(&FrontDoor::Handle, &*door_));
    runtime::LogInfo("serving the console", {{"origin", *origins->begin()}});
    return absl::OkStatus();
  }

 private:
  void Configure() {
    watch_.Configure();
    IndexDirectory();
    std::ranges::for_each(shared_.pages, &Page::OnSiteChanged);
  }

  void IndexDirectory() {
    const std::string& etag = site_.config().revision().etag();
    if (etag == indexed_) return;
    const auto site = std::make_shared<v1::WatchSiteResponse>(site_.config().Snapshot());
    const bool taken = office_.searches.Submit([&office = office_, site](int) {
      office.searched = std::make_shared<Directory>(std::move(*site->mutable_subscribers()));
      return [&office, directory = office.searched] { office.directory = directory; };
    });
    if (taken) indexed_ = etag;
    index_again_ = shared_.context.loop.After(absl::Seconds(1), [this] { IndexDirectory(); });
  }

  runtime::Descriptor state_lock_;
  site::Follower site_;
  SiteWatch watch_;
  BackOffice office_;
  std::string indexed_;
  runtime::Timer index_again_;
  Page::Shared shared_;
  Accounts accounts_;
  std::optional<FrontDoor> door_;
  std::unique_ptr<runtime::WebServer> server_;
};

absl::StatusOr<std::shared_ptr<void>> StartConsole(runtime::Context& context, const Flags& flags) {
  const absl::StatusOr<runtime::Address> address = runtime::Address::Parse(flags.web);
  if (!address.ok()) return runtime::Within("--web", address.status());
  if (flags.web_cert.empty() != flags.web_key.empty()) {
    return absl::InvalidArgumentError("--web-cert and --web-key go together");
  }
  if (!address->loopback() && flags.web_key.empty() && !context.insecure) {
    return absl::InvalidArgumentError(
        "--web " + flags.web +
        " is open to the network: give --web-cert and --web-key, or --insecure");
  }
  const auto credentials = runtime::Credentials::Load(flags.tls_ca, flags.token_file);
  if (!credentials.ok()) return credentials.status();
  absl::StatusOr<runtime::Descriptor> lock = runtime::LockFolder(flags.state);
  if (!lock.ok()) return lock.status();
  context.credentials = *credentials;
  context.state_folder = flags.state;
  context.config_store = flags.config_store;
  auto gateway = std::make_shared<ConsoleGateway>(context, flags, *std::move(lock));
  PENTONE_RETURN_IF_ERROR(gateway->Open(flags, *address));
  return gateway;
}

}  // namespace
}  // namespace pentone::console

int main(int argc, char** argv) {
  if (argc > 1 && std::string_view(argv[1]) == "user") {
    return pentone::console::RunUserCommand(argc - 1, argv + 1);
  }
  pentone::console::Flags flags;
  return pentone::runtime::RunProgram(
      {.name = "console-gateway",
       .description =
           "Serves Pentone's console to browsers. `console-gateway user` adds its users.",
       .address = "127.0.0.1:7406",
       .serves_a_zone = false,
       .flags = {{"users", "The file of those who may sign in", &flags.users, true},
                 {"state", "A folder of its own, for the site and the sign-ins", &flags.state,
                  true},
                 {"web", "The IP address and port for browsers", &flags.web},
                 {"web-cert", "Serves HTTPS, with this PEM certificate chain", &flags.web_cert},
                 {"web-key", "The PEM key of --web-cert", &flags.web_key},
                 {"origin", "The addresses that people type, with commas between them",
                  &flags.origin},
                 {"config-store", "The config-store's address", &flags.config_store},
                 {"tls-ca", "Connects with TLS, trusting this PEM file", &flags.tls_ca},
                 {"token-file", "Holds the token to present to the services", &flags.token_file}},
       .start = [&](auto& context) { return pentone::console::StartConsole(context, flags); }},
      argc, argv);
}
