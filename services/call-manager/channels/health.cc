#include "channels/health.h"

namespace pentone::manager {

// A relay that has just started needs a moment to find the same faults again.
constexpr absl::Duration kTimeToConfirm = absl::Seconds(3);

void Health::Configure() {
  for (const auto& [id, channel] : context_.channels()) Review(channel);
}

void Health::OnReport(const v1::RelayReport& report) {
  if (report.has_status()) Review(context_.channel(report.status().channel()));
  if (report.has_fault()) {
    relay_faults_[report.fault().what()] = true;
    faults_.Set(report.fault().what(), report.fault().cause());
  }
  if (!std::exchange(relay_lost_, false)) return;
  forget_ = context_.clock.After(kTimeToConfirm, [this] {
    for (const auto& [what, confirmed] : relay_faults_) {
      if (!confirmed) faults_.Set(what, "");
    }
  });
}

void Health::OnRelayLost() {
  relay_lost_ = true;
  forget_.Cancel();
  for (auto& [what, confirmed] : relay_faults_) confirmed = false;
}

void Health::Review(const Channel& channel) {
  const v1::ChannelStatus& status = channel.status();
  const bool mine = context_.IsMine(channel.id());
  // Without the relay nothing is known of a channel, and the relay's own fault says so.
  if (mine && status.state() == v1::ChannelStatus::STATE_UNSPECIFIED) return;
  std::string cause = status.fault();
  if (cause.empty() && status.state() == v1::ChannelStatus::NO_LINK)
    cause = "no gateway is connected";
  faults_.Set("channel " + channel.id(), mine ? cause : "", channel.id());
}

}  // namespace pentone::manager
