#include "wired_points.h"

#include "fault_text.h"
#include "ports/pins.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/proto_time.h"
#include "site/config.h"

namespace pentone::radio {

constexpr size_t kMostChangesKept = 1000;
// Together these keep a message inside the relay's limit.
constexpr size_t kMostReported = 1000;
constexpr size_t kLongestPointFault = 200;

void WiredPoints::Configure(const std::vector<const v1::Point*>& points,
                            std::set<std::string> selecting) {
  selecting_ = std::move(selecting);
  std::map<std::string, v1::Point> wanted;
  for (const v1::Point* point : points) {
    v1::Point& settings = wanted[point->id()] = *point;
    settings.clear_name();
    if (selecting_.contains(point->id())) settings.set_falls_off(true);
  }
  std::erase_if(points_, [&](const auto& entry) {
    const auto found = wanted.find(entry.first);
    return found == wanted.end() || !site::Same(found->second, entry.second.settings);
  });
  std::erase_if(changes_, [&](const auto& change) { return !points_.contains(change.point()); });
  for (const auto& [id, settings] : wanted) {
    Point& point = points_[id];
    if (point.wire != nullptr) continue;
    point.settings = settings;
    PinAddress address = settings.has_modbus() ? PinOf(settings.modbus()) : PinOf(settings.gpio());
    address.pin.inverted = settings.inverted();
    const Wire::Use use = !settings.output()     ? Wire::Use::kInput
                          : settings.falls_off() ? Wire::Use::kFallingOutput
                                                 : Wire::Use::kOutput;
    point.wire = std::make_unique<Wire>(
        ports_, address, use, [this, &point] { OnChange(point); },
        settings.output() ? absl::ZeroDuration() : runtime::FromProto(settings.debounce()));
  }
  for (auto& [id, point] : points_) {
    if (selecting_.contains(id)) Drive(point, selections_[id] > 0);
  }
}

void WiredPoints::Set(const v1::PointState& output) {
  const auto found = points_.find(output.point());
  if (found != points_.end() && !selecting_.contains(output.point()))
    Drive(found->second, output.on());
}

void WiredPoints::Select(const std::string& id, bool selected) {
  const int count = selections_[id] += selected ? 1 : -1;
  const auto found = points_.find(id);
  if (found != points_.end()) Drive(found->second, count > 0);
}

void WiredPoints::FallOff() {
  for (auto& [id, point] : points_) {
    if (point.settings.falls_off() && !selecting_.contains(id)) Drive(point, false);
  }
}

void WiredPoints::Drive(Point& point, bool on) {
  if (point.settings.output() && std::exchange(point.wanted, on) != on) point.wire->Set(on);
}

void WiredPoints::OnChange(Point& point) {
  v1::PointState state;
  state.set_point(point.settings.id());
  state.set_on(point.wire->on().value_or(false));
  state.set_fault(ShortFault(point.wire->fault(), kLongestPointFault));
  if (!point.wire->on() && state.fault().empty()) return;
  if (point.state && site::Same(*point.state, state)) return;
  if (!state.fault().empty())
    runtime::LogError("point fault", {{"point", state.point()}, {"cause", state.fault()}});
  point.state = state;
  changes_.push_back(std::move(state));
  if (changes_.size() > kMostChangesKept) {
    changes_.pop_front();
    runtime::Counter("pentone_radio_point_changes_lost_total",
                     "Changes of points that the relay did not get.")
        .Add();
  }
  wake_();
}

std::vector<v1::PointState> WiredPoints::Collect() {
  std::vector<v1::PointState> states(changes_.begin(), changes_.end());
  changes_.clear();
  if (!report_from_) return states;
  auto next = points_.lower_bound(*report_from_);
  report_from_.reset();
  for (size_t count = 0; next != points_.end() && count < kMostReported; ++next, ++count) {
    if (const auto& state = next->second.state) states.push_back(*state);
  }
  if (next != points_.end()) {
    report_from_ = next->first;
    wake_();
  }
  return states;
}

}  // namespace pentone::radio
