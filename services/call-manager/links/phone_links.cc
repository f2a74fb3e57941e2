#include "links/phone_links.h"

#include "runtime/status.h"
#include "site/messages.h"

namespace pentone::manager {

static absl::Status PutThroughNow(PhoneCall& call, const std::string& channel,
                                  v1::Priority priority, const v1::Event& by) {
  ChannelIds channels;
  *channels.Add() = channel;
  PENTONE_RETURN_IF_ERROR(call.TakeChannels(channels, priority));
  call.PutThrough(by);
  return absl::OkStatus();
}

PhoneLinks::PhoneLinks(Context& context, Pool& pool, Exchange& exchange)
    : context_(context),
      pool_(pool),
      exchange_(exchange),
      reviews_(exchange.reviewed.Subscribe([this] { Review(); })) {}

std::optional<v1::Link> PhoneLinks::Needed(const PhoneCall& call, const std::string& id,
                                           v1::Priority priority, const std::string& desk) const {
  const v1::Channel* channel = context_.config.FindChannel(id);
  if (!pool_.exists() || channel == nullptr || channel->zone() == context_.zone)
    return std::nullopt;
  return WantedLink(v1::Link::PHONE_CALL, StationOf(context_.zone, call.record().line()),
                    StationOf(channel->zone(), id), priority, desk);
}

std::optional<v1::Link> PhoneLinks::NeededOnAir(const PhoneCall& call) const {
  const v1::PhoneCall& record = call.record();
  if (call.ended() || !record.on_air() || record.channels().empty()) return std::nullopt;
  return Needed(call, record.channels(0), record.priority(), "");
}

absl::Status PhoneLinks::PutThrough(PhoneCall& call, const std::string& channel,
                                    v1::Priority priority, const v1::Event& by) {
  const std::string& id = call.record().id();
  const std::optional<v1::Link> link = Needed(call, channel, priority, by.desk());
  if (!link) {
    PENTONE_RETURN_IF_ERROR(PutThroughNow(call, channel, priority, by));
    ways_.erase(id);
    return absl::OkStatus();
  }
  // One that has a link already frees that for the new one.
  if (ways_.erase(id) == 0) PENTONE_RETURN_IF_ERROR(pool_.CheckWay(*link));
  if (call.record().desk().empty()) call.ConnectToDesk(by);
  Cross(id, *link, by);
  return absl::OkStatus();
}

void PhoneLinks::Cross(const std::string& id, const v1::Link& link, std::optional<v1::Event> by) {
  ways_[id] = {link, std::move(by),
               std::make_unique<Crossing>(
                   context_.clock, pool_, std::vector{link},
                   Crossing::Callbacks{std::bind_front(&PhoneLinks::OnChanged, this, id),
                                       std::bind_front(&PhoneLinks::OnFailed, this, id)})};
}

PhoneCall* PhoneLinks::Find(const std::string& id) {
  return exchange_.FindIf([&](const v1::PhoneCall& call) { return call.id() == id; });
}

void PhoneLinks::Review() {
  std::erase_if(ways_, [&](const auto& way) {
    const PhoneCall* call = Find(way.first);
    return call == nullptr || !pool_.exists() || (!way.second.by && !NeededOnAir(*call));
  });
  // Such a call is from before a restart, or before the site had a pool.
  for (const PhoneCall& call : exchange_.calls()) {
    const std::optional<v1::Link> link = NeededOnAir(call);
    if (link && !ways_.contains(call.record().id())) Cross(call.record().id(), *link, std::nullopt);
  }
}

void PhoneLinks::OnChanged(const std::string& id) {
  Way& way = ways_.at(id);
  PhoneCall* call = Find(id);
  if (call == nullptr || !way.by || !way.crossing->connected()) return;
  const v1::Event by = *std::exchange(way.by, std::nullopt);
  // It takes no claim in another zone, and so is not refused.
  PutThroughNow(*call, way.link.callee().name(), way.link.priority(), by).IgnoreError();
}

void PhoneLinks::OnFailed(const std::string& id, const v1::Link& link) {
  const bool at_desk = ways_.extract(id).mapped().by.has_value();
  PhoneCall* call = Find(id);
  if (call == nullptr || at_desk) return;
  if (link.outcome() == v1::Link::FORCED_RELEASE) {
    call->End({v1::PhoneCall::PREEMPTED, "link of a higher priority", site::kPriorityCallMessage});
  } else {
    call->End({v1::PhoneCall::NO_LINK, "its link to zone " + link.callee().zone() +
                                           " ended: " + OutcomeWords(link.outcome())});
  }
}

}  // namespace pentone::manager
