#include "links/protocol/occupancy.h"

#include <algorithm>

namespace pentone::links {

constexpr int kBusyPercent = 15;

void Occupancy::Use::Take(const v1::LinkFrame& frame) {
  if (std::exchange(token, frame.token()) == frame.token()) return;
  from = frame.caller();
  to = frame.callee();
  priority = frame.priority();
}

bool Occupancy::Use::GivesWayTo(const v1::Link& wanted) const {
  const auto has = [&](const v1::Station& station) { return from == station || to == station; };
  // The caller is free, so a link that it is heard in is one that it has left.
  return has(wanted.callee()) && (priority < wanted.priority() || has(wanted.caller()));
}

void Occupancy::Note(const v1::LinkFrame& frame, int64_t slot) {
  const int number = static_cast<int>(frame.channel());
  Channel& channel = channels_[number];
  if (frame.token() != 0 && frame.token() == channel.forgotten) return;
  if (frame.type() == v1::LinkFrame::RELEASED && frame.slots_left() == 0)
    return Forget(number, frame.token());
  if (channel.heard.empty() || channel.heard.back().slot != slot)
    channel.heard.push_back({slot, frame.token()});
  if (std::ssize(channel.heard) > settings_.dwell) channel.heard.pop_front();
  channel.used_by.Take(frame);
  if (frame.type() != v1::LinkFrame::SET_UP) return;
  Channel& named = channels_[static_cast<int>(frame.named_channel())];
  named.named_by.Take(frame);
  // Until the answer has had its turn, and the link can be heard for itself.
  named.named_until = slot + frame.slots_left() + settings_.repeats + settings_.patience;
}

void Occupancy::Forget(int number, uint64_t token) {
  Channel& channel = channels_[number];
  channel.forgotten = token;
  std::erase_if(channel.heard, [&](const Heard& heard) { return heard.token == token; });
  if (channel.named_by.token == token) channel.named_until = -1;
}

bool Occupancy::Busy(int number, int64_t slot) const {
  const auto channel = channels_.find(number);
  if (channel == channels_.end()) return false;
  const auto recent = [&](const Heard& heard) { return heard.slot >= slot - settings_.dwell; };
  return std::ranges::count_if(channel->second.heard, recent) * 100 >
         int64_t{kBusyPercent} * settings_.dwell;
}

bool Occupancy::Taken(int number, int64_t slot, const v1::Link& wanted, uint64_t token) const {
  const auto found = channels_.find(number);
  if (found == channels_.end()) return false;
  const Channel& channel = found->second;
  const auto stays = [&](const Use& use) { return use.token != token && !use.GivesWayTo(wanted); };
  return (Busy(number, slot) && stays(channel.used_by)) ||
         (slot <= channel.named_until && stays(channel.named_by));
}

}  // namespace pentone::links
