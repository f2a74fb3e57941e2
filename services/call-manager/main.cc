#include <optional>

#include "absl/strings/str_join.h"
#include "runtime/address.h"
#include "runtime/program.h"
#include "server/commands.h"
#include "server/following.h"
#include "server/queries.h"
#include "server/running_zone.h"

namespace pentone::manager {
namespace {

// Leads the zone or stands by, as the election has it.
class CallManager {
 public:
  CallManager(runtime::Context& context, Outbox outbox, ZoneAddresses addresses,
              const std::string& link_keys)
      : context_(context),
        addresses_(std::move(addresses)),
        outbox_(std::move(outbox)),
        site_(context, site::Follower::Subscribers::kWith, [this] { Configure(); }),
        drain_(site_.store(), outbox_),
        relay_(context.loop, addresses_.audio_relay, context.credentials),
        link_keys_(context.loop, link_keys),
        member_{context, addresses_, site_, outbox_, drain_, relay_, link_keys_} {
    ServeQueries(context.server, zone_);
    ServeCommands(context.server, zone_);
    ShowRole(false);
  }

 private:
  void Configure() {
    if (!election_ && site_.config().HasZone(context_.zone)) Join();
    zone_ ? zone_->Configure() : Follow();
  }

  void Join() {
    v1::ZoneAddress& own = addresses_.advertised;
    own.set_zone(context_.zone);
    if (own.call_manager().empty()) own.set_call_manager(context_.server.address());
    if (own.audio_relay().empty()) own.set_audio_relay(addresses_.audio_relay);
    election_.emplace(context_.loop, outbox_.epoch(), outbox_.checkpoint().epoch(),
                      Election::Hooks{.ask_relay = std::bind_front(&CallManager::AskRelay, this),
                                      .announce = std::bind_front(&CallManager::Announce, this),
                                      .has_rivals = [this] { return !member_.Rivals().empty(); },
                                      .lead = [this](const v1::Lease& lease) { Lead(lease); },
                                      .stand_by = [this](const std::string& why) { StandBy(why); },
                                      .tick = [this] { zone_->Tick(); }});
    drain_.Drain();
  }

  void AskRelay(Election::Done<v1::Leader> done) {
    v1::GetLeaderRequest request;
    request.set_zone(context_.zone);
    relay_.Call<v1::Leader>(request, absl::Milliseconds(500), std::move(done));
  }

  void Announce(Election::Claim claim, uint64_t epoch, Election::Done<v1::Lease> done) {
    v1::AnnounceZoneRequest request;
    *request.mutable_address() = addresses_.advertised;
    request.set_instance(outbox_.id());
    request.set_claim(claim);
    request.set_epoch(static_cast<int64_t>(epoch));
    site_.store().Call<v1::Lease>(request, absl::Milliseconds(700), std::move(done));
  }

  void Lead(const v1::Lease& lease) {
    runtime::LogInfo("leading", {{"epoch", absl::StrCat(lease.epoch())},
                                 {"lease", lease.granted() ? "held" : "out of reach"}});
    standing_down_.Cancel();
    following_.reset();
    zone_.reset();
    std::vector<v1::Checkpoint> strays = {outbox_.checkpoint(), lease.checkpoint()};
    // If the disk fails, the leader says so once it runs.
    outbox_.Copy({}, &lease.checkpoint()).IgnoreError();
    std::erase_if(strays, [&](const auto& each) { return GrewFrom(outbox_.checkpoint(), each); });
    outbox_.Lead(lease.epoch());
    zone_.emplace(member_, *election_).Configure();
    for (const v1::Checkpoint& stray : strays) zone_->core().Adopt(stray.calls());
    ShowRole(true);
  }

  void StandBy(const std::string& why) {
    runtime::LogWarning("standing by", {{"cause", why}});
    ShowRole(false);
    // This may be one of the leader's own callbacks.
    standing_down_ = context_.loop.After(absl::ZeroDuration(), [this] {
      zone_.reset();
      Follow();
    });
  }

  void Follow() {
    const std::string rivals = absl::StrJoin(member_.Rivals(), ",");
    if (!election_ || rivals.empty()) return following_.reset();
    if (!following_ || following_->rivals() != rivals)
      following_.emplace(context_, rivals, addresses_.advertised.call_manager(), outbox_, drain_);
  }

  void ShowRole(bool leading) {
    runtime::Gauge("pentone_zone_leader", "Whether this call-manager leads its zone.",
                   {{"zone", context_.zone}})
        .Set(leading ? 1 : 0);
    const absl::Status standby = absl::UnavailableError(
        "this call-manager is a standby, and does not lead zone " + context_.zone + " now");
    context_.server.SetStandby(leading ? absl::OkStatus() : standby);
    if (!leading) context_.server.EndCalls(standby);
  }

  runtime::Context& context_;
  ZoneAddresses addresses_;
  Outbox outbox_;
  site::Follower site_;
  JournalDrain drain_;
  runtime::Peer relay_;
  LinkKeyFile link_keys_;
  const Member member_;
  std::optional<Election> election_;
  std::optional<Following> following_;
  std::optional<RunningZone> zone_;
  runtime::Timer standing_down_;
};

absl::StatusOr<std::shared_ptr<void>> StartCallManager(runtime::Context& context,
                                                       const ZoneAddresses& addresses,
                                                       const std::string& link_keys) {
  const auto listen = runtime::Address::Parse(context.server.address());
  if (addresses.advertised.call_manager().empty() && listen.ok() && listen->wildcard()) {
    return absl::InvalidArgumentError("--listen " + listen->ToString() +
                                      " is no address for others to reach: give --advertise");
  }
  if (addresses.advertised.call_manager().find(',') != std::string::npos)
    return absl::InvalidArgumentError(
        "--advertise is this call-manager's own address, and no list");
  absl::StatusOr<Outbox> outbox =
      Outbox::Open(context.state_folder + "/outbox.sqlite", context.zone);
  if (!outbox.ok()) return outbox.status();
  return std::make_shared<CallManager>(context, *std::move(outbox), addresses, link_keys);
}

}  // namespace
}  // namespace pentone::manager

int main(int argc, char** argv) {
  namespace runtime = pentone::runtime;
  pentone::manager::ZoneAddresses addresses{runtime::kAudioRelayAddress,
                                            runtime::kSelcallDecoderAddress};
  std::string link_keys;
  return runtime::RunProgram(
      {.name = "call-manager",
       .description = "Makes every decision about the calls of one Pentone zone.",
       .address = runtime::kCallManagerAddress,
       .flags =
           {{"audio-relay", "The addresses of the zone's audio-relays", &addresses.audio_relay},
            {"selcall-decoder", "The addresses of the zone's selcall-decoders",
             &addresses.selcall_decoder},
            {"advertise", "Where others reach this call-manager, if not at --listen",
             addresses.advertised.mutable_call_manager()},
            {"advertise-audio-relay", "Where desks reach the audio-relay, if not at --audio-relay",
             addresses.advertised.mutable_audio_relay()},
            {"link-keys", "A file of keys for links between zones, which may change as it runs",
             &link_keys}},
       .start =
           [&](runtime::Context& context) {
             return pentone::manager::StartCallManager(context, addresses, link_keys);
           }},
      argc, argv);
}
