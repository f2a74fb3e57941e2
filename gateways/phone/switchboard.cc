#include "switchboard.h"

#include <algorithm>
#include <utility>

namespace pentone::phone {
namespace {

// The relay may learn of a channel later than the gateway does, so reports are repeated.
constexpr absl::Duration kReportInterval = absl::Milliseconds(500);
constexpr absl::Duration kLongestWithoutRelay = absl::Seconds(5);
constexpr absl::Duration kGoodbyeTime = absl::Milliseconds(300);

}  // namespace

Switchboard::Switchboard(runtime::Clock& clock, std::string secrets,
                         std::function<void(v1::AttachGatewayRequest)> send)
    : clock_(clock),
      secrets_(std::move(secrets)),
      send_(std::move(send)),
      frames_(clock, runtime::kFrameTime, [this] { Tick(); }),
      reports_(clock, kReportInterval, [this] { ReportAll(); }) {
  frames_.Start();
  reports_.Start();
}

void Switchboard::Configure(std::vector<TrunkPlan> plans) {
  plans_ = std::move(plans);
  Retire();
  Build();
}

// Removes what the plans no longer have as it is.
void Switchboard::Retire() {
  std::map<std::string, std::string> trunk_of_line;
  std::set<std::string> kept;
  for (const TrunkPlan& plan : plans_) {
    const auto trunk = trunks_.find(plan.trunk.id());
    if (trunk == trunks_.end() || !trunk->second.endpoint->Adjust(plan.trunk)) continue;
    kept.insert(plan.trunk.id());
    for (const v1::Channel& line : plan.lines) trunk_of_line[line.id()] = plan.trunk.id();
  }
  std::erase_if(lines_, [&](const auto& entry) {
    const auto& [id, line] = entry;
    if (trunk_of_line[id] == line->settings().trunk()) return false;
    line->HangUp(v1::LineState::LOST, "the line was changed, or its gateway stopped");
    Flush();
    v1::AttachGatewayRequest::Report& report = *Outbox().add_reports();
    report.set_channel(id);
    report.set_detached(true);
    return true;
  });
  for (auto& [id, trunk] : trunks_) {
    if (kept.contains(id)) continue;
    trunk.endpoint->Close();
    closing_.push_back(std::move(trunk.endpoint));
    closed_ = clock_.After(kGoodbyeTime, [this] {
      closing_.clear();
      when_closed_ ? when_closed_() : Build();
    });
  }
  std::erase_if(trunks_, [&](const auto& entry) { return !kept.contains(entry.first); });
}

void Switchboard::Build() {
  for (const TrunkPlan& plan : plans_) {
    const std::string& id = plan.trunk.id();
    if (!trunks_.contains(id) && !closing_.empty()) continue;
    Trunk& trunk = trunks_[id];
    if (trunk.endpoint == nullptr) {
      trunk.endpoint = std::make_unique<Endpoint>(
          clock_, plan.trunk, secrets_.empty() ? "" : secrets_ + "/sip-" + id,
          [this, &trunk](const Invitation& invitation) { OnInvitation(trunk, invitation); });
    }
    trunk.lines.clear();
    for (const v1::Channel& channel : plan.lines) {
      std::unique_ptr<Line>& line = lines_[channel.id()];
      if (line == nullptr) {
        line = std::make_unique<Line>(*trunk.endpoint, channel.id(), channel.line(),
                                      std::bind_front(&Switchboard::Outbox, this));
      }
      line->Adjust(channel.line());
      trunk.lines.push_back(line.get());
    }
  }
  ReportAll();
}

void Switchboard::OnInvitation(Trunk& trunk, const Invitation& invitation) {
  Endpoint& endpoint = *trunk.endpoint;
  if (!linked_) return endpoint.Refuse(invitation.request, 503, "Service Unavailable");
  const auto any_has = [&](const std::string& number) {
    return std::ranges::any_of(trunk.lines,
                               [&](Line* line) { return line->settings().number() == number; });
  };
  const std::string wanted = any_has(invitation.called_number) ? invitation.called_number : "";
  if (!any_has(wanted)) return endpoint.Refuse(invitation.request, 404, "Not Found");
  for (Line* line : trunk.lines) {
    if (line->idle() && line->settings().number() == wanted) return line->Ring(invitation);
  }
  endpoint.Refuse(invitation.request, 486, "Busy Here");
}

void Switchboard::Take(const v1::AttachGatewayResponse& response) {
  for (const v1::LineCommand& command : response.lines()) {
    if (const auto line = lines_.find(command.channel()); line != lines_.end())
      line->second->Obey(command);
  }
  for (const v1::AudioFrame& frame : response.frames()) {
    if (const auto line = lines_.find(frame.channel()); line != lines_.end())
      line->second->Transmit(frame);
  }
  for (const uint64_t probe : response.probes()) Outbox().add_probes(probe);
}

void Switchboard::SetLinked(bool linked) {
  if (std::exchange(linked_, linked) == linked) return;
  if (linked) {
    abandon_.Cancel();
    return ReportAll();
  }
  abandon_ = clock_.After(kLongestWithoutRelay, [this] {
    for (const auto& [id, line] : lines_)
      line->HangUp(v1::LineState::LOST, "the gateway lost the audio-relay");
  });
}

void Switchboard::Close(std::function<void()> done) {
  Configure({});
  if (closing_.empty()) return done();
  when_closed_ = std::move(done);
}

void Switchboard::Tick() {
  int in_use = 0;
  for (const auto& [id, line] : lines_) {
    line->Tick();
    in_use += line->idle() ? 0 : 1;
  }
  calls_.Set(in_use);
  if (flush_.pending()) Flush();
}

void Switchboard::ReportAll() {
  for (const auto& [id, line] : lines_) line->Report();
}

v1::AttachGatewayRequest& Switchboard::Outbox() {
  if (!flush_.pending()) flush_ = clock_.After(absl::ZeroDuration(), [this] { Flush(); });
  return outbox_;
}

void Switchboard::Flush() {
  flush_.Cancel();
  if (outbox_.ByteSizeLong() > 0) send_(std::exchange(outbox_, {}));
}

}  // namespace pentone::phone
