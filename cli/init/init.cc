#include "init/init.h"

#include <sys/stat.h>

#include <algorithm>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "demo_site.h"
#include "init/certificates.h"
#include "init/compose_file.h"
#include "links/protocol/keys.h"
#include "output.h"
#include "runtime/files.h"
#include "runtime/names.h"
#include "runtime/status.h"
#include "runtime/tokens.h"
#include "site/defaults.h"
#include "site/text.h"
#include "site/validate.h"

namespace pentone::cli {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMaxDeploymentFile = 32 << 20;
constexpr mode_t kOwnerOnly = 0700;

bool Exists(const fs::path& path) {
  std::error_code error;
  return fs::exists(path, error);
}

// The files of a deployment. A container's user is not their owner, so the files are readable, and
// their folder keeps the host's other users out.
class Deployment {
 public:
  Deployment(fs::path root, Layout layout, v1::Site site)
      : root_(std::move(root)), layout_(std::move(layout)), site_(std::move(site)) {}

  absl::Status Write(const std::string& site_text) {
    PENTONE_RETURN_IF_ERROR(MakeFolder(root_ / "secrets"));
    PENTONE_RETURN_IF_ERROR(Put(root_ / "layout", layout_.ToText()));
    if (!site_text.empty()) PENTONE_RETURN_IF_ERROR(Put(root_ / "site.yaml", site_text));
    PENTONE_RETURN_IF_ERROR(MakeSecrets());
    for (const std::string& host : layout_.Hosts()) PENTONE_RETURN_IF_ERROR(WriteHost(host));
    if (layout_.centre.empty()) return absl::OkStatus();
    return Put(root_ / "env",
               absl::StrCat("# For the `pentone` command: source this, in this folder.\n",
                            "export PENTONE_CONFIG_STORE=", StoreAddresses(layout_, true), "\n",
                            "export PENTONE_TLS_CA=\"$PWD/secrets/ca.crt\"\n",
                            "export PENTONE_TOKEN_FILE=\"$PWD/secrets/admin.token\"\n"));
  }

  fs::path FolderOf(const std::string& host) const {
    return host == layout_.centre ? root_ : root_ / "hosts" / host;
  }

 private:
  static absl::Status MakeFolder(const fs::path& path) {
    std::error_code error;
    fs::create_directories(path, error);
    if (error) return absl::UnavailableError(path.string() + ": " + error.message());
    return chmod(path.c_str(), kOwnerOnly) == 0 ? absl::OkStatus() : runtime::SystemError(path);
  }

  // In place, as a running container sees only the file that it was started with.
  static absl::Status Put(const fs::path& path, const std::string& text, mode_t mode = 0644) {
    const absl::StatusOr<std::string> old = runtime::ReadFile(path, kMaxDeploymentFile);
    if (!old.ok() || *old != text) PENTONE_RETURN_IF_ERROR(runtime::WriteFile(path, text));
    return chmod(path.c_str(), mode) == 0 ? absl::OkStatus() : runtime::SystemError(path);
  }

  // What the secret holds, which is `fresh` if there was none.
  absl::StatusOr<std::string> Keep(const std::string& name, const std::string& fresh,
                                   mode_t mode = 0644) {
    const fs::path path = root_ / "secrets" / name;
    if (!Exists(path)) PENTONE_RETURN_IF_ERROR(Put(path, fresh, mode));
    return runtime::ReadFile(path, kMaxDeploymentFile);
  }

