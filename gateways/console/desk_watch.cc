#include "desk_watch.h"

#include <algorithm>

#include "runtime/metrics.h"
#include "runtime/status.h"

namespace pentone::console {
namespace {

constexpr absl::Duration kBetweenRounds = absl::Milliseconds(200);
// A silent link takes 2.8 s to find, which leaves this much to find another within 3 s.
constexpr absl::Duration kSilentFailover = absl::Milliseconds(150);

}  // namespace

DeskWatch::DeskWatch(Peers& peers, std::string desk, std::function<void()> changed)
    : peers_(peers),
      desk_(std::move(desk)),
      changed_(std::move(changed)),
      next_(peers.loop().After(absl::ZeroDuration(), [this] { TryNextZone(); })) {}

std::vector<std::string> DeskWatch::Zones() const {
  const site::Config& config = peers_.config();
  std::vector<std::string> zones;
  const auto add = [&](const std::string& zone) {
    if (std::ranges::count(zones, zone) == 0) zones.push_back(zone);
  };
  if (const v1::Desk* desk = config.FindDesk(desk_)) {
    for (const std::string& id : desk->channels()) {
      if (const v1::Channel* channel = config.FindChannel(id)) add(channel->zone());
    }
  }
  for (const v1::Zone& zone : config.site().zones()) add(zone.id());
  return zones;
}

void DeskWatch::TryNextZone() {
  stream_.reset();
  const std::vector<std::string> zones = Zones();
  if (zones.empty()) return OnLost(absl::UnavailableError("there is no site yet"));
  const auto last = std::ranges::find(zones, zone_);
  zone_ = last == zones.end() || last + 1 == zones.end() ? zones.front() : *(last + 1);
  const absl::StatusOr<runtime::Peer*> manager = peers_.ManagerOf(zone_);
  if (!manager.ok()) return OnLost(manager.status());
  Collect();
  Outgoing().set_desk(desk_);
  stream_ = (*manager)->Open(v1::WatchDeskRequest::descriptor(), *this,
                             [this](const absl::Status& status) { OnLost(status); });
}

void DeskWatch::OnMessage(const v1::DeskState& state) {
  failures_ = 0;
  patience_.Cancel();
  fault_ = absl::OkStatus();
  state_ = state;
  changed_();
}

void DeskWatch::OnLost(const absl::Status& status) {
  if (failures_++ == 0) {
    runtime::Counter("pentone_console_failovers_total", "Desks that lost their call-manager.")
        .Add();
    patience_ = peers_.loop().After(kSilentFailover, [this, status] {
      fault_ = status;
      changed_();
    });
  }
  const bool all_tried = failures_ >= static_cast<size_t>(peers_.config().site().zones_size());
  next_ = peers_.loop().After(all_tried ? kBetweenRounds : absl::ZeroDuration(),
                              [this] { TryNextZone(); });
}

}  // namespace pentone::console
