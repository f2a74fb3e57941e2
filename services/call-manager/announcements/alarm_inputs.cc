#include "announcements/alarm_inputs.h"

#include "runtime/proto_time.h"
#include "site/messages.h"

namespace pentone::manager {

constexpr absl::Duration kInputDebounce = absl::Milliseconds(250);
// The contacts of one loop are not read at the same instant.
constexpr absl::Duration kLeastSettling = absl::Milliseconds(100);

AlarmInputs::AlarmInputs(Context& context, Points& points, Faults& faults, Board& board)
    : context_(context),
      points_(points),
      faults_(faults),
      board_(board),
      point_changes_(points.changed.Subscribe([this](const std::string& id) { OnPoint(id); })),
      board_changes_(board.changed.Subscribe([this] {
        for (const auto& [point, input] : inputs_) Review(input);
      })) {}

void AlarmInputs::Configure() {
  std::set<std::string> mine;
  for (const v1::AlarmInput& settings : context_.config.site().announcements().inputs()) {
    if (context_.config.FindPoint(settings.point())->zone() != context_.zone) continue;
    mine.insert(settings.point());
    const auto [place, added] = inputs_.try_emplace(settings.point());
    Input& input = place->second;
    input.settings = settings;
    if (added) input.loop = Read(settings);
    if (!input.settling.pending()) Settle(input);
  }
  std::erase_if(inputs_, [&](const auto& entry) {
    if (!mine.contains(entry.first)) faults_.Set("loop " + entry.first, "");
    return !mine.contains(entry.first);
  });
}

AlarmInputs::Loop AlarmInputs::Read(const v1::AlarmInput& settings) const {
  if (points_.IsOn(settings.shorted_point())) return Loop::kShorted;
  if (points_.IsOn(settings.point())) return Loop::kAlarm;
  return points_.IsOn(settings.broken_point()) ? Loop::kBroken : Loop::kNormal;
}

void AlarmInputs::OnPoint(const std::string& id) {
  const v1::Point* point = context_.config.FindPoint(id);
  const bool wired = point != nullptr && point->wire_case() != v1::Point::WIRE_NOT_SET;
  // Its gateway has done part of the waiting.
  const absl::Duration left =
      kInputDebounce - (wired ? runtime::FromProto(point->debounce()) : absl::ZeroDuration());
  for (auto& [key, input] : inputs_) {
    if (id != key && id != input.settings.broken_point() && id != input.settings.shorted_point())
      continue;
    input.settling = context_.clock.After(std::max(left, kLeastSettling),
                                          [this, &input = input] { Settle(input); });
  }
}

void AlarmInputs::Settle(Input& input) {
  const Loop loop = Read(input.settings);
  const bool closed = std::exchange(input.loop, loop) != Loop::kAlarm && loop == Loop::kAlarm;
  faults_.SetNow("loop " + input.settings.point(), loop == Loop::kShorted ? "it is shorted"
                                                   : points_.IsOn(input.settings.broken_point())
                                                       ? "it is broken"
                                                       : "");
  const v1::Announcement* last = board_.Find(input.id());
  const bool idle = last == nullptr || last->state() == v1::Announcement::ENDED;
  const bool deferred = last != nullptr && (idle || last->state() == v1::Announcement::DEFERRED) &&
                        runtime::FromProto(last->start_time()) > context_.clock.Now();
  if (closed && (deferred || input.settings.has_bell())) {
    Begin(input, v1::Announcement::PLAYING, {});
  } else if (closed && idle) {
    Begin(input, v1::Announcement::WARNING, input.settings.warning());
  }
  Review(input);
}

void AlarmInputs::Review(const Input& input) {
  const v1::AlarmInput& settings = input.settings;
  if (settings.has_bell()) return;
  const v1::Announcement* last = board_.Find(input.id());
  if (last == nullptr || last->state() == v1::Announcement::ENDED) {
    if (input.loop != Loop::kAlarm) return;
    return last == nullptr ? Begin(input, v1::Announcement::WARNING, settings.warning())
                           : Begin(input, v1::Announcement::DEFERRED, settings.deferral());
  }
  // A loop whose supervision cannot be read may be broken.
  const bool follows = settings.following() && !settings.broken_point().empty() &&
                       points_.IsKnown(settings.broken_point());
  if (input.loop == Loop::kNormal && !input.settling.pending() &&
      (follows || last->state() == v1::Announcement::DEFERRED))
    board_.End(input.id(), "CONTACT_OPENED");
}

void AlarmInputs::Begin(const Input& input, v1::Announcement::State state,
                        const google::protobuf::Duration& delay) {
  const v1::AlarmInput& settings = input.settings;
  v1::Announcement draft;
  draft.set_id(input.id());
  draft.set_input(settings.point());
  draft.set_kind(settings.has_bell()       ? v1::Announcement::BELL
                 : settings.has_scenario() ? v1::Announcement::SCENARIO
                                           : v1::Announcement::FIRE);
  draft.set_scenario(settings.scenario());
  draft.set_message(settings.has_bell() ? site::BellMessage(settings.bell()) : settings.message());
  *draft.mutable_targets() = settings.targets();
  draft.set_priority(settings.priority());
  board_.Begin(std::move(draft), state, runtime::FromProto(delay));
}

}  // namespace pentone::manager
