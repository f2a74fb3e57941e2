#include "site/follower.h"

#include "runtime/field_limits.h"
#include "runtime/files.h"

namespace pentone::site {

Follower::Follower(runtime::Context& context, Subscribers subscribers,
                   std::function<void()> changed)
    : context_(context),
      path_(context.state_folder + "/site.pb"),
      changed_(std::move(changed)),
      timer_(context.loop.After(absl::ZeroDuration(), [this] { Load(); })),
      disk_(context.loop, 1, 1),
      store_(context.loop, context.config_store, context.credentials),
      link_(store_, "config-store",
            {.hello =
                 [this, subscribers](v1::WatchSiteRequest& request) {
                   request.set_etag(config_.revision().etag());
                   request.set_with_subscribers(subscribers == Subscribers::kWith);
                 },
             .message =
                 [this](const v1::WatchSiteResponse& update) {
                   Apply(update);
                   Save();
                 }}) {
  context.server.SetReadiness(
      absl::UnavailableError("waiting for a site from the config-store at " + context.config_store +
                             ": start it, and run `pentone config apply`"));
}

void Follower::Load() {
  const absl::StatusOr<std::string> bytes = runtime::ReadFile(path_, 256 << 20);
  if (absl::IsNotFound(bytes.status())) return;
  v1::WatchSiteResponse kept;
  if (bytes.ok() && kept.ParseFromString(*bytes) && kept.has_site()) return Apply(kept);
  runtime::LogError("the site on disk cannot be read, so waiting for the config-store",
                    {{"file", path_}, {"cause", runtime::MessageOf(bytes.status())}});
}

void Follower::Apply(const v1::WatchSiteResponse& update) {
  const bool revised = update.revision().etag() != config_.revision().etag();
  config_.Update(update);
  context_.server.SetTokens(runtime::Tokens::Source::kSite,
                            {update.tokens().begin(), update.tokens().end()});
  const int64_t revision = update.revision().number();
  runtime::Gauge("pentone_site_revision", "The revision of the site in use.")
      .Set(static_cast<double>(revision));
  if (context_.zone.empty() || config_.HasZone(context_.zone)) {
    if (revised) runtime::LogInfo("site in use", {{"revision", absl::StrCat(revision)}});
    context_.server.SetReadiness(absl::OkStatus());
  } else {
    const std::string why = absl::StrCat("revision ", revision, " of the site has no zone ",
                                         runtime::Quote(context_.zone), ": check --zone");
    runtime::LogError("the site does not have this zone", {{"cause", why}});
    context_.server.SetReadiness(absl::UnavailableError(why));
  }
  changed_();
}

void Follower::Save() {
  unsaved_ = saving_;
  if (saving_) return;
  saving_ = disk_.Submit([this, path = path_, bytes = config_.Snapshot().SerializeAsString()](int) {
    return [this, status = runtime::ReplaceFile(path, bytes)] {
      saving_ = false;
      if (!status.ok()) {
        runtime::Counter("pentone_site_save_failures_total", "Failures to keep the site on disk.")
            .Add();
        runtime::LogError("cannot keep the site on disk", {{"cause", runtime::MessageOf(status)}});
        timer_ = context_.loop.After(absl::Seconds(10), [this] { Save(); });
      } else if (unsaved_) {
        Save();
      }
    };
  });
}

}  // namespace pentone::site
