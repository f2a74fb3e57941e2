#include <filesystem>
#include <map>

#include "device_thread.h"
#include "loudspeaker/loudspeaker_lines.h"
#include "radio_channel.h"
#include "runtime/link.h"
#include "runtime/port_proxy.h"
#include "runtime/program.h"
#include "serial_tunnels.h"
#include "site/follower.h"
#include "wired_points.h"

namespace pentone::radio {
namespace {

// The relay may learn of a channel later than the gateway does, so reports are repeated.
constexpr absl::Duration kReportInterval = absl::Milliseconds(500);
// Well inside the relay's limit on a message.
constexpr int kMaxUnsentFrames = 4000;

std::string GuardProgram() {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename("radio-guard");
}

class RadioGateway {
 public:
  RadioGateway(runtime::Context& context, std::string name, const std::string& relay,
               const std::string& guard_socket)
      : context_(context),
        name_(std::move(name)),
        site_(context, site::Follower::Subscribers::kWithout, [this] { Configure(); }),
        relay_(context.loop, relay, context.credentials),
        link_(relay_, "audio-relay",
              {.hello = [this](v1::AttachGatewayRequest& hello) { AddReports(hello); },
               .message = [this](const v1::AttachGatewayResponse& response) { OnRelay(response); },
               .down = [this](const absl::Status&) { SetLinked(false); },
               .up = [this] { SetLinked(true); },
               .writable = [this] { OnWritable(); }}),
        reports_(context.loop, kReportInterval, [this] { ReportSoon(); }),
        workers_(context.loop, 1, 10'000),
        ports_{context.loop, std::make_shared<Guard>(GuardProgram(), guard_socket)},
        beats_(context.loop, Guard::kBeatInterval, [this] { Beat(); }),
        shared_{context.loop,
                workers_,
                ports_,
                context.state_folder,
                [this](v1::AudioFrame frame) { Send(std::move(frame)); },
                [this] { ReportSoon(); }},
        points_(ports_, [this] { link_.Wake(); }),
        tunnels_(context.loop, [this] { link_.Wake(); }),
        lines_(context.loop, workers_, points_, context.state_folder, [this] { ReportSoon(); }) {
    Beat();
    beats_.Start();
    reports_.Start();
    SetLinked(false);
  }

  ~RadioGateway() {
    channels_.clear();
    lines_.Keep({});
    points_.Configure({});
    tunnels_.EndAll();
    DeviceThread::WaitForAll(absl::Seconds(2));
  }

 private:
  bool Serves(const v1::Channel* channel) const {
    return channel != nullptr && channel->zone() == context_.zone && !channel->disabled() &&
           channel->radio().gateway() == name_;
  }

  std::vector<const v1::Channel*> ServedLines() const {
    std::vector<const v1::Channel*> lines;
    for (const v1::Channel& channel : site_.config().site().channels()) {
      if (channel.zone() == context_.zone && !channel.disabled() &&
          channel.loudspeaker().gateway() == name_ &&
          channel.loudspeaker().output_case() != v1::LoudspeakerSettings::OUTPUT_NOT_SET) {
        lines.push_back(&channel);
      }
    }
    return lines;
  }

  void Detach(const std::string& channel) {
    v1::AttachGatewayRequest::Report& report = *link_.Outgoing().add_reports();
    report.set_channel(channel);
    report.set_detached(true);
  }

  // Old channels close first, as a new one may need the same port.
  void Configure() {
    const site::Config& config = site_.config();
    std::erase_if(channels_, [&](const auto& entry) {
      const v1::Channel* settings = config.FindChannel(entry.first);
      if (Serves(settings)) return !entry.second->Adjust(*settings, config);
      Detach(entry.first);
      return true;
    });
    const std::vector<const v1::Channel*> lines = ServedLines();
    for (const std::string& id : lines_.Keep(lines)) Detach(id);
    lines_.Open(lines);
    std::map<std::string, v1::SerialTunnel> tunnels;
    for (const v1::Channel& settings : config.site().channels()) {
      if (!Serves(&settings)) continue;
      if (settings.radio().has_tunnel()) tunnels[settings.id()] = settings.radio().tunnel();
      if (channels_.contains(settings.id())) continue;
      auto& channel = channels_[settings.id()] =
          std::make_unique<RadioChannel>(shared_, settings, config);
      channel->SetLinked(link_.up());
    }
    tunnels_.Configure(std::move(tunnels));
    std::vector<const v1::Point*> points;
    for (const v1::Point& point : config.site().points()) {
      if (point.zone() == context_.zone && point.gateway() == name_ &&
          point.wire_case() != v1::Point::WIRE_NOT_SET) {
        points.push_back(&point);
      }
    }
    points_.Configure(points, lines_.SelectPoints());
    if (channels_.empty() && lines.empty() && points.empty())
      runtime::LogWarning("no channel or point of the zone names this gateway", {{"name", name_}});
    ReportSoon();
  }

  void Beat() {
    const std::string fault = ports_.guard->fault();
    const bool unkeyed = ports_.guard->Beat();
    if (!unkeyed && ports_.guard->fault() == fault) return;
    for (const auto& [id, channel] : channels_) {
      if (unkeyed) channel->OnGuardUnkeyed();
      channel->CheckFaults();
    }
  }

  void ReportSoon() {
    reports_due_ = true;
    points_.ReportAll();
    link_.Wake();
  }

  void OnWritable() {
    if (std::exchange(reports_due_, false)) AddReports(link_.Outgoing());
    if (!link_.up()) return;
    for (v1::PointState& state : points_.Collect())
      *link_.Outgoing().add_points() = std::move(state);
    for (v1::SerialData& data : tunnels_.Collect())
      *link_.Outgoing().add_serial() = std::move(data);
  }

  void AddReports(v1::AttachGatewayRequest& request) const {
    for (const auto& [id, channel] : channels_) *request.add_reports() = channel->Report();
    lines_.AddReports(request);
  }

  void Send(v1::AudioFrame frame) {
    if (!link_.up() || link_.Outgoing().frames_size() >= kMaxUnsentFrames)
      return lost_frames_.Add();
    *link_.Outgoing().add_frames() = std::move(frame);
  }

  void OnRelay(const v1::AttachGatewayResponse& response) {
    for (const v1::AudioFrame& frame : response.frames()) {
      const auto channel = channels_.find(frame.channel());
      channel != channels_.end() ? channel->second->Transmit(frame) : lines_.Play(frame);
    }
    for (const std::string& id : response.calibrate()) lines_.Calibrate(id);
    for (const uint64_t probe : response.probes()) link_.Outgoing().add_probes(probe);
    for (const v1::PointState& output : response.outputs()) points_.Set(output);
    for (const v1::SerialData& data : response.serial()) tunnels_.Take(data);
    if (response.rejections().empty() || quiet_.pending()) return;
    quiet_ = context_.loop.After(absl::Seconds(10), [] {});
    runtime::LogWarning("rejected by the audio-relay",
                        {{"cause", response.rejections(0).message()}});
  }

  void SetLinked(bool linked) {
    context_.server.SetHealthy(linked);
    for (const auto& [id, channel] : channels_) channel->SetLinked(linked);
    if (linked) return ReportSoon();
    tunnels_.EndAll();
    lines_.Silence();
    points_.FallOff();
  }

  runtime::Context& context_;
  const std::string name_;
  site::Follower site_;
  runtime::Peer relay_;
  runtime::Link<v1::AttachGatewayRequest, v1::AttachGatewayResponse> link_;
  bool reports_due_ = false;
  runtime::Ticker reports_;
  runtime::Timer quiet_;
  runtime::Counter lost_frames_{"pentone_radio_frames_lost_total",
                                "Received frames that the relay did not get."};
  runtime::Workers workers_;
  Ports ports_;
  runtime::Ticker beats_;
  RadioChannel::Gateway shared_;
  WiredPoints points_;
  SerialTunnels tunnels_;
  LoudspeakerLines lines_;
  std::map<std::string, std::unique_ptr<RadioChannel>> channels_;
};

}  // namespace
}  // namespace pentone::radio

int main(int argc, char** argv) {
  std::string name = "radio";
  std::string relay = pentone::runtime::kAudioRelayAddress;
  std::string guard_socket;
  std::string port_proxy;
  const auto start =
      [&](pentone::runtime::Context& context) -> absl::StatusOr<std::shared_ptr<void>> {
    PENTONE_RETURN_IF_ERROR(pentone::runtime::SetPortProxy(port_proxy));
    return std::make_shared<pentone::radio::RadioGateway>(context, name, relay, guard_socket);
  };
  return pentone::runtime::RunProgram(
      {.name = "radio-gateway",
       .description = "Connects radio base stations and loudspeaker lines to a Pentone zone.",
       .address = "127.0.0.1:7405",
       .flags = {{"name", "Serves the channels and points whose `gateway` is this", &name},
                 {"audio-relay", "The address of the zone's audio-relay", &relay},
                 {"guard-socket", "Where a second radio-guard listens, in another container",
                  &guard_socket},
                 {"port-proxy", pentone::runtime::kPortProxyHelp, &port_proxy}},
       .start = start},
      argc, argv);
}
