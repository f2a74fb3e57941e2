#include "phone/air_leg.h"

#include "runtime/status.h"

namespace pentone::manager {

absl::Status AirLeg::CheckFree(const Channel& channel, v1::Priority priority) {
  PENTONE_RETURN_IF_ERROR(channel.CheckUsable());
  for (const Floor* floor : {&channel.session, &channel.calling}) {
    if (floor->WouldGrant(priority)) continue;
    return absl::FailedPreconditionError("channel " + channel.id() + " is held by the " +
                                         floor->holder()->name);
  }
  return absl::OkStatus();
}

void AirLeg::Take(const std::string& id, v1::Priority priority, const std::string& name) {
  Channel& channel = context_.channel(id);
  const auto claim = [&](Floor& floor) {
    return floor.Request(
        {.priority = priority,
         .name = name,
         .on_preempted = [this, id, &floor](const std::string&) { Lose(id, floor.holder()); }});
  };
  Held& held = held_[id];
  held.session = claim(channel.session);
  held.calling = claim(channel.calling);
  held.status = channel.status_changed.Subscribe([this, &channel] {
    // Without the relay nothing is known, and it may be back in a moment.
    const bool known = channel.status().state() != v1::ChannelStatus::STATE_UNSPECIFIED;
    known && !channel.usable() ? Lose(channel.id(), nullptr) : callbacks_.status();
  });
}

void AirLeg::Lose(const std::string& id, const Holder* by) {
  // Both arguments may belong to what is erased.
  const std::string& channel = context_.channel(id).id();
  const std::optional<Holder> winner = by != nullptr ? std::optional(*by) : std::nullopt;
  sending_.erase(channel);
  held_.erase(channel);
  callbacks_.lost(channel, winner ? &*winner : nullptr);
}

void AirLeg::Send(const Transmission::Request& request, std::function<void(bool)> done) {
  sending_.clear();
  done_ = std::move(done);
  for (const auto& [id, held] : held_) {
    sending_[id] = std::make_unique<Transmission>(
        context_, context_.channel(id), request, [this, id = id](Transmission::Outcome outcome) {
          const bool sent = outcome == Transmission::Outcome::kSent;
          sending_.erase(id);
          if (done_ && (sent || sending_.empty())) std::exchange(done_, nullptr)(sent);
          callbacks_.status();
        });
  }
}

void AirLeg::Hold(bool on) {
  for (auto& [id, held] : held_) {
    Channel& channel = context_.channel(id);
    if (!on || !channel.usable()) {
      held.hold.reset();
    } else if (!held.hold) {
      held.hold.emplace(context_, channel,
                        BeepTransmission::Request{"telephone", v1::PRIORITY_BACKGROUND, 0, 0.05});
    }
  }
}

std::vector<std::string> AirLeg::channels() const {
  std::vector<std::string> ids;
  ids.reserve(held_.size());
  for (const auto& [id, held] : held_) ids.push_back(id);
  return ids;
}

}  // namespace pentone::manager
