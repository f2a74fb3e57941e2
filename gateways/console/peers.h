#pragma once

#include <map>
#include <memory>
#include <string>

#include "runtime/program.h"
#include "site/config.h"

namespace pentone::console {

// One user's connections to the site's services, each made when it is first needed. They last as
// long as this does, also after a zone has moved.
class Peers {
 public:
  // `user` is as in runtime::Credentials.
  Peers(const runtime::Context& context, const site::Config& config, const std::string& user);

  runtime::Peer& store() { return At(context_.config_store); }
  // UNAVAILABLE for a zone that has never said where it is.
  absl::StatusOr<runtime::Peer*> ManagerOf(const std::string& zone);
  absl::StatusOr<runtime::Peer*> RelayOf(const std::string& zone);

  runtime::EventLoop& loop() const { return context_.loop; }
  const site::Config& config() const { return config_; }

 private:
  absl::StatusOr<const v1::ZoneAddress*> AddressOf(const std::string& zone) const;
  runtime::Peer& At(const std::string& address);

  const runtime::Context& context_;
  const site::Config& config_;
  runtime::Credentials credentials_;
  std::map<std::string, runtime::Peer> by_address_;
};

}  // namespace pentone::console
