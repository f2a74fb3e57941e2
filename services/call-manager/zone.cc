#include "zone.h"

#include <algorithm>

#include "absl/strings/strip.h"
#include "calls/call_rules.h"
#include "runtime/proto_time.h"

namespace pentone::manager {

Zone::Zone(runtime::Clock& clock, const site::Config& config, Outputs& outputs, std::string id,
           uint64_t run, const v1::ZoneCalls& saved, const std::string& address)
    : context_(clock, config, outputs, std::move(id), run),
      faults_(context_, saved),
      points_(context_, faults_, saved),
      receivers_(context_, faults_, saved),
      pool_(context_, faults_, saved),
      patches_(context_, pool_, saved),
      repeaters_(context_, rules_, points_, saved),
      calendar_(context_, faults_, saved),
      telephones_(context_, rules_, points_, patches_, pool_, saved),
      protection_(context_, rules_, points_, calendar_, telephones_.exchange(), saved),
      announcements_(context_, points_, faults_, saved),
      lines_(telephones_.exchange().line_reopened.Subscribe(
          [this](const std::string& line) { talkers_.ReviewLine(line); })) {
  v1::Event started;
  started.set_detail(address);
  started.set_revision(config.revision().number());
  context_.Record(v1::Event::ZONE_STARTED, std::move(started));
  profiles_.Merge(saved);
  book_.Restore(saved);
  Resume();
  telephones_.exchange().Restore(saved);
  Configure();
  book_.Changed();
}

void Zone::Resume() {
  const auto calling = [](const v1::Call& call) { return call.state() == v1::Call::CALLING; };
  while (OpenCall* open = book_.FindIf(calling)) book_.End(*open, {v1::Call::RESTARTED});
  for (OpenCall& open : book_.open()) {
    if (open.call.state() == v1::Call::ACTIVE) sessions_.Resume(open);
  }
  incoming_.Resume();
}

void Zone::Configure() {
  rules_.SetGroup("calls", CallRules(context_, profiles_, incoming_, outgoing_));
  calendar_.Configure();
  health_.Configure();
  points_.Configure();
  receivers_.Configure();
  pool_.Configure();
  desk_links_.Configure();
  call_links_.Configure();
  patches_.Configure();
  repeaters_.Configure();
  telephones_.Configure();
  protection_.Configure();
  announcements_.Configure();
}

void Zone::Adopt(const v1::ZoneCalls& strays) {
  incoming_.Adopt(strays);
  protection_.Adopt(strays);
  pool_.book().Adopt(strays);
  announcements_.board().Merge(strays);
}

void Zone::OnPeerLost(const std::string& zone) {
  patches_.OnPeerLost(zone);
  telephones_.OnPeerLost(zone);
}

v1::ZoneCalls Zone::Snapshot() const {
  v1::ZoneCalls snapshot = book_.Snapshot();
  points_.AddTo(snapshot);
  receivers_.AddTo(snapshot);
  pool_.AddTo(snapshot);
  patches_.AddTo(snapshot);
  repeaters_.AddTo(snapshot);
  profiles_.AddTo(snapshot);
  calendar_.AddTo(snapshot);
  telephones_.AddTo(snapshot);
  protection_.AddTo(snapshot);
  announcements_.AddTo(snapshot);
  faults_.AddTo(snapshot);
  return snapshot;
}

void Zone::Hear(const v1::ToneEvent& event) {
  rules_.Hear(event);
  emergencies_.Hear(event);
  // Another zone may have reported the same transmission a moment ago.
  for (const auto& [zone, calls] : elsewhere_) {
    for (const v1::Call& theirs : calls) incoming_.CompareWith(theirs);
  }
}

void Zone::OnRelayReport(const v1::RelayReport& report) {
  if (report.has_talk_asked()) talkers_.OnAsked(report.talk_asked());
  if (report.has_talk_ended()) talkers_.OnEnded(report.talk_ended());
  if (report.has_playout_ended()) context_.playout_ended.Emit(report.playout_ended());
  if (report.has_status()) context_.channel(report.status().channel()).SetStatus(report.status());
  if (report.has_point()) points_.OnReport(report.point());
  if (report.has_line()) telephones_.exchange().OnLineState(report.line());
  if (report.has_recording()) {
    JournalRecording(report.recording());
    protection_.OnRecording(report.recording());
  }
  health_.OnReport(report);
}

bool Zone::IsInCall(const std::string& desk) {
  const auto its_session = [&](const v1::Call& call) {
    return call.state() == v1::Call::ACTIVE && call.desk() == desk;
  };
  return book_.FindIf(its_session) != nullptr ||
         std::ranges::any_of(elsewhere_, [&](const auto& zone) {
           return std::ranges::any_of(zone.second, its_session);
         });
}

void Zone::JournalRecording(const v1::Recording& recording) {
  v1::Event event;
  if (const v1::Call* call =
          book_.FindAround(recording.channel(), runtime::FromProto(recording.start_time()))) {
    event = About(*call);
    // Any of them may be the one who spoke.
    if (!call->joined().empty()) {
      event.clear_subscriber();
      event.clear_subscriber_name();
    }
  }
  absl::string_view talker = recording.talker();
  event.set_desk(absl::ConsumePrefix(&talker, "desk ") ? std::string(talker) : "");
  event.set_channel(recording.channel());
  event.set_recording(recording.id());
  event.set_direction(recording.direction());
  event.set_detail(recording.talker());
  *event.mutable_time() = recording.start_time();
  *event.mutable_duration() = recording.duration();
  context_.Record(v1::Event::TRANSMISSION_RECORDED, std::move(event));
}

void Zone::OnRelayLost() {
  talkers_.OnRelayLost();
  points_.OnRelayLost();
  telephones_.exchange().OnRelayLost();
  health_.OnRelayLost();
  for (auto& [id, channel] : context_.channels()) channel.SetStatus({});
}

void Zone::OnPeerCalls(const v1::ZoneCalls& peer) {
  elsewhere_[peer.zone()] = peer.calls();
  patches_.OnPeerCalls(peer);
  telephones_.OnPeerCalls(peer);
  announcements_.board().Merge(peer);
  if (profiles_.Merge(peer)) book_.Changed();
  for (const v1::Call& theirs : peer.calls()) {
    incoming_.CompareWith(theirs);
    book_.DisplaceWith(theirs);
  }
  for (const auto* list : {&peer.calls(), &peer.ended_calls()}) {
    for (const v1::Call& theirs : *list) {
      outgoing_.CompareWith(theirs);
      if (theirs.has_answer_time()) book_.Reached(theirs.subscriber(), theirs.answer_time());
    }
  }
}

}  // namespace pentone::manager
