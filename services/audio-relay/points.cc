#include "points.h"

#include "relay.h"
#include "runtime/field_limits.h"

namespace pentone::relay {

void Points::Configure() {
  auto old = std::exchange(points_, {});
  for (const v1::Point& settings : relay_.config().site().points()) {
    if (settings.zone() != relay_.zone() || settings.wire_case() == v1::Point::WIRE_NOT_SET)
      continue;
    Point& point = points_[settings.id()] = old[settings.id()];
    point.state.set_point(settings.id());
    if (!settings.output()) point.wanted.reset();
    if (std::exchange(point.gateway_name, settings.gateway()) != settings.gateway()) Detach(point);
  }
}

void Points::ReportAll() {
  for (const auto& [id, point] : points_) Report(point);
}

void Points::OnControllerLost() {
  for (auto& [id, point] : points_) {
    if (!relay_.config().FindPoint(id)->falls_off()) continue;
    point.wanted = false;
    Command(point);
  }
}

absl::Status Points::TakeReport(Gateway& gateway, const v1::PointState& state) {
  const auto found = points_.find(state.point());
  if (found == points_.end()) {
    return absl::NotFoundError("zone " + relay_.zone() + " has no wired point " +
                               runtime::Quote(state.point()));
  }
  Point& point = found->second;
  if (point.gateway != nullptr && point.gateway != &gateway)
    return absl::AlreadyExistsError("another gateway serves point " + state.point());
  if (state.fault().size() > kMaxFaultBytes)
    return absl::InvalidArgumentError("the fault is over 2,000 bytes");
  const bool attached = std::exchange(point.gateway, &gateway) == nullptr;
  if (attached || point.wanted != state.on()) Command(point);
  if (point.state.on() == state.on() && point.state.fault() == state.fault()) return {};
  point.state.set_on(state.on());
  point.state.set_fault(state.fault());
  Report(point);
  return {};
}

void Points::RemoveGateway(const Gateway& gateway) {
  for (auto& [id, point] : points_) {
    if (point.gateway == &gateway) Detach(point);
  }
}

void Points::SetOutput(const v1::PointState& wanted) {
  const auto found = points_.find(wanted.point());
  if (found == points_.end()) return;  // Its first report has the call-manager send this again.
  found->second.wanted = wanted.on();
  Command(found->second);
}

void Points::Detach(Point& point) {
  point.gateway = nullptr;
  point.state.set_fault("no gateway is connected");
  Report(point);
}

void Points::Report(const Point& point) {
  v1::RelayReport report;
  *report.mutable_point() = point.state;
  relay_.Report(std::move(report));
}

void Points::Command(const Point& point) {
  if (point.gateway == nullptr || !point.wanted) return;
  v1::PointState& output = *point.gateway->message().add_outputs();
  output.set_point(point.state.point());
  output.set_on(*point.wanted);
}

}  // namespace pentone::relay
