#pragma once

#include <map>
#include <string>

#include "links/pool.h"
#include "pentone/v1/call_manager.pb.h"

namespace pentone::manager {

// The links that dispatchers ask for: messages, and speech between two channels.
class DeskLinks {
 public:
  DeskLinks(Context& context, Pool& pool);

  // Releases those whose channel has left the zone.
  void Configure();

  absl::StatusOr<v1::Link> Handle(const v1::OpenLinkRequest& request);
  absl::StatusOr<v1::Link> Handle(const v1::SendLinkMessageRequest& request);
  absl::StatusOr<v1::Link> Handle(const v1::CloseLinkRequest& request);

 private:
  absl::StatusOr<v1::Link> Ask(absl::StatusOr<v1::Link> wanted, const v1::Event& by);
  void OnLink(const v1::Link& link);

  Context& context_;
  Pool& pool_;
  // Of the connected voice links, by id.
  std::map<std::string, runtime::Timer> limits_;
  Subscription changes_;
};

// The link that a request asks for, or what is wrong with it. Its `from` has the zone that calls.
absl::StatusOr<v1::Link> LinkFor(const site::Config& config, const v1::OpenLinkRequest& request);
absl::StatusOr<v1::Link> LinkFor(const site::Config& config,
                                 const v1::SendLinkMessageRequest& request);

}  // namespace pentone::manager
