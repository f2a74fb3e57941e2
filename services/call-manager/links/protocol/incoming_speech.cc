#include "links/protocol/incoming_speech.h"

#include "runtime/proto_time.h"

namespace pentone::links {

// A caller tries again only for seconds.
constexpr size_t kEndingsRemembered = 1000;

IncomingSpeech::IncomingSpeech(runtime::Clock& clock, absl::Duration patience,
                               LinkEnd::Report report,
                               std::function<void(const std::string&)> overdue)
    : clock_(clock),
      patience_(patience),
      report_(std::move(report)),
      overdue_(std::move(overdue)) {}

void IncomingSpeech::Take(v1::Link link) {
  if (HasEnded(link.id())) return;
  moving_.erase(link.id());
  if (link.state() != v1::Link::ENDED) return report_(link);
  if (link.outcome() != v1::Link::NETWORK_BUSY) return Conclude(link);
  link.set_state(v1::Link::CALLING);
  link.clear_outcome();
  link.clear_end_time();
  report_(link);
  moving_[link.id()] = {link, clock_.After(patience_, [this, id = link.id()] { overdue_(id); })};
}

void IncomingSpeech::End(const std::string& id, v1::Link::Outcome outcome) {
  const auto moving = moving_.extract(id);
  if (!moving) return;
  v1::Link& link = moving.mapped().link;
  link.set_state(v1::Link::ENDED);
  link.set_outcome(outcome);
  *link.mutable_end_time() = runtime::ToProto(clock_.Now());
  Conclude(link);
}

bool IncomingSpeech::HasEnded(const std::string& id) const {
  return std::ranges::find(ended_, id) != ended_.end();
}

void IncomingSpeech::Conclude(const v1::Link& link) {
  ended_.push_back(link.id());
  if (ended_.size() > kEndingsRemembered) ended_.pop_front();
  report_(link);
}

}  // namespace pentone::links
