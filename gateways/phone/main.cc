#include <future>

#include "runtime/link.h"
#include "runtime/port_proxy.h"
#include "runtime/program.h"
#include "sip/sip_thread.h"
#include "site/follower.h"
#include "switchboard.h"

namespace pentone::phone {
namespace {

// Well inside the relay's limit on a message.
constexpr int kMaxUnsentFrames = 4000;
constexpr size_t kMaxWaitingMessages = 2000;

// Joins the switchboard, on the SIP thread, to the site and the relay, on the event loop.
class PhoneGateway {
 public:
  PhoneGateway(runtime::Context& context, std::unique_ptr<SipThread> sip, std::string name,
               const std::string& relay, const std::string& secrets)
      : context_(context),
        name_(std::move(name)),
        sip_(std::move(sip)),
        site_(context, site::Follower::Subscribers::kWithout, [this] { Configure(); }),
        relay_(context.loop, relay, context.credentials),
        link_(relay_, "audio-relay",
              {.hello = [](v1::AttachGatewayRequest&) {},
               .message = [this](const v1::AttachGatewayResponse& response) { OnRelay(response); },
               .down = [this](const absl::Status&) { SetLinked(false); },
               .up = [this] { SetLinked(true); }}) {
    const auto send = [this, alive = std::weak_ptr(alive_)](v1::AttachGatewayRequest message) {
      context_.loop.Post([this, alive, message = std::move(message)]() mutable {
        if (!alive.expired()) Send(message);
      });
    };
    sip_->Post([this, secrets, send] { switchboard_.emplace(*sip_, secrets, send); });
    SetLinked(false);
  }

  ~PhoneGateway() {
    std::promise<void> closed;
    sip_->Post([&] { switchboard_->Close([&] { closed.set_value(); }); });
    closed.get_future().wait();
    sip_->Post([this] { switchboard_.reset(); });
    sip_.reset();
  }

 private:
  void Configure() {
    const v1::Site& site = site_.config().site();
    std::vector<TrunkPlan> plans;
    for (const v1::Trunk& trunk : site.trunks()) {
      if (trunk.zone() != context_.zone || trunk.gateway() != name_) continue;
      TrunkPlan& plan = plans.emplace_back(TrunkPlan{trunk});
      for (const v1::Channel& channel : site.channels()) {
        if (channel.line().trunk() == trunk.id() && !channel.disabled())
          plan.lines.push_back(channel);
      }
    }
    if (plans.empty())
      runtime::LogInfo("no trunk of the zone names this gateway", {{"name", name_}});
    sip_->Post([this, plans = std::move(plans)] { switchboard_->Configure(plans); });
  }

  void Send(v1::AttachGatewayRequest& message) {
    if (!link_.up()) return lost_towards_relay_.Add(message.frames_size());
    v1::AttachGatewayRequest& outgoing = link_.Outgoing();
    if (outgoing.frames_size() >= kMaxUnsentFrames) {
      lost_towards_relay_.Add(message.frames_size());
      message.clear_frames();
    }
    outgoing.MergeFrom(message);
  }

  void OnRelay(v1::AttachGatewayResponse response) {
    if (!response.rejections().empty() && !quiet_.pending()) {
      quiet_ = context_.loop.After(absl::Seconds(10), [] {});
      runtime::LogWarning("rejected by the audio-relay",
                          {{"cause", response.rejections(0).message()}});
    }
    if (sip_->backlog() >= kMaxWaitingMessages) {
      lost_towards_telephone_.Add(response.frames_size());
      if (response.lines().empty()) return;
      response.clear_frames();
    }
    sip_->Post([this, response = std::move(response)] { switchboard_->Take(response); });
  }

  void SetLinked(bool linked) {
    context_.server.SetHealthy(linked);
    sip_->Post([this, linked] { switchboard_->SetLinked(linked); });
  }

  runtime::Context& context_;
  const std::string name_;
  const std::shared_ptr<bool> alive_ = std::make_shared<bool>();
  std::unique_ptr<SipThread> sip_;
  // Used on the SIP thread only.
  std::optional<Switchboard> switchboard_;
  site::Follower site_;
  runtime::Peer relay_;
  runtime::Link<v1::AttachGatewayRequest, v1::AttachGatewayResponse> link_;
  runtime::Timer quiet_;
  runtime::Counter lost_towards_relay_ = LostFrames("relay");
  runtime::Counter lost_towards_telephone_ = LostFrames("telephone");
};

}  // namespace
}  // namespace pentone::phone

int main(int argc, char** argv) {
  std::string name = "phone";
  std::string relay = pentone::runtime::kAudioRelayAddress;
  std::string secrets;
  std::string port_proxy;
  const auto start =
      [&](pentone::runtime::Context& context) -> absl::StatusOr<std::shared_ptr<void>> {
    PENTONE_RETURN_IF_ERROR(pentone::runtime::SetPortProxy(port_proxy));
    auto sip = pentone::phone::SipThread::Start();
    if (!sip.ok()) return sip.status();
    return std::make_shared<pentone::phone::PhoneGateway>(context, *std::move(sip), name, relay,
                                                          secrets);
  };
  return pentone::runtime::RunProgram(
      {.name = "phone-gateway",
       .description = "Connects SIP trunks to a Pentone zone.",
       .address = "127.0.0.1:7408",
       .flags = {{"name", "Serves the trunks whose `gateway` is this", &name},
                 {"audio-relay", "The address of the zone's audio-relay", &relay},
                 {"secrets", "A folder in which `sip-TRUNK` has a trunk's password", &secrets},
                 {"port-proxy", pentone::runtime::kPortProxyHelp, &port_proxy}},
       .start = start},
      argc, argv);
}