  absl::Status MakeSecrets() {
    const absl::StatusOr<KeyPair> fresh = MakeAuthority();
    if (!fresh.ok()) return fresh.status();
    if (Exists(root_ / "secrets/ca.crt") != Exists(root_ / "secrets/ca.key")) {
      return absl::FailedPreconditionError((root_ / "secrets").string() +
                                           " has only one of ca.crt and ca.key: put the other "
                                           "back, or delete it for a new authority");
    }
    const auto key = Keep("ca.key", fresh->key, 0600);
    const auto certificate = Keep("ca.crt", fresh->certificate);
    if (!key.ok() || !certificate.ok()) return key.ok() ? certificate.status() : key.status();
    authority_ = {*key, *certificate};
    PENTONE_RETURN_IF_ERROR(
        Keep("admin.password", runtime::RandomId().substr(0, 24) + "\n").status());
    PENTONE_RETURN_IF_ERROR(Keep("postgres.password", runtime::RandomId() + "\n").status());
    PENTONE_RETURN_IF_ERROR(Keep("link.keys", links::NewKeyLine()).status());
    // For the user to fill in, where a trunk needs a password.
    for (const v1::Trunk& trunk : site_.trunks())
      PENTONE_RETURN_IF_ERROR(Keep(kTrunkSecretPrefix + trunk.id(), "").status());

    std::string lines =
        "# Written by `pentone init`. Make further tokens with `pentone token create`.\n";
    PENTONE_RETURN_IF_ERROR(AddToken("admin", v1::ROLE_ADMIN, "", lines));
    PENTONE_RETURN_IF_ERROR(AddToken("console", v1::ROLE_ADMIN, "", lines));
    for (const Layout::Zone& zone : layout_.zones) {
      PENTONE_RETURN_IF_ERROR(AddToken(zone.id + ".service", v1::ROLE_SERVICE, zone.id, lines));
      PENTONE_RETURN_IF_ERROR(AddToken(zone.id + ".gateway", v1::ROLE_GATEWAY, zone.id, lines));
    }
    return Put(root_ / "secrets/tokens", lines);
  }

  absl::Status AddToken(const std::string& name, v1::Role role, const std::string& zone,
                        std::string& lines) {
    v1::Token token;
    runtime::MakeSecret(token);
    const absl::StatusOr<std::string> secret = Keep(name + ".token", token.secret() + "\n");
    if (!secret.ok()) return secret.status();
    token.set_sha256(runtime::HashOfSecret(std::string(absl::StripAsciiWhitespace(*secret))));
    token.set_name(name);
    token.set_role(role);
    token.set_max_priority(role == v1::ROLE_GATEWAY ? v1::PRIORITY_NORMAL : v1::PRIORITY_EMERGENCY);
    token.set_for_users(name == "console");
    if (!zone.empty()) token.add_zones(zone);
    lines += runtime::TokenLine(token) + "\n";
    return absl::OkStatus();
  }

  // Each host gets only the secrets that its own services name.
  absl::Status WriteHost(const std::string& host) {
    const fs::path secrets = FolderOf(host) / "secrets";
    PENTONE_RETURN_IF_ERROR(MakeFolder(secrets));
    const std::vector<Service> services = ServicesOn(host, layout_, site_);
    std::vector<std::string> names = {"localhost", "127.0.0.1"};
    if (!host.empty()) names.push_back(host);
    for (const Service& service : services) {
      if (service.AllSecrets().contains("host.crt")) names.push_back(service.name);
      for (const std::string& name : service.AllSecrets()) {
        if (name == "host.crt" || name == "host.key") continue;
        const auto text = runtime::ReadFile(
            name == "site.yaml" ? root_ / name : root_ / "secrets" / name, kMaxDeploymentFile);
        PENTONE_RETURN_IF_ERROR(text.ok() ? Put(secrets / name, *text) : text.status());
      }
    }
    const std::string old =
        runtime::ReadFile(secrets / "host.crt", kMaxDeploymentFile).value_or("");
    if (!Exists(secrets / "host.key") || !Covers(authority_, old, names)) {
      const absl::StatusOr<KeyPair> pair = MakeServerKey(authority_, names);
      if (!pair.ok()) return runtime::Within((root_ / "secrets").string(), pair.status());
      PENTONE_RETURN_IF_ERROR(Put(secrets / "host.key", pair->key));
      PENTONE_RETURN_IF_ERROR(Put(secrets / "host.crt", pair->certificate));
    }
    return Put(FolderOf(host) / "compose.yaml", ComposeFile(services));
  }

