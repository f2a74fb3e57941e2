#include "runtime/program.h"

#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "runtime/address.h"
#include "runtime/files.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/status.h"
#include "runtime/web_server.h"

namespace pentone::runtime {
namespace {

// The flags that every program has.
struct CommonFlags {
  std::string listen;
  std::string metrics;
  std::string tls_cert;
  std::string tls_key;
  std::string tokens;
  std::string tls_ca;
  std::string token_file;
  std::string zone;
  std::string state;
  std::string config_store = kConfigStoreAddress;
  bool insecure = false;

  // A program that presents a token is on a site that uses them, and gets them with the site.
  bool needs_tokens() const { return !tokens.empty() || !token_file.empty(); }
};

std::vector<Flag> AllFlags(const Program& program, CommonFlags& common) {
  std::vector<Flag> flags = program.flags;
  if (program.serves_a_zone) {
    flags.insert(
        flags.begin(),
        {{"zone", "The id of the zone to serve", &common.zone, true},
         {"state", "A folder of its own, for what must outlast it", &common.state, true},
         {"config-store", "The config-stores' addresses, with commas between them",
          &common.config_store},
         {"tls-ca", "Connects with TLS, trusting this PEM file", &common.tls_ca},
         {"token-file", "Holds the token to present to other services", &common.token_file}});
  }
  flags.insert(flags.end(),
               {{"listen", "The IP address and port for gRPC", &common.listen},
                {"metrics", "The IP address and port for Prometheus", &common.metrics},
                {"tls-cert", "Serves with TLS, with this PEM certificate chain", &common.tls_cert},
                {"tls-key", "The PEM key of --tls-cert", &common.tls_key},
                {"tokens", "A file of tokens, besides the site's, of which callers must have one",
                 &common.tokens}});
  return flags;
}

absl::Status CheckExposure(const CommonFlags& flags) {
  if (flags.tls_cert.empty() != flags.tls_key.empty()) {
    return absl::InvalidArgumentError("--tls-cert and --tls-key go together");
  }
  const absl::StatusOr<Address> listen = Address::Parse(flags.listen);
  if (!listen.ok()) return Within("--listen", listen.status());
  const bool secured = !flags.tls_key.empty() && flags.needs_tokens();
  if (!listen->loopback() && !secured && !flags.insecure) {
    return absl::InvalidArgumentError("--listen " + flags.listen +
                                      " is open to the network: give --tls-cert, --tls-key and "
                                      "--tokens (or in a zone --token-file), or --insecure");
  }
  if (flags.metrics.empty()) return absl::OkStatus();
  const absl::StatusOr<Address> metrics = Address::Parse(flags.metrics);
  if (!metrics.ok()) return Within("--metrics", metrics.status());
  if (!metrics->loopback() && flags.tls_key.empty() && !flags.insecure) {
    return absl::InvalidArgumentError(
        "--metrics " + flags.metrics +
        " is open to the network: give --tls-cert and --tls-key, or --insecure");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> ReadFilled(const std::string& path) {
  absl::StatusOr<std::string> contents = ReadFile(path, 16 << 20);
  if (contents.ok() && contents->empty()) return absl::InvalidArgumentError(path + " is empty");
  return contents;
}

absl::StatusOr<Server::Settings> ServerSettings(const Program& program, const CommonFlags& flags) {
  Server::Settings settings{.address = flags.listen,
                            .needs_tokens = flags.needs_tokens(),
                            .zone = flags.zone,
                            .max_request_bytes = program.max_request_bytes};
  for (auto [file, text] : {std::pair(&flags.tls_cert, &settings.tls_certificate),
                            std::pair(&flags.tls_key, &settings.tls_key)}) {
    if (file->empty()) continue;
    absl::StatusOr<std::string> contents = ReadFilled(*file);
    if (!contents.ok()) return contents.status();
    *text = *std::move(contents);
  }
  return settings;
}

absl::Status LoadTokens(const std::string& path, Server& server) {
  const absl::StatusOr<std::string> text = ReadFilled(path);
  absl::StatusOr<TokenList> tokens = text.ok() ? ParseTokens(*text, path) : text.status();
  if (!tokens.ok()) return tokens.status();
  server.SetTokens(Tokens::Source::kFile, *std::move(tokens));
  return absl::OkStatus();
}

// Over HTTPS, unless it is on loopback or there is no key. Null without --metrics.
absl::StatusOr<std::unique_ptr<WebServer>> ServeMetrics(EventLoop& loop, const CommonFlags& flags) {
  if (flags.metrics.empty()) return nullptr;
  const Address address = *Address::Parse(flags.metrics);  // CheckExposure() has read it.
  auto server =
      WebServer::Listen(loop, address, flags.tls_cert, address.loopback() ? "" : flags.tls_key);
  if (!server.ok()) return server;
  (*server)->Serve([](const WebRequest& request, const WebServer::Respond& respond) {
    if (request.path != "/metrics") return respond({404, "There is only /metrics.\n"});
    respond({200, MetricsText(), {{"Content-Type", "text/plain; version=0.0.4; charset=utf-8"}}});
  });
  return server;
}

absl::Status Serve(const Program& program, const CommonFlags& flags) {
  absl::StatusOr<Server::Settings> settings = ServerSettings(program, flags);
  if (!settings.ok()) return settings.status();
  const auto credentials = Credentials::Load(flags.tls_ca, flags.token_file);
  if (!credentials.ok()) return credentials.status();
  const auto lock = program.serves_a_zone ? LockFolder(flags.state) : Descriptor();
  if (!lock.ok()) return lock.status();

  EventLoop loop;
  loop.CatchStopSignals();
  const auto metrics = ServeMetrics(loop, flags);
  if (!metrics.ok()) return Within("--metrics", metrics.status());
  Server server(loop, *std::move(settings));
  Ticker token_reader(loop, absl::Seconds(1), [&, last = std::make_shared<absl::Status>()] {
    const absl::Status status = LoadTokens(flags.tokens, server);
    if (std::exchange(*last, status) != status && !status.ok())
      LogError("the tokens stay as they were", {{"cause", MessageOf(status)}});
  });
  if (!flags.tokens.empty()) {
    PENTONE_RETURN_IF_ERROR(LoadTokens(flags.tokens, server));
    token_reader.Start(absl::Seconds(1));
  }
  absl::Status outcome;
  Context context{loop,
                  server,
                  *credentials,
                  flags.zone,
                  flags.state,
                  flags.config_store,
                  [&](const absl::Status& failure) { outcome = failure; },
                  flags.insecure};
  const absl::StatusOr<std::shared_ptr<void>> service = program.start(context);
  if (!service.ok()) return service.status();
  PENTONE_RETURN_IF_ERROR(server.Start());
  LogInfo("listening", {{"address", server.address()}, {"zone", flags.zone}});
  loop.RunUntil([&] { return loop.interrupted() || !outcome.ok(); });

  // Everything is already on disk, so a thread stuck on a dead database is not worth waiting for.
  std::signal(SIGALRM, [](int) { _exit(1); });
  alarm(5);
  server.Stop();
  return outcome;
}

}  // namespace

int RunProgram(const Program& program, int argc, char** argv) {
  CommonFlags common{.listen = program.address};
  CLI::App app(program.description, program.name);
  app.set_version_flag("--version", PENTONE_VERSION);
  for (const Flag& flag : AllFlags(program, common)) {
    app.add_option("--" + flag.name, *flag.value, flag.help)
        ->envname("PENTONE_" + absl::StrReplaceAll(absl::AsciiStrToUpper(flag.name), {{"-", "_"}}))
        ->required(flag.required)
        ->capture_default_str();
  }
  app.add_flag("--insecure", common.insecure, "Allows a network address without TLS and tokens");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  if (const absl::Status exposure = CheckExposure(common); !exposure.ok()) {
    std::cerr << exposure.message() << "\n";
    return 2;
  }
  std::signal(SIGPIPE, SIG_IGN);
  // A file that cannot grow is an error to report, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  StartLogging(program.name);
  if (const absl::Status outcome = Serve(program, common); !outcome.ok()) {
    LogError("failed", {{"cause", MessageOf(outcome)}});
    return 1;
  }
  LogInfo("stopped");
  return 0;
}

}  // namespace pentone::runtime
