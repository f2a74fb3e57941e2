#include "announcements/playlist.h"

#include <algorithm>

#include "runtime/proto_time.h"
#include "site/messages.h"
#include "site/targets.h"

namespace pentone::manager {

std::string Offer::MessageAt(absl::Time now) const {
  // Another zone's clock may be a little ahead.
  return part == nullptr
             ? message
             : site::MessageAt(*part, std::max(now - start, absl::ZeroDuration()) * speed);
}

absl::Time Offer::audible_from() const {
  return part == nullptr ? start : start + runtime::FromProto(part->delay()) / speed;
}

bool Offer::Outranks(const Offer& other) const {
  if (use != other.use) return use < other.use;
  return part != nullptr ? start > other.start : priority < other.priority;
}

void Playlist::Set(std::vector<Offer> offers) {
  const std::vector<Entry> old = std::exchange(entries_, {});
  for (Offer& offer : offers) {
    const auto known =
        std::ranges::find_if(old, [&](const Entry& entry) { return entry.offer.Is(offer); });
    entries_.push_back({std::move(offer), known == old.end() ? 0 : known->turn});
  }
  if (!entries_.empty()) return;
  siren_after_.clear();
  begun_ = {};
  failures_ = 0;
}

const Offer* Playlist::Best() const {
  const Entry* best = nullptr;
  for (const Entry& entry : entries_) {
    if (entry.done() || (best != nullptr && best->offer.Outranks(entry.offer))) continue;
    if (best == nullptr || entry.offer.Outranks(best->offer) || entry.turn < best->turn)
      best = &entry;
  }
  return best == nullptr ? nullptr : &best->offer;
}

bool Playlist::Allows(const Offer& offer) const {
  const Offer* best = Best();
  return best != nullptr && !best->Outranks(offer) &&
         std::ranges::any_of(entries_, [&](const Entry& entry) { return entry.offer.Is(offer); });
}

std::string Playlist::Next() const {
  const Offer* best = Best();
  std::string own = best == nullptr ? "" : best->MessageAt(context_.clock.Now());
  if (own.empty()) return own;
  if (failing_ == best->announcement && failures_ > 0) {
    // A fire message says to leave, which is the opposite of what civil defence may say.
    return failures_ == 1 && best->fire() ? site::FallbackMessage(context_.config.site())
                                          : site::kSirenMessage;
  }
  const auto led_to_siren = [&](const Entry& entry) {
    return entry.offer.announcement == siren_after_ && Allows(entry.offer);
  };
  return std::ranges::any_of(entries_, led_to_siren) ? site::kSirenMessage : own;
}

void Playlist::Begun() { begun_ = {Best()->announcement, Best()->MessageAt(context_.clock.Now())}; }

std::string Playlist::Shown() const {
  const std::string next = Best()->MessageAt(context_.clock.Now());
  return begun_.first == Best()->announcement && !next.empty() ? begun_.second : next;
}

bool Playlist::Awaits(const std::string& announcement) const {
  return std::ranges::any_of(entries_, [&](const Entry& entry) {
    return entry.offer.announcement == announcement && !entry.done();
  });
}

void Playlist::EndTurn(const Offer& offer) {
  failures_ = 0;
  for (Entry& entry : entries_) {
    if (entry.offer.Is(offer)) entry.turn = ++turns_;
  }
}

void Playlist::Played(const Offer& offer, const std::string& message) {
  const bool siren = message == site::kSirenMessage;
  const bool between = !std::exchange(siren_after_, "").empty() && siren && failures_ == 0;
  if (between) return;
  if (offer.fire() && !siren && context_.config.site().announcements().siren())
    siren_after_ = offer.announcement;
  EndTurn(offer);
}

bool Playlist::Failed(const Offer& offer) {
  if (!std::exchange(siren_after_, "").empty()) return true;
  if (std::exchange(failing_, offer.announcement) != offer.announcement) failures_ = 0;
  if (!offer.once() && ++failures_ <= (offer.fire() ? 2 : 1)) return true;
  EndTurn(offer);
  return false;
}

}  // namespace pentone::manager
