#include "links/protocol/callee.h"

#include "runtime/proto_time.h"

namespace pentone::links {

v1::Link LinkOf(const v1::LinkFrame& frame, const std::string& zone) {
  v1::Link link;
  link.set_id(frame.id());
  link.set_zone(zone);
  link.set_incoming(true);
  link.set_kind(frame.kind());
  *link.mutable_caller() = frame.caller();
  *link.mutable_callee() = frame.callee();
  link.set_priority(frame.priority());
  link.set_mode(frame.mode());
  link.set_pool_channel(static_cast<int>(frame.channel()));
  return link;
}

Callee::Callee(Transceiver& radio, const v1::LinkFrame& call, v1::Link link, Report report,
               Report arrived)
    : LinkEnd(radio, std::move(link), std::move(report)),
      arrived_(std::move(arrived)),
      unannounced_(call.type() == v1::LinkFrame::UNANNOUNCED),
      parts_(call.parts()) {
  token_ = call.token();
  *link_.mutable_create_time() = runtime::ToProto(radio.clock.Now());
}

void Callee::Accept(manager::Floor& station, int channel) {
  link_.set_pool_channel(channel);
  Claim(station, [this] { End(v1::Link::FORCED_RELEASE); });
}

void Callee::Prepare(const LinkEnd* holder) {
  if (radio_.slot() - heard_ > settings().silence) return Abandon(v1::Link::CHANNEL_FAILURE);
  // The link that this one has ended must first be off the channel.
  if (unannounced_ ? link_.mode() != v1::Link::SIMPLEX : holder == this) TakeChannel(channel());
}

void Callee::Speak(v1::LinkFrame& frame) {
  if (!confirmed_) frame.set_type(v1::LinkFrame::ACCEPT);
  const bool answers = message() && link_.mode() != v1::Link::SIMPLEX;
  if (answers) frame.set_received(parts_.Received(whole_));
  Send(frame, answers && whole_);
}

void Callee::Take(const v1::LinkFrame& frame) {
  begun_ = frame.begun();
  if (frame.type() == v1::LinkFrame::SET_UP) return;
  confirmed_ = true;
  SetState(v1::Link::CONNECTED);
  if (!message() || whole_) return;
  parts_.Add(frame);
  const std::optional<std::string> text = parts_.Whole();
  if (!text) return;
  whole_ = true;
  v1::Link arrived = link_;
  arrived.set_text(*text);
  arrived.set_state(v1::Link::ENDED);
  arrived.set_outcome(v1::Link::DELIVERED);
  *arrived.mutable_end_time() = runtime::ToProto(radio_.clock.Now());
  arrived_(arrived);
}

}  // namespace pentone::links
