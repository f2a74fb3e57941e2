#include "relay.h"

#include "absl/strings/str_cat.h"
#include "runtime/field_limits.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/proto_time.h"
#include "talk.h"

namespace pentone::relay {
namespace {

constexpr size_t kMaxUnreported = 10'000;

void ShowManaged(bool managed) {
  runtime::Gauge("pentone_relay_managed", "Whether a call-manager decides the floor.")
      .Set(managed ? 1 : 0);
}

}  // namespace

void Relay::Configure() {
  ShowManaged(controller_ != nullptr);
  for (auto next = channels_.begin(); next != channels_.end();) {
    const auto entry = next++;
    const v1::Channel* settings = config_.FindChannel(entry->first);
    if (settings != nullptr && settings->zone() == zone_) continue;
    v1::Channel off = entry->second.settings();
    off.set_disabled(true);
    entry->second.Configure(off, false);
    v1::RelayCommand::Arrange nothing;
    nothing.set_channel(entry->first);
    routes_.Arrange(nothing);
    index_.erase(entry->first);
    channels_.erase(entry);
  }
  for (const v1::Channel& settings : config_.site().channels()) {
    if (settings.zone() != zone_) continue;
    Channel& channel = channels_.try_emplace(settings.id(), clock_, settings, *this).first->second;
    index_[settings.id()] = &channel;
    channel.SetManaged(controller_ != nullptr);
    channel.Configure(settings, !config_.ReceiversFor(settings.id()).empty());
  }
  points_.Configure();
  library_.Configure();
  for (auto next = observers_.begin(); next != observers_.end();) (*next++)->OnChannelsChanged();
}

Channel* Relay::Find(const std::string& id) {
  const auto found = index_.find(id);
  return found == index_.end() ? nullptr : found->second;
}

absl::Status Relay::UnknownChannel(const std::string& id) const {
  const v1::Channel* elsewhere = config_.FindChannel(id);
  return absl::NotFoundError(
      absl::StrCat("zone ", zone_, " has no channel ", runtime::Quote(id),
                   elsewhere != nullptr ? ": it is in zone " + elsewhere->zone() : ""));
}

absl::Status Relay::CheckZone(const std::string& zone) const {
  if (zone == zone_) return absl::OkStatus();
  return absl::FailedPreconditionError("this audio-relay serves zone " + zone_ + ", not " +
                                       runtime::Quote(zone));
}

v1::Leader Relay::leader() const {
  v1::Leader leader;
  leader.set_connected(controller_ != nullptr);
  leader.set_epoch(epoch_);
  return leader;
}

void Relay::RememberEpochs(uint64_t last, std::function<void(uint64_t)> keep) {
  epoch_ = last;
  keep_epoch_ = std::move(keep);
}

absl::Status Relay::SetController(Controller& controller, uint64_t epoch) {
  if (epoch < epoch_) {
    return absl::AbortedError(absl::StrCat("a newer call-manager has led zone ", zone_,
                                           " (its epoch is ", epoch_, ", and this one's ", epoch,
                                           ")"));
  }
  if (std::exchange(epoch_, epoch) != epoch && keep_epoch_) keep_epoch_(epoch);
  if (controller_ == &controller) return absl::OkStatus();
  if (Controller* old = std::exchange(controller_, nullptr)) old->OnReplaced();
  for (auto& [id, channel] : channels_) channel.SetManaged(true);
  controller_ = &controller;
  ShowManaged(true);
  runtime::LogInfo("call-manager connected", {{"epoch", absl::StrCat(epoch)}});
  ReportState();
  return absl::OkStatus();
}

void Relay::ReportState() {
  points_.ReportAll();
  for (const auto& [id, channel] : channels_) {
    v1::RelayReport report;
    *report.mutable_status() = channel.status();
    Report(std::move(report));
  }
  lines_.ReportAll();
  // Those who are talking come first, so that they keep the floor against their equals.
  for (const bool talking : {true, false}) {
    for (const auto& [id, talk] : talks_) {
      if (talk->granted() == talking) ReportTalk(id, *talk);
    }
  }
  for (const auto& [what, cause] : faults_) ReportFault(what, cause);
  for (const v1::Recording& recording : std::exchange(unreported_, {})) ReportRecording(recording);
}

void Relay::RemoveController(const Controller& controller) {
  if (controller_ != &controller) return;
  controller_ = nullptr;
  ShowManaged(false);
  points_.OnControllerLost();
  runtime::LogWarning("no call-manager, so the floor goes first come, first served");
  for (auto& [id, channel] : channels_) channel.SetManaged(false);
}

void Relay::Report(v1::RelayReport report) {
  if (controller_ != nullptr) controller_->Report(std::move(report));
}

void Relay::ReportRecording(const v1::Recording& recording) {
  if (controller_ == nullptr) {
    unreported_.push_back(recording);
    if (unreported_.size() > kMaxUnreported) unreported_.pop_front();
    return;
  }
  v1::RelayReport report;
  *report.mutable_recording() = recording;
  Report(std::move(report));
}

void Relay::SetFault(const std::string& what, const std::string& cause) {
  if (std::exchange(faults_[what], cause) != cause) ReportFault(what, cause);
}

void Relay::ReportFault(const std::string& what, const std::string& cause) {
  v1::RelayReport report;
  report.mutable_fault()->set_what(what);
  report.mutable_fault()->set_cause(cause);
  Report(std::move(report));
}

void Relay::Arrange(const v1::RelayCommand::Arrange& arrangement) {
  Channel* channel = Find(arrangement.channel());
  if (channel == nullptr) return;  // Its first status has the call-manager send this again.
  channel->Arrange(arrangement);
  routes_.Arrange(arrangement);
}

void Relay::Decide(const v1::RelayCommand::Decide& decision) {
  const auto found = talks_.find(decision.talk_id());
  if (found == talks_.end()) return;  // It ended while the decision was on its way.
  found->second->Apply(decision.update(), decision.has_limit()
                                              ? runtime::FromProto(decision.limit())
                                              : absl::InfiniteDuration());
}

uint64_t Relay::AddTalk(Talk& talk) {
  const uint64_t id = ++last_talk_id_;
  talks_[id] = &talk;
  ReportTalk(id, talk);
  ReviewTalksSoon();
  return id;
}

void Relay::RemoveTalk(uint64_t id) { talks_.erase(id); }

void Relay::ReportTalk(uint64_t id, const Talk& talk) {
  v1::RelayReport report;
  v1::RelayReport::TalkAsked& asked = *report.mutable_talk_asked() = talk.asked();
  asked.set_talk_id(id);

  asked.set_talking(talk.granted());
  Report(std::move(report));
}

void Relay::OnStatus(Channel& channel) {
  v1::RelayReport report;
  *report.mutable_status() = channel.status();
  Report(std::move(report));
  lines_.OnStatus(channel);
  for (auto next = observers_.begin(); next != observers_.end();) (*next++)->OnStatus(channel);
  ReviewTalksSoon();
}

void Relay::OnFrame(Channel& channel, const v1::AudioFrame& frame) {
  if (tap_ != nullptr) tap_->OnFrame(channel, frame);
  if (frame.direction() == v1::AudioFrame::RECEIVED) routes_.Take(frame);
}

void Relay::ReviewTalksSoon() {
  if (talks_.empty() || review_.pending()) return;
  review_ = clock_.After(absl::ZeroDuration(), [this] { ReviewTalks(); });
}

void Relay::ReviewTalks() {
  for (auto next = talks_.begin(); next != talks_.end();) {
    Talk& talk = *(next++)->second;
    const Channel* channel = Find(talk.request().channel());
    if (channel == nullptr || !channel->usable()) {
      talk.End(v1::FloorUpdate::NO_LINK);
    } else if (controller_ == nullptr && !talk.granted() && !(talk.queued() && channel->in_use())) {
      v1::FloorUpdate update;
      update.set_state(channel->in_use() ? v1::FloorUpdate::QUEUED : v1::FloorUpdate::GRANTED);
      update.set_by(channel->status().talker());
      update.set_priority(talk.request().priority());
      update.set_unmanaged(true);
      update.set_message("no call-manager is connected, so it is first come, first served");
      talk.Apply(update, absl::InfiniteDuration());
    }
  }
}

}  // namespace pentone::relay
