#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/context.h"
#include "links/crossing.h"
#include "pentone/v1/call_manager.pb.h"

namespace pentone::manager {

// Patches between channels. One zone keeps each, and every zone that has a channel in it routes
// the others' audio to that channel. In a site with a pool, the keeper holds a link to each of
// them.
class Patches {
 public:
  Patches(Context& context, Pool& pool, const v1::ZoneCalls& saved);

  // Takes channels that have left the site out of their patches.
  void Configure();
  void OnPeerCalls(const v1::ZoneCalls& peer);
  // Nobody could end that zone's patches, so they rest until it is back.
  void OnPeerLost(const std::string& zone);

  absl::StatusOr<v1::Patch> Create(const v1::CreatePatchRequest& request);
  absl::Status Delete(const v1::DeletePatchRequest& request);

  // The channel, and those that are patched to it.
  std::vector<std::string> With(const std::string& channel) const;
  void AddTo(v1::ZoneCalls& snapshot) const { *snapshot.mutable_patches() = *own_; }

  Signal<> changed;

 private:
  using List = google::protobuf::RepeatedPtrField<v1::Patch>;

  absl::Status CheckFree(const std::string& channel, const std::string& desk) const;
  void Journal(v1::Event::Type type, const v1::Patch& patch, v1::Event about);
  std::vector<v1::Link> LinksOf(const v1::Patch& patch) const;
  void ReviewLinks();
  void OnLinkFailed(const std::string& id, const v1::Link& link);
  void UpdateRoutes();

  Context& context_;
  Pool& pool_;
  std::map<std::string, List> by_zone_;
  List* own_;
  // Of its own patches, by id.
  std::map<std::string, std::unique_ptr<Crossing>> crossings_;
  // Those that have never had their links, and so end if they cannot.
  std::set<std::string> untried_;
  // This zone's channels that have a route.
  std::set<std::string> routed_;
};

}  // namespace pentone::manager