  const fs::path root_;
  const Layout layout_;
  const v1::Site site_;
  KeyPair authority_;
};

absl::StatusOr<Layout> LayoutFor(const InitOptions& options, const v1::Site& site) {
  const fs::path path = fs::path(options.folder) / "layout";
  const absl::StatusOr<std::string> text = Exists(path) ? site::ReadTextFile(path, "") : "";
  absl::StatusOr<Layout> layout = text.ok() ? Layout::Parse(*text, path) : text.status();
  if (!layout.ok()) return layout;
  if (!options.host.empty()) PENTONE_RETURN_IF_ERROR(layout->SetCentre(options.host));
  for (const v1::Zone& zone : site.zones()) PENTONE_RETURN_IF_ERROR(layout->Place(zone.id()));
  for (const std::string& placement : options.zones)
    PENTONE_RETURN_IF_ERROR(layout->Place(placement));
  return layout;
}

void PrintNextSteps(const Deployment& deployment, const Layout& layout, const v1::Site& site) {
  for (const std::string& warning : ContainerWarnings(site))
    Report(absl::InvalidArgumentError("warning: " + warning));
  for (const Layout::Zone& zone : layout.zones) {
    if (std::ranges::count(site.zones(), zone.id, &v1::Zone::id) == 0)
      Report(absl::NotFoundError("warning: site.yaml has no zone " + zone.id +
                                 ". Its services wait until the site has."));
  }
  const fs::path centre = deployment.FolderOf(layout.centre);
  for (const std::string& host : layout.Hosts()) {
    Print(host == layout.centre ? "The centre: run `docker compose up -d` in " + centre.string()
                                : "Host " + host + ": copy " + deployment.FolderOf(host).string() +
                                      " and the image there, and run the same in it");
  }
  Print(absl::StrCat("The console: https://", layout.centre.empty() ? "localhost" : layout.centre,
                     ":", kConsolePort, ", as admin, at first with the password in ",
                     (centre / "secrets/admin.password").string()));
}

}  // namespace

absl::Status Init(const InitOptions& options) {
  const fs::path root = options.folder;
  const fs::path own_site = root / "site.yaml";
  if (!Exists(root / "layout") && Exists(root / "compose.yaml"))
    return absl::FailedPreconditionError(options.folder +
                                         " has a compose.yaml of its own: name another folder");
  std::error_code ignored;
  const fs::path parent = (fs::absolute(root, ignored) / "..").lexically_normal();
  if (!Exists(root / "layout") && Exists(parent / "layout") && Exists(parent / "secrets/ca.crt")) {
    return absl::FailedPreconditionError(options.folder + " would be a second site inside " +
                                         parent.string() +
                                         ": to change that one, name its own folder");
  }
  const std::string source = !options.site.empty() ? options.site
                             : Exists(own_site)    ? own_site.string()
                                                   : "";
  const absl::StatusOr<std::string> text =
      source.empty() ? kDemoSiteYaml : site::ReadTextFile(source, options.encoding);
  const absl::StatusOr<v1::Site> written =
      text.ok() ? site::ParseSite(*text, source) : text.status();
  if (!written.ok()) return written.status();
  const absl::StatusOr<std::string> kept = site::ReadTextFile(own_site, "");
  if (Exists(own_site) && (!kept.ok() || *kept != *text) && source != own_site)
    return absl::FailedPreconditionError(own_site.string() +
                                         " is another site: edit or delete it, and run this again");
  const v1::Site site = site::WithDefaults(*written);
  const absl::StatusOr<Layout> layout = LayoutFor(options, site);
  if (!layout.ok()) return layout.status();

  Deployment deployment(root, *layout, site);
  PENTONE_RETURN_IF_ERROR(
      deployment.Write(Exists(own_site) && options.encoding.empty() ? "" : *text));
  if (source.empty()) Print("With no --site, site.yaml is the demo's, with simulated radios.");
  PrintNextSteps(deployment, *layout, site);
  return absl::OkStatus();
}

}  // namespace pentone::cli
