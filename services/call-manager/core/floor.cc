#include "core/floor.h"

#include <algorithm>
#include <utility>

namespace pentone::manager {

Claim& Claim::operator=(Claim&& other) noexcept {
  if (this != &other) {
    Release();
    floor_ = std::exchange(other.floor_, nullptr);
    id_ = other.id_;
  }
  return *this;
}

void Claim::Release() {
  if (Floor* floor = std::exchange(floor_, nullptr)) floor->Release(id_);
}

bool Claim::granted() const {
  return floor_ != nullptr && !floor_->queue_.empty() && floor_->queue_.front().id == id_;
}

bool Claim::live() const {
  return floor_ != nullptr && std::ranges::count(floor_->queue_, id_, &Floor::Entry::id) > 0;
}

static bool IsAbove(const Holder& a, const Holder& b) {
  return std::pair(a.priority, a.rank) > std::pair(b.priority, b.rank);
}

Claim Floor::Request(Holder holder) {
  Claim claim;
  claim.floor_ = this;
  claim.id_ = ++last_id_;
  if (!queue_.empty() && IsAbove(holder, queue_.front().holder)) {
    const std::string by = holder.name;
    const Entry loser = std::exchange(queue_.front(), {claim.id_, std::move(holder)});
    if (loser.holder.on_preempted) loser.holder.on_preempted(by);
    return claim;
  }
  const auto lower = std::ranges::find_if(
      queue_, [&](const Entry& entry) { return IsAbove(holder, entry.holder); });
  queue_.insert(lower, {claim.id_, std::move(holder)});
  return claim;
}

void Floor::Release(uint64_t id) {
  const bool held = !queue_.empty() && queue_.front().id == id;
  queue_.remove_if([&](const Entry& entry) { return entry.id == id; });
  if (!held || queue_.empty()) return;
  if (const auto granted = holder()->on_granted) granted();
}

}  // namespace pentone::manager
