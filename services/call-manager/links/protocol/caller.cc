#include "links/protocol/caller.h"

#include <algorithm>
#include <tuple>

namespace pentone::links {

// Those who have waited for the control channel come back at random, over this many slots; and each
// priority this much sooner than the one below.
constexpr int kSpreadSlots = 7;
constexpr int kSlotsPerPriority = 2;
constexpr int kMostDoublings = 3;

Caller::Caller(Transceiver& radio, v1::Link link, manager::Floor& station, Report report)
    : LinkEnd(radio, std::move(link), std::move(report)),
      station_(station),
      entered_(radio.slot()) {
  if (message()) parts_.emplace(link_.text(), settings().part_bytes);
  if (broadcast()) link_.set_mode(v1::Link::SIMPLEX);
  SetState(v1::Link::CALLING);
}

void Caller::Prepare(const LinkEnd* holder) {
  // An answer to an earlier call may still come, and on a channel that it has freed.
  if (calls_ > 0 && step_ != Step::kQueued && needs_set_up() &&
      (duplex() || step_ != Step::kCalling || spent() >= settings().repeats)) {
    for (int channel = 1; channel <= settings().traffic_channels; ++channel)
      radio_.medium.Listen({channel, true});
  }
  if (step_ == Step::kQueued) Queue(holder);
  if (step_ == Step::kScanning && !ended()) Scan();
  if (step_ == Step::kAwaitingControl && !ended()) AwaitControl();
  if (step_ == Step::kCalling && !ended()) Call();
}

void Caller::Enter(Step step) {
  step_ = step;
  entered_ = radio_.slot();
}

void Caller::Queue(const LinkEnd* holder) {
  if (needs_set_up() && !claim_.live()) {
    Claim(station_, [this] {
      if (step_ == Step::kQueued) return;
      // The other end takes each message once, so it is safe to send again.
      message() ? StartAgain() : End(v1::Link::FORCED_RELEASE);
    });
    // The link that this has ended must first be off the channel.
    if (holder != nullptr && holds_station()) return;
  }
  if (!needs_set_up() || (holds_station() && (holder == nullptr || holder == this))) {
    SetState(v1::Link::CALLING);
    token_ = radio_.NewToken();
    scanned_ = 1 + radio_.Random(settings().traffic_channels - 1);
    channels_tried_ = calls_ = frames_sent_ = 0;
    return Enter(needs_set_up() ? Step::kScanning : Step::kAwaitingControl);
  }
  if (holds_station() || holder == nullptr) return;
  const v1::Link& other = holder->link();
  if (other.state() == v1::Link::CONNECTED && other.kind() != v1::Link::MESSAGE) {
    const bool serves = other.incoming() && other.kind() == link_.kind() &&
                        other.mode() != v1::Link::SIMPLEX && holder->peer() == link_.callee();
    return End(serves ? v1::Link::MERGED : v1::Link::STATION_BUSY, serves ? other.id() : "");
  }
  spent() > settings().max_wait ? End(v1::Link::STATION_BUSY) : SetState(v1::Link::WAITING);
}

void Caller::Scan() {
  if (radio_.occupancy.Taken(scanned_, radio_.slot(), link_, token_)) {
    if (++channels_tried_ >= settings().passes * settings().traffic_channels)
      return End(v1::Link::NETWORK_BUSY);
    scanned_ = scanned_ % settings().traffic_channels + 1;
    Enter(Step::kScanning);
  } else if (radio_.Knows(entered_)) {
    return Enter(Step::kAwaitingControl);
  }
  radio_.Watch(scanned_);
}

std::optional<int> Caller::ClearChannel() {
  const int64_t now = radio_.slot();
  if (!radio_.occupancy.Busy(kControlChannel, now)) {
    return holding_back_-- <= 0 ? std::optional(kControlChannel) : std::nullopt;
  }
  if (!emergency()) {
    const int least = kSlotsPerPriority * (v1::PRIORITY_EMERGENCY - link_.priority());
    // The longer wait before another try is kept.
    if (holding_back_ <= least + kSpreadSlots) holding_back_ = least + radio_.Random(kSpreadSlots);
    if (broadcast()) SetState(v1::Link::WAITING);
    return std::nullopt;
  }
  if (radio_.occupancy.Taken(kSecondEmergencyChannel, now, {}, token_)) {
    SetState(v1::Link::WAITING);
  } else if (radio_.Knows(entered_) && holding_back_-- <= 0) {
    return kSecondEmergencyChannel;
  }
  return std::nullopt;
}

void Caller::AwaitControl() {
  if (needs_set_up() && radio_.occupancy.Taken(scanned_, radio_.slot(), link_, token_)) {
    // The old token may have been accepted, and that was for the old channel.
    token_ = radio_.NewToken();
    return Enter(Step::kScanning);
  }
  radio_.Watch(needs_set_up() ? scanned_ : kSecondEmergencyChannel);
  std::optional<int> clear = ClearChannel();
  if (!clear && spent() > settings().max_wait) {
    if (!emergency()) return End(v1::Link::NETWORK_BUSY, "channel 0 was never clear");
    clear = kControlChannel;
  }
  if (!clear) return;
  link_.set_pool_channel(needs_set_up() ? 0 : *clear);
  begun_ = absl::ToUnixMillis(radio_.clock.Now());
  ++calls_;
  SetState(v1::Link::CALLING);
  Enter(Step::kCalling);
}

void Caller::Call() {
  const int64_t repeats = settings().repeats;
  if (!needs_set_up() && link_.mode() == v1::Link::SIMPLEX) {
    SendCall(0);
    if (frames_sent_ >= SimplexFrames()) Conclude(v1::Link::SENT);
    return;
  }
  if (!needs_set_up() && (duplex() || spent() >= repeats)) radio_.medium.Listen({channel(), true});
  if (spent() < repeats) return SendCall(duplex() ? 0 : static_cast<int>(repeats - 1 - spent()));
  if (spent() < (duplex() ? 1 : 2) * repeats + settings().patience) return;
  if (calls_ > settings().retries) return Conclude(v1::Link::BUSY_OR_OFF);
  // In fading, callers often cannot hear each other, and only a wider spread parts them.
  const bool gives_way = settings().plan && link_.priority() < v1::PRIORITY_EMERGENCY;
  const int spread = gives_way ? 1 << std::min(calls_, kMostDoublings) : 1;
  holding_back_ = radio_.Random(spread * (settings().repeats + settings().patience));
  Enter(Step::kAwaitingControl);
}

void Caller::SendCall(int slots_left) {
  v1::LinkFrame frame = Frame(v1::LinkFrame::SET_UP);
  frame.set_slots_left(slots_left);
  if (needs_set_up()) {
    frame.set_named_channel(scanned_);
    Introduce(frame);
  } else {
    AddPart(frame);
  }
  radio_.Send(frame, {needs_set_up() ? kControlChannel : channel()});
}

void Caller::Introduce(v1::LinkFrame& frame) const {
  frame.set_id(link_.id());
  frame.set_kind(link_.kind());
  frame.set_mode(link_.mode());
  if (parts_) frame.set_parts(parts_->count());
}

void Caller::AddPart(v1::LinkFrame& frame) {
  if (!parts_) return;
  if (!needs_set_up()) {
    frame.set_type(v1::LinkFrame::UNANNOUNCED);
    Introduce(frame);
  }
  parts_->AddNext(frame);
  if (++frames_sent_ % settings().repeats == 0 && settings().plan) parts_->Skip();
}

int Caller::SimplexFrames() const {
  return settings().copies * std::max(parts_ ? parts_->count() : 0, settings().repeats);
}

void Caller::Conclude(v1::Link::Outcome otherwise) {
  const absl::Status test = radio_.SelfTest();
  if (!test.ok()) return End(v1::Link::EQUIPMENT_FAULT, std::string(test.message()));
  End(radio_.InSync() ? otherwise : v1::Link::OUT_OF_SYNC);
}

void Caller::Speak(v1::LinkFrame& frame) {
  AddPart(frame);
  Send(frame);
  if (message() && link_.mode() == v1::Link::SIMPLEX && frames_sent_ >= SimplexFrames())
    End(v1::Link::SENT);
}

void Caller::Take(const v1::LinkFrame& frame) {
  if (!on_channel()) {
    if (step_ == Step::kQueued) return;
    TakeChannel(static_cast<int>(frame.channel()));
    SetState(v1::Link::CONNECTED);
  }
  if (!parts_) return;
  parts_->SetReceived(frame.received());
  if (parts_->AllReceived()) End(v1::Link::DELIVERED);
}

void Caller::HearRival(const v1::LinkFrame& frame) {
  const auto has = [&](const v1::Station& station) {
    return frame.caller() == station || frame.callee() == station;
  };
  const bool holds =
      frame.type() == v1::LinkFrame::ACCEPT || frame.type() == v1::LinkFrame::TRAFFIC;
  // A link that has one of these stations is one that was forced to end.
  if (!holds || !needs_set_up() || releasing() || has(own()) || has(peer()) ||
      std::pair(frame.begun(), frame.token()) > std::pair(begun_, token_))
    return;
  StartAgain();
}

bool Caller::YieldsTo(const v1::LinkFrame& set_up) const {
  if (on_channel() || !(set_up.caller() == peer())) return false;
  if (set_up.priority() != link_.priority()) return set_up.priority() > link_.priority();
  return calls_ == 0 || set_up.caller().zone() < own().zone();
}

void Caller::StartAgain() {
  if (on_channel() && ++restarts_ > settings().retries)
    return End(holds_station() ? v1::Link::NETWORK_BUSY : v1::Link::FORCED_RELEASE);
  Release(holds_station() ? v1::Link::NETWORK_BUSY : v1::Link::FORCED_RELEASE);
  if (parts_) parts_->SetReceived("");
  SetState(v1::Link::CALLING);
  Enter(Step::kQueued);
}

}  // namespace pentone::links
