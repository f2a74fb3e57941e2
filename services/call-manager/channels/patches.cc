#include "channels/patches.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "calls/site_calls.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"

namespace pentone::manager {

constexpr char kPatchRoute[] = "patch";

Patches::Patches(Context& context, Pool& pool, const v1::ZoneCalls& saved)
    : context_(context), pool_(pool), own_(&(by_zone_[context.zone] = saved.patches())) {}

void Patches::Configure() {
  const auto gone = [&](const std::string& id) {
    const v1::Channel* channel = context_.config.FindChannel(id);
    return channel == nullptr || !site::IsBaseStation(*channel);
  };
  for (auto patch = own_->begin(); patch != own_->end();) {
    auto& channels = *patch->mutable_channels();
    const bool too_few = channels.size() - std::ranges::count_if(channels, gone) < 2;
    if (too_few) Journal(v1::Event::PATCH_ENDED, *patch, {});
    channels.erase(std::remove_if(channels.begin(), channels.end(), gone), channels.end());
    patch = too_few ? own_->erase(patch) : patch + 1;
  }
  std::erase_if(by_zone_, [&](const auto& zone) {
    return zone.first != context_.zone && !context_.config.HasZone(zone.first);
  });
  ReviewLinks();
}

void Patches::OnPeerCalls(const v1::ZoneCalls& peer) {
  List& known = by_zone_[peer.zone()];
  if (std::ranges::equal(known, peer.patches(), site::Same)) return;
  known = peer.patches();
  UpdateRoutes();
}

void Patches::OnPeerLost(const std::string& zone) {
  if (by_zone_.erase(zone) > 0) UpdateRoutes();
}

absl::Status Patches::CheckFree(const std::string& id, const std::string& desk) const {
  const auto channel = FindWatchedChannel(context_.config, id, desk);
  if (!channel.ok()) return channel.status();
  if ((*channel)->has_line()) {
    return absl::FailedPreconditionError("channel " + id +
                                         " is a telephone line: put its call through");
  }
  if ((*channel)->has_loudspeaker())
    return absl::FailedPreconditionError("channel " + id +
                                         " is a loudspeaker line, and cannot be patched");
  if (const std::string& host = (*channel)->receiver_for(); !host.empty()) {
    return absl::FailedPreconditionError("channel " + id + " is a receiver for channel " + host +
                                         ": patch that one");
  }
  for (const auto& [zone, patches] : by_zone_) {
    for (const v1::Patch& patch : patches) {
      if (std::ranges::count(patch.channels(), id) == 0) continue;
      return absl::FailedPreconditionError(
          absl::StrCat("channel ", id, " is in the patch ", absl::StrJoin(patch.channels(), "+"),
                       " of desk ", patch.desk(), ": end that first"));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::Patch> Patches::Create(const v1::CreatePatchRequest& request) {
  v1::Patch patch;
  AddChannels(*patch.mutable_channels(), request.channels());
  if (patch.channels_size() < 2)
    return absl::InvalidArgumentError("channels: a patch needs at least two different ones");
  if (request.priority() == v1::PRIORITY_EMERGENCY) {
    return absl::InvalidArgumentError(
        "priority: a patch may be urgent at most, so that an emergency can interrupt it");
  }
  for (const std::string& id : patch.channels())
    PENTONE_RETURN_IF_ERROR(CheckFree(id, request.desk()));
  patch.set_id(context_.NewCallId());
  patch.set_priority(request.priority());
  patch.set_desk(request.desk());
  *patch.mutable_create_time() = context_.Now();
  for (const v1::Link& link : LinksOf(patch)) PENTONE_RETURN_IF_ERROR(pool_.CheckWay(link));
  const v1::Patch& kept = *own_->Add() = patch;
  untried_.insert(patch.id());
  Journal(v1::Event::PATCH_CREATED, patch, ActOf(request));
  ReviewLinks();
  return kept;
}

absl::Status Patches::Delete(const v1::DeletePatchRequest& request) {
  const absl::StatusOr<const v1::Desk*> desk = FindDesk(context_.config, request.desk());
  if (!desk.ok()) return desk.status();
  const auto patch = std::ranges::find(*own_, request.id(), &v1::Patch::id);
  if (patch == own_->end())
    return absl::NotFoundError("there is no patch " + runtime::Quote(request.id()));
  if (!WatchesAny(**desk, patch->channels()))
    return absl::PermissionDeniedError("desk " + request.desk() + " watches none of its channels");
  Journal(v1::Event::PATCH_ENDED, *patch, ActOf(request));
  own_->erase(patch);
  ReviewLinks();
  return absl::OkStatus();
}

void Patches::Journal(v1::Event::Type type, const v1::Patch& patch, v1::Event about) {
  about.set_channel(patch.channels(0));
  about.set_priority(patch.priority());
  about.set_detail(absl::StrJoin(patch.channels(), "+"));
  context_.Record(type, std::move(about));
  context_.outputs.CallsChanged();
}

std::vector<v1::Link> Patches::LinksOf(const v1::Patch& patch) const {
  if (!pool_.exists()) return {};
  // The patch's first channel in each zone is its station there.
  std::map<std::string, std::string> stations;
  for (const std::string& id : patch.channels())
    stations.try_emplace(context_.config.FindChannel(id)->zone(), id);
  const std::string own = stations[context_.zone];
  std::vector<v1::Link> links;
  for (const auto& [zone, channel] : stations) {
    if (zone == context_.zone) continue;
    const bool first = links.empty() && !own.empty();
    links.push_back(WantedLink(
        v1::Link::PATCH, StationOf(context_.zone, first ? own : absl::StrCat(own, "#", channel)),
        StationOf(zone, channel), patch.priority(), patch.desk()));
  }
  return links;
}

void Patches::ReviewLinks() {
  std::erase_if(crossings_, [&](const auto& each) {
    const v1::Patch* patch = site::FindById(*own_, each.first);
    return patch == nullptr || !each.second->IsFor(LinksOf(*patch));
  });
  for (v1::Patch& patch : *own_) {
    std::vector<v1::Link> links = LinksOf(patch);
    if (!links.empty() && !crossings_.contains(patch.id())) {
      crossings_[patch.id()] = std::make_unique<Crossing>(
          context_.clock, pool_, links,
          Crossing::Callbacks{[this] { ReviewLinks(); },
                              std::bind_front(&Patches::OnLinkFailed, this, patch.id())});
    }
    const bool awaits = !links.empty() && !crossings_.at(patch.id())->connected();
    if (awaits != patch.awaits_link()) context_.outputs.CallsChanged();
    patch.set_awaits_link(awaits);
  }
  std::erase_if(untried_, [&](const std::string& id) {
    const v1::Patch* patch = site::FindById(*own_, id);
    return patch == nullptr || !patch->awaits_link();
  });
  UpdateRoutes();
}

void Patches::OnLinkFailed(const std::string& id, const v1::Link& link) {
  if (!untried_.contains(id)) return;
  const auto patch = std::ranges::find(*own_, id, &v1::Patch::id);
  v1::Event event;
  event.set_reason(v1::Link::Outcome_Name(link.outcome()));
  Journal(v1::Event::PATCH_ENDED, *patch, std::move(event));
  own_->erase(patch);
  ReviewLinks();
}

void Patches::UpdateRoutes() {
  std::map<std::string, v1::RelayCommand::Route> routes;
  for (const std::string& id : std::exchange(routed_, {})) routes[id];
  for (const auto& [zone, patches] : by_zone_) {
    for (const v1::Patch& patch : patches) {
      for (const std::string& to : patch.channels()) {
        if (!context_.IsMine(to) || patch.awaits_link()) continue;
        routed_.insert(to);
        routes[to].set_priority(patch.priority());
        for (const std::string& from : patch.channels()) {
          if (from != to) routes[to].add_sources(from);
        }
      }
    }
  }
  for (auto& [id, route] : routes) {
    route.set_name(kPatchRoute);
    context_.channel(id).SetRoute(route);
  }
  changed.Emit();
}

std::vector<std::string> Patches::With(const std::string& channel) const {
  for (const auto& [zone, patches] : by_zone_) {
    for (const v1::Patch& patch : patches) {
      if (std::ranges::count(patch.channels(), channel) > 0 && !patch.awaits_link())
        return {patch.channels().begin(), patch.channels().end()};
    }
  }
  return {channel};
}

}  // namespace pentone::manager
