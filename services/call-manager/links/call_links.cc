#include "links/call_links.h"

namespace pentone::manager {

CallLinks::CallLinks(Context& context, Pool& pool, CallBook& book)
    : context_(context),
      pool_(pool),
      book_(book),
      changes_(book.changed.Subscribe([this] { ReviewSoon(); })) {}

std::optional<v1::Link> CallLinks::Needed(const std::string& channel, v1::Priority priority,
                                          const std::string& desk_id,
                                          const std::string& call_id) const {
  const v1::Desk* desk = context_.config.FindDesk(desk_id);
  if (!pool_.exists() || desk == nullptr || desk->zone().empty() || desk->zone() == context_.zone)
    return std::nullopt;
  // A desk may have several calls, and send messages during them.
  v1::Link link =
      WantedLink(v1::Link::CALL, StationOf(context_.zone, channel),
                 StationOf(desk->zone(), "desk " + desk_id + "#" + call_id), priority, desk_id);
  // A channel that is patched or linked may have a call too.
  if (pool_.Obstacle(link) == v1::Link::STATION_BUSY)
    link.mutable_caller()->set_name(channel + "#" + call_id);
  return link;
}

absl::Status CallLinks::CheckWay(const std::string& channel, v1::Priority priority,
                                 const std::string& desk) const {
  const std::optional<v1::Link> link = Needed(channel, priority, desk, "");
  return link && priority != v1::PRIORITY_EMERGENCY ? pool_.CheckWay(*link) : absl::OkStatus();
}

void CallLinks::ReviewSoon() {
  if (!review_.pending() && (pool_.exists() || !crossings_.empty()))
    review_ = context_.clock.After(absl::ZeroDuration(), [this] { Review(); });
}

void CallLinks::Review() {
  const auto needed = [&](const OpenCall* open) {
    if (open == nullptr || open->call.state() != v1::Call::ACTIVE) return std::optional<v1::Link>();
    const v1::Call& call = open->call;
    return Needed(call.channel(), call.priority(), call.desk(), call.id());
  };
  std::erase_if(crossings_, [&](const auto& each) { return !needed(book_.Find(each.first)); });
  for (const OpenCall& open : book_.open()) {
    const std::string& id = open.call.id();
    if (crossings_.contains(id)) continue;
    if (const std::optional<v1::Link> link = needed(&open)) {
      crossings_[id] = std::make_unique<Crossing>(
          context_.clock, pool_, std::vector{*link},
          Crossing::Callbacks{.failed = std::bind_front(&CallLinks::OnFailed, this, id)});
    }
  }
}

void CallLinks::OnFailed(const std::string& call_id, const v1::Link& link) {
  OpenCall* open = book_.Find(call_id);
  if (open == nullptr || open->call.priority() == v1::PRIORITY_EMERGENCY) return;
  const v1::Call call = book_.End(*open, {v1::Call::LINK_ENDED, OutcomeWords(link.outcome())});
  // The caller was cut off, so somebody must call back.
  if (call.kind() == v1::Call::INDIVIDUAL) book_.AddMissedUnlessListed(AsMissed(call));
}

}  // namespace pentone::manager
