#include "core/faults.h"

#include <algorithm>

#include "site/targets.h"

namespace pentone::manager {

Faults::Faults(Context& context, const v1::ZoneCalls& saved) : context_(context) {
  for (const v1::Fault& fault : saved.faults()) shown_[fault.what()] = fault;
  // What has not been found again by then cleared during the restart.
  recount_ = context.clock.After(absl::Seconds(5), [this] {
    for (const auto& [what, fault] : std::map(shown_)) {
      if (!faults_.contains(what)) ShowCleared(what);
    }
  });
}

void Faults::Set(const std::string& what, const std::string& cause, const std::string& channel) {
  if (cause.empty()) {
    const auto fault = faults_.extract(what);
    if (!fault || fault.mapped().grace.pending()) return;
    Journal(v1::Event::FAULT_CLEARED, what, channel);
    ShowCleared(what);
    return changed.Emit();
  }
  const auto [place, added] = faults_.try_emplace(what);
  Fault& fault = place->second;
  const bool reworded = std::exchange(fault.cause, cause) != cause;
  if (added)
    fault.grace =
        context_.clock.After(absl::Seconds(2), [this, what, channel] { Raise(what, channel); });
  if (reworded && !fault.grace.pending()) Show(what);
}

void Faults::SetNow(const std::string& what, const std::string& cause) {
  Set(what, cause);
  if (cause.empty() || !faults_.at(what).grace.pending()) return;
  faults_.at(what).grace.Cancel();
  Raise(what, "");
}

void Faults::Raise(const std::string& what, const std::string& channel) {
  Journal(v1::Event::FAULT, what + ": " + faults_.at(what).cause, channel);
  Show(what);
  changed.Emit();
}

void Faults::Show(const std::string& what) {
  if (!site::HasLoudspeakers(context_.config.site())) return;
  v1::Fault& fault = shown_[what];
  if (!fault.has_start_time() || fault.has_clear_time()) {
    fault.Clear();
    fault.set_zone(context_.zone);
    fault.set_what(what);
    *fault.mutable_start_time() = context_.Now();
  }
  fault.set_cause(faults_.at(what).cause);
  context_.outputs.CallsChanged();
}

void Faults::ShowCleared(const std::string& what) {
  const auto found = shown_.find(what);
  if (found == shown_.end() || found->second.has_clear_time()) return;
  *found->second.mutable_clear_time() = context_.Now();
  if (found->second.silenced()) shown_.erase(found);
  context_.outputs.CallsChanged();
}

void Faults::Silence(const v1::Event& about) {
  if (std::ranges::all_of(shown_, [](const auto& entry) { return entry.second.silenced(); }))
    return;
  std::erase_if(shown_, [](const auto& entry) { return entry.second.has_clear_time(); });
  for (auto& [what, fault] : shown_) fault.set_silenced(true);
  context_.Record(v1::Event::FAULTS_SILENCED, about);
  context_.outputs.CallsChanged();
}

std::vector<std::string> Faults::List() const {
  std::vector<std::string> list;
  list.reserve(faults_.size());
  for (const auto& [what, fault] : faults_) list.push_back(what + ": " + fault.cause);
  return list;
}

bool Faults::AnyLasting() const {
  return std::ranges::any_of(faults_,
                             [](const auto& entry) { return !entry.second.grace.pending(); });
}

void Faults::AddTo(v1::ZoneCalls& snapshot) const {
  for (const auto& [what, fault] : shown_) *snapshot.add_faults() = fault;
}

void Faults::Journal(v1::Event::Type type, const std::string& detail, const std::string& channel) {
  v1::Event event;
  event.set_channel(channel);
  event.set_detail(detail);
  context_.Record(type, std::move(event));
}

}  // namespace pentone::manager
