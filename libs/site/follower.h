#pragma once

#include <functional>
#include <string>

#include "runtime/link.h"
#include "runtime/program.h"
#include "runtime/workers.h"
#include "site/config.h"

namespace pentone::site {

// Keeps a zone's program up to date with the config-store, and keeps the last site on disk so that
// the program starts without it. The server is not ready until there is a site with its zone,
// if it has one.
class Follower {
 public:
  enum class Subscribers { kWithout, kWith };

  // `changed` runs on the loop after each update, the one from disk included; never in here.
  Follower(runtime::Context& context, Subscribers subscribers, std::function<void()> changed);

  const Config& config() const { return config_; }
  runtime::Peer& store() { return store_; }

 private:
  void Load();
  void Apply(const v1::WatchSiteResponse& update);
  void Save();

  runtime::Context& context_;
  const std::string path_;
  std::function<void()> changed_;
  Config config_;
  bool saving_ = false;
  bool unsaved_ = false;
  runtime::Timer timer_;
  runtime::Workers disk_;
  runtime::Peer store_;
  runtime::Link<v1::WatchSiteRequest, v1::WatchSiteResponse> link_;
};

}  // namespace pentone::site
