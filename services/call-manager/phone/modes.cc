#include "phone/modes.h"

#include <algorithm>

namespace pentone::manager {

Modes::Modes(Context& context, Points& points, const v1::ZoneCalls& saved)
    : context_(context),
      night_points_(points.changed.Subscribe([this, &points](const std::string& id) {
        v1::Event about;
        about.set_point(id);
        for (const v1::PhonePatch* patch : Patches()) {
          if (patch->night_point() == id) SetNight(patch->id(), points.IsOn(id), about);
        }
      })) {
  for (const v1::PhonePatchState& state : saved.phone_patches())
    states_[state.phone_patch()] = state;
}

std::vector<const v1::PhonePatch*> Modes::Patches() const {
  std::vector<const v1::PhonePatch*> mine;
  for (const v1::PhonePatch& patch : context_.config.site().phone_patches()) {
    if (context_.IsMine(patch.lines(0))) mine.push_back(&patch);
  }
  return mine;
}

const v1::PhonePatch* Modes::PatchOf(const std::string& line) const {
  for (const v1::PhonePatch* patch : Patches()) {
    if (std::ranges::count(patch->lines(), line) > 0) return patch;
  }
  return nullptr;
}

void Modes::Configure() {
  for (const v1::PhonePatch* patch : Patches()) {
    const v1::PhonePatchState& state = Of(patch->id());
    if (!state.hunt_swapped() ||
        state.swapped_from_hunt() == (patch->day().mode() == v1::Answering::HUNT))
      continue;
    states_[patch->id()].clear_hunt_swapped();
    context_.outputs.CallsChanged();
  }
}

const v1::PhonePatchState& Modes::Of(const std::string& patch) {
  states_[patch].set_phone_patch(patch);
  return states_[patch];
}

v1::Answering Modes::AnsweringOf(const v1::PhonePatch& patch) {
  const v1::PhonePatchState& state = Of(patch.id());
  v1::Answering answering = state.night() ? patch.night() : patch.day();
  if (!state.hunt_swapped()) return answering;
  if (answering.mode() == v1::Answering::HUNT) {
    answering.set_mode(v1::Answering::OVERDIAL);
  } else if (answering.mode() == v1::Answering::OVERDIAL && !answering.radios().empty()) {
    answering.set_mode(v1::Answering::HUNT);
  }
  return answering;
}

void Modes::SetNight(const std::string& patch, bool night, const v1::Event& about) {
  if (Of(patch).night() == night) return;
  states_[patch].set_night(night);
  Journal(patch, night ? "NIGHT" : "DAY", about);
}

void Modes::SwapHunt(const v1::PhonePatch& patch, const v1::Event& about) {
  const bool swapped = Of(patch.id()).hunt_swapped();
  states_[patch.id()].set_hunt_swapped(!swapped);
  states_[patch.id()].set_swapped_from_hunt(patch.day().mode() == v1::Answering::HUNT);
  Journal(patch.id(), AnsweringOf(patch).mode() == v1::Answering::HUNT ? "HUNT" : "OVERDIAL",
          about);
}

void Modes::SetLastRadio(const std::string& patch, const std::string& radio) {
  states_[patch].set_last_radio(radio);
  context_.outputs.CallsChanged();
}

void Modes::Journal(const std::string& patch, const char* reason, v1::Event about) {
  about.set_detail(patch);
  about.set_reason(reason);
  context_.Record(v1::Event::PHONE_MODE_CHANGED, std::move(about));
  context_.outputs.CallsChanged();
}

void Modes::AddTo(v1::ZoneCalls& snapshot) const {
  for (const v1::PhonePatch* patch : Patches()) {
    v1::PhonePatchState& state = *snapshot.add_phone_patches();
    if (const auto known = states_.find(patch->id()); known != states_.end()) state = known->second;
    state.set_phone_patch(patch->id());
  }
}

}  // namespace pentone::manager
