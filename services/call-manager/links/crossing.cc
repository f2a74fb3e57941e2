#include "links/crossing.h"

#include <algorithm>

namespace pentone::manager {

// The rest between tries doubles, as each is two lines in the journal.
constexpr absl::Duration kShortestRest = absl::Seconds(2);
constexpr absl::Duration kLongestRest = absl::Seconds(30);

Crossing::Crossing(runtime::Clock& clock, Pool& pool, std::vector<v1::Link> wanted,
                   Callbacks callbacks)
    : clock_(clock),
      pool_(pool),
      wanted_(std::move(wanted)),
      callbacks_(std::move(callbacks)),
      changes_(pool.book().changed.Subscribe([this](const v1::Link& link) { OnLink(link); })) {
  Ask();
}

bool Crossing::IsFor(const std::vector<v1::Link>& wanted) const {
  return std::ranges::equal(wanted, wanted_, site::Same);
}

void Crossing::Ask() {
  for (const v1::Link& link : wanted_) links_[pool_.Call(link).id()] = false;
}

void Crossing::Retry() {
  if (!pool_.exists()) return;
  const auto blocked = [&](const v1::Link& link) { return pool_.Obstacle(link).has_value(); };
  if (rest_ == absl::ZeroDuration() || std::ranges::none_of(wanted_, blocked)) return Ask();
  retry_ = clock_.After(kShortestRest, [this] { Retry(); });
}

void Crossing::Release() {
  for (const auto& [id, connected] : std::exchange(links_, {})) pool_.End(id, v1::Link::RELEASED);
}

void Crossing::OnLink(const v1::Link& link) {
  const auto known = links_.find(link.id());
  if (known == links_.end()) return;
  known->second = link.state() == v1::Link::CONNECTED;
  const bool was_connected = connected_;
  connected_ = std::ranges::all_of(links_, [](const auto& each) { return each.second; });
  if (connected_ != was_connected && callbacks_.changed)
    tell_ = clock_.After(absl::ZeroDuration(), callbacks_.changed);
  if (link.state() != v1::Link::ENDED) return;

  const bool broke = link.outcome() == v1::Link::RESTARTED ||
                     (was_connected && link.outcome() == v1::Link::CHANNEL_FAILURE);
  Release();
  rest_ = broke           ? absl::ZeroDuration()
          : was_connected ? kShortestRest
                          : std::clamp(2 * rest_, kShortestRest, kLongestRest);
  retry_ = clock_.After(rest_, [this] { Retry(); });
  if (const auto failed = callbacks_.failed; failed && !broke) failed(link);
}

}  // namespace pentone::manager
