#include "links/protocol/node.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "links/protocol/callee.h"
#include "links/protocol/caller.h"

namespace pentone::links {

// A message is sent again only while its request lasts, which is seconds.
constexpr size_t kMessagesRemembered = 1000;

static uint64_t SeedOf(const std::string& zone, uint64_t run, absl::Duration now) {
  uint64_t seed = 0;
  const std::string name = absl::StrCat(zone, ".", run, ".", absl::ToInt64Microseconds(now));
  for (const unsigned char byte : Mac("seed", name)) seed = seed * 257 + byte;
  return seed;
}

Node::Node(runtime::Clock& clock, Medium& medium, Settings settings, const std::string& zone,
           uint64_t run, const Memory& memory, Hooks hooks)
    : zone_(zone),
      hooks_(std::move(hooks)),
      radio_(clock, medium, std::move(settings),
             Seal(clock, zone, run, memory.marks, hooks_.intruder),
             SeedOf(zone, run, clock.Elapsed())),
      speech_(clock, radio_.settings.slot * radio_.settings.silence,
              std::bind_front(&Node::Queue, this),
              [this](const std::string& id) { End(id, v1::Link::NETWORK_BUSY); }),
      messages_(memory.messages.begin(), memory.messages.end()),
      beacon_due_(radio_.slot() + radio_.RandomLate(radio_.settings.sync_time / 4)) {
  ScheduleTick();
}

Node::~Node() = default;

void Node::Call(v1::Link link) {
  manager::Floor& station = stations_[link.caller().name()];
  ends_.push_back(std::make_unique<Caller>(radio_, std::move(link), station,
                                           std::bind_front(&Node::Queue, this)));
  ScheduleTick();
}

void Node::End(const std::string& id, v1::Link::Outcome outcome) {
  speech_.End(id, outcome);
  for (const auto& end : ends_) {
    if (end->link().id() == id) end->End(outcome);
  }
}

std::optional<v1::Link::Outcome> Node::Obstacle(const v1::Link& link) const {
  if (!radio_.SelfTest().ok()) return v1::Link::EQUIPMENT_FAULT;
  if (const LinkEnd* holder = HolderOf(link.caller()); holder != nullptr && holder->on_channel()) {
    // Otherwise the channel of that link will be free in a moment.
    const bool stays =
        holder->link().priority() >= link.priority() && holder->link().kind() != v1::Link::MESSAGE;
    return stays ? std::optional(v1::Link::STATION_BUSY) : std::nullopt;
  }
  for (int channel = 1; channel <= radio_.settings.traffic_channels; ++channel) {
    if (!radio_.occupancy.Taken(channel, radio_.slot(), link, 0)) return std::nullopt;
  }
  return v1::Link::NETWORK_BUSY;
}

void Node::ScheduleTick() {
  const int64_t soon = radio_.slot() + 1;
  const int64_t due = idle() && beacon_frames_ == 0 ? std::max(beacon_due_, soon) : soon;
  if (tick_.pending() && next_tick_ <= due) return;
  next_tick_ = due;
  tick_ = radio_.clock.After(radio_.settings.slot * due - radio_.clock.Elapsed(), [this] {
    tick_.Cancel();
    Tick();
    ScheduleTick();
  });
}

void Node::Tick() {
  // A message is with its user before it is acknowledged.
  Report();
  for (const auto& end : ends_) end->Tick(UserOf(end->own()));
  ends_.remove_if([](const auto& end) { return end->over(); });
  if (idle()) stations_.clear();
  Beacon();
}

// Whoever has not heard a beacon for longest sends the next, so that it comes from another zone
// than the last one did, and every zone hears some. Beacons that collide are heard by nobody, so
// the channel seems clear and more follow: hence the waits that keep the first ones apart.
void Node::Beacon() {
  const Settings& settings = radio_.settings;
  const int64_t now = radio_.slot();
  if (beacon_frames_ == 0) {
    if (now < beacon_due_) return;
    const bool clear = !radio_.occupancy.Busy(kControlChannel, now);
    beacon_due_ =
        now + (clear ? settings.sync_time / 3 : 0) + radio_.RandomLate(settings.sync_time / 12);
    if (!clear) return;
    beacon_frames_ = settings.repeats;
  }
  // A call of its own does a beacon's job, and the two would destroy each other.
  if (radio_.SendsOnControl()) {
    beacon_frames_ = 0;
    return;
  }
  v1::LinkFrame frame;
  frame.set_type(v1::LinkFrame::BEACON);
  frame.set_slots_left(--beacon_frames_);
  radio_.Send(frame, {kControlChannel});
}

void Node::Hear(const std::string& bytes) {
  const std::optional<v1::LinkFrame> heard = radio_.Receive(bytes);
  if (!heard) return;
  const v1::LinkFrame& frame = *heard;
  const int sync_time = radio_.settings.sync_time;
  if (frame.type() == v1::LinkFrame::BEACON) {
    beacon_due_ = radio_.slot() + sync_time / 6 + radio_.RandomLate(sync_time / 12);
    return ScheduleTick();
  }
  const bool call =
      frame.type() == v1::LinkFrame::SET_UP || frame.type() == v1::LinkFrame::UNANNOUNCED;
  const bool for_this_zone = frame.callee().zone() == zone_ || frame.callee().zone().empty();
  if (frame.type() == v1::LinkFrame::SET_UP && for_this_zone) hooks_.marks_changed();
  bool known = false;
  for (const auto& end : ends_) {
    if (end->token() == frame.token() && end->peer().zone() == frame.mark().zone()) {
      known = true;
      end->Hear(frame);
    } else if (end->on_channel() && std::cmp_equal(end->channel(), frame.channel())) {
      end->HearRival(frame);
    }
  }
  if (call && for_this_zone && !known) HearCall(frame);
}

void Node::HearCall(const v1::LinkFrame& frame) {
  const bool set_up = frame.type() == v1::LinkFrame::SET_UP;
  const bool message = frame.kind() == v1::Link::MESSAGE;
  const bool sound =
      frame.caller().zone() == frame.mark().zone() && message == (frame.parts() > 0) &&
      v1::Priority_IsValid(frame.priority()) &&
      (set_up ? frame.named_channel() > 0 && !frame.callee().zone().empty() : message);
  v1::Link link = LinkOf(frame, zone_);
  if (!sound || speech_.HasEnded(link.id()) || !hooks_.takes(link) || (set_up && !MakeWay(frame)))
    return;
  auto callee = std::make_unique<Callee>(radio_, frame, std::move(link),
                                         std::bind_front(&IncomingSpeech::Take, &speech_),
                                         std::bind_front(&Node::OnArrived, this));
  if (set_up) {
    const LinkEnd* loser = HolderOf(frame.callee());
    callee->Accept(stations_[frame.callee().name()], loser != nullptr && loser->on_channel()
                                                         ? loser->channel()
                                                         : static_cast<int>(frame.named_channel()));
  }
  callee->Hear(frame);
  ends_.push_back(std::move(callee));
  ScheduleTick();
}

bool Node::MakeWay(const v1::LinkFrame& set_up) {
  for (const auto& end : ends_) {
    const bool begun = end->on_channel() || end->link().incoming();
    const bool has_station = end->holds_station() || end->releasing();
    // A station that calls has left whatever link it was in.
    if (begun && has_station && end->own() == set_up.callee() && end->peer() == set_up.caller()) {
      end->Abandon(set_up.id() == end->link().id()              ? v1::Link::NETWORK_BUSY
                   : set_up.priority() > end->link().priority() ? v1::Link::FORCED_RELEASE
                                                                : v1::Link::CHANNEL_FAILURE);
    }
  }
  LinkEnd* holder = HolderOf(set_up.callee());
  if (holder == nullptr) return true;
  if (auto* caller = dynamic_cast<Caller*>(holder); caller != nullptr && caller->YieldsTo(set_up)) {
    caller->StartAgain();
    return true;
  }
  return set_up.priority() > holder->link().priority();
}

LinkEnd* Node::HolderOf(const v1::Station& station) const {
  const auto found = std::ranges::find_if(
      ends_, [&](const auto& end) { return end->holds_station() && end->own() == station; });
  return found == ends_.end() ? nullptr : found->get();
}

const LinkEnd* Node::UserOf(const v1::Station& station) const {
  const auto found = std::ranges::find_if(
      ends_, [&](const auto& end) { return end->releasing() && end->own() == station; });
  return found == ends_.end() ? HolderOf(station) : found->get();
}

void Node::OnArrived(const v1::Link& message) {
  if (std::ranges::count(messages_, message.id()) > 0) return;
  messages_.push_back(message.id());
  if (messages_.size() > kMessagesRemembered) messages_.pop_front();
  Queue(message);
}

void Node::Queue(const v1::Link& link) {
  reports_.push_back(link);
  if (!report_.pending()) report_ = radio_.clock.After(absl::ZeroDuration(), [this] { Report(); });
}

void Node::Report() {
  while (!reports_.empty()) {
    const v1::Link link = std::move(reports_.front());
    reports_.pop_front();
    hooks_.changed(link);
  }
}

}  // namespace pentone::links
