#include "core/points.h"

#include "runtime/field_limits.h"

namespace pentone::manager {

static bool IsWired(const v1::Point& point) { return point.wire_case() != v1::Point::WIRE_NOT_SET; }

Points::Points(Context& context, Faults& faults, const v1::ZoneCalls& saved)
    : context_(context), faults_(faults) {
  for (const v1::PointState& state : saved.points()) points_[state.point()].on = state.on();
}

const v1::Point* Points::FindMine(const std::string& id) const {
  const v1::Point* settings = context_.config.FindPoint(id);
  return settings != nullptr && settings->zone() == context_.zone ? settings : nullptr;
}

void Points::Configure() {
  for (const auto& [id, point] : points_) Review(id);
  UpdateBusyChannels();
  context_.outputs.CallsChanged();
}

void Points::OnReport(const v1::PointState& report) {
  const auto before = std::exchange(points_[report.point()].report, report);
  // Each blink is reported, and is no news.
  if (blinking_.contains(report.point()) && before && before->fault() == report.fault()) return;
  Review(report.point());
  UpdateBusyChannels();
  context_.outputs.CallsChanged();
}

void Points::OnRelayLost() {
  for (auto& [id, point] : points_) {
    if (std::exchange(point.report, std::nullopt)) context_.outputs.CallsChanged();
  }
}

void Points::Review(const std::string& id) {
  Point& point = points_.at(id);
  const v1::Point* settings = FindMine(id);
  if (settings == nullptr) point.on = false;
  if (settings == nullptr || !IsWired(*settings)) return faults_.Set("point " + id, "");
  // Without the relay nothing is known of a wire, and the relay's own fault says so.
  if (!point.report) return;
  faults_.Set("point " + id, point.report->fault());
  if (settings->output()) return Command(*settings);
  if (!point.report->fault().empty()) return;
  if (!std::exchange(point.read, true) && point.on == point.report->on())
    return first_read.Emit(id);
  Change(id, point.report->on(), {});
}

bool Points::IsOn(const std::string& id) const {
  const auto found = points_.find(id);
  return found != points_.end() && found->second.on;
}

bool Points::IsKnown(const std::string& id) const {
  const v1::Point* settings = FindMine(id);
  return settings != nullptr && StateOf(*settings).fault().empty();
}

void Points::SetBlinking(const std::string& id, bool blinking) {
  const v1::Point* settings = FindMine(id);
  if (blinking == blinking_.contains(id) || settings == nullptr || !IsWired(*settings)) return;
  blinking ? static_cast<void>(blinking_.insert(id)) : static_cast<void>(blinking_.erase(id));
  if (blinking_.empty()) blink_.Stop();
  if (blinking && !blink_.running()) {
    dark_ = false;
    blink_.Start(absl::Milliseconds(500));
  }
  if (!blinking && IsOn(id)) Command(*settings);
}

void Points::Blink() {
  dark_ = !dark_;
  for (const std::string& id : blinking_) {
    if (const v1::Point* settings = FindMine(id)) Command(*settings);
  }
}

bool Points::IsOpen(const std::string& id) const {
  const auto found = points_.find(id);
  return found != points_.end() && found->second.read && !found->second.on;
}

absl::StatusOr<v1::PointState> Points::Set(const std::string& id, bool on, const v1::Event& about) {
  const v1::Point* settings = FindMine(id);
  if (settings == nullptr)
    return absl::NotFoundError("zone " + context_.zone + " has no point " + runtime::Quote(id));
  if (IsWired(*settings) && !settings->output())
    return absl::FailedPreconditionError("point " + id + " is an input, and its wire sets it");
  Change(id, on, about);
  if (IsWired(*settings)) Command(*settings);
  UpdateBusyChannels();
  return StateOf(*settings);
}

void Points::Change(const std::string& id, bool on, v1::Event about) {
  if (std::exchange(points_[id].on, on) == on) return;
  about.set_point(id);
  about.set_reason(on ? "ON" : "OFF");
  context_.Record(v1::Event::POINT_CHANGED, std::move(about));
  context_.outputs.CallsChanged();
  changed.Emit(id);
}

void Points::Command(const v1::Point& settings) {
  v1::RelayCommand command;
  command.mutable_set_output()->set_point(settings.id());
  command.mutable_set_output()->set_on(IsOn(settings.id()) &&
                                       !(dark_ && blinking_.contains(settings.id())));
  context_.outputs.Send(std::move(command), Outputs::When::kAlways);
}

// A broken wire must not keep a channel from calling.
void Points::UpdateBusyChannels() {
  for (const v1::Channel& channel : context_.config.site().channels()) {
    if (channel.zone() != context_.zone) continue;
    const v1::Point* point =
        channel.busy_point().empty() ? nullptr : FindMine(channel.busy_point());
    context_.channel(channel.id())
        .SetBusyPoint(point != nullptr && IsOn(point->id()) && StateOf(*point).fault().empty());
  }
}

v1::PointState Points::StateOf(const v1::Point& settings) const {
  v1::PointState state;
  state.set_point(settings.id());
  state.set_on(IsOn(settings.id()));
  if (!IsWired(settings)) return state;
  const auto found = points_.find(settings.id());
  const bool known = found != points_.end() && found->second.report;
  state.set_fault(known ? found->second.report->fault() : "the audio-relay has not reported it");
  return state;
}

void Points::AddTo(v1::ZoneCalls& snapshot) const {
  for (const v1::Point& settings : context_.config.site().points()) {
    if (settings.zone() != context_.zone) continue;
    v1::PointState state = StateOf(settings);
    if (state.on() || !state.fault().empty()) *snapshot.add_points() = std::move(state);
  }
}

}  // namespace pentone::manager
