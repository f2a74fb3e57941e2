#include "server/running_zone.h"

#include "absl/strings/str_split.h"

namespace pentone::manager {

std::vector<std::string> Member::Rivals() const {
  std::vector<std::string> rivals;
  for (const v1::ZoneAddress& address : site.config().addresses()) {
    if (address.zone() == context.zone) rivals = absl::StrSplit(address.call_manager(), ',');
  }
  std::erase(rivals, addresses.advertised.call_manager());
  return rivals;
}

RunningZone::RunningZone(const Member& member, Election& election)
    : member_(member),
      election_(election),
      context_(member.context),
      site_(member.site),
      outbox_(member.outbox),
      site_calls_(site_.config(), context_.zone),
      relay_link_(member.relay, "audio-relay",
                  {.hello = [this](v1::ControlRelayRequest& request) { Stamp(request); },
                   .message =
                       [this](const v1::ControlRelayResponse& response) {
                         for (const auto& report : response.reports()) core_.OnRelayReport(report);
                       },
                   .down = [this](const absl::Status& status) { OnRelayDown(status); },
                   .up =
                       [this] {
                         election_.SetRelayUp(true);
                         SetVitalFault("audio-relay", "");
                       }}),
      heartbeat_(context_.loop, absl::Milliseconds(250),
                 [this] {
                   if (relay_link_.up()) Stamp(relay_link_.Outgoing());
                 }),
      decoder_(context_.loop, member.addresses.selcall_decoder, context_.credentials),
      decoder_link_(decoder_, "selcall-decoder",
                    {.hello =
                         [this](v1::WatchTonesRequest& request) {
                           request.set_zone(id());
                           request.set_cursor(recorder_.tone_cursor());
                         },
                     .message = [this](const v1::WatchTonesResponse& tones) { OnTones(tones); },
                     .down =
                         [this](const absl::Status& status) {
                           SetVitalFault("selcall-decoder", runtime::MessageOf(status));
                         },
                     .up = [this] { decoder_up_at_ = context_.loop.Elapsed(); }}),
      standbys_(context_.loop, context_.zone, outbox_, member.drain,
                {.adopt = [this](const v1::ZoneCalls& strays) { core_.Adopt(strays); },
                 .changed = [this] { recorder_.Resume(); }}),
      recorder_(context_.loop, outbox_,
                {.snapshot = [this] { return core_.Snapshot(); },
                 .send =
                     [this](v1::RelayCommand command) {
                       if (!relay_link_.up()) return;
                       v1::ControlRelayRequest& request = relay_link_.Outgoing();
                       Stamp(request);
                       *request.add_commands() = std::move(command);
                     },
                 .refuse = [this](const v1::RelayReport& report) { core_.OnRelayReport(report); },
                 .stored = std::bind_front(&RunningZone::OnStored, this),
                 .in_doubt = [this] { return InDoubt(); },
                 .awaits_copy =
                     [this](uint64_t sequence) {
                       return !member_.Rivals().empty() && standbys_.AwaitsCopy(sequence);
                     },
                 .program = std::bind_front(&RunningZone::Program, this),
                 .transmit = std::bind_front(&LinkMedium::Send, &medium_)}),
      core_(context_.loop, site_.config(), recorder_, context_.zone, outbox_.epoch(),
            outbox_.checkpoint().calls(), member.addresses.advertised.call_manager()),
      journal_(member.drain.attempted.Subscribe(
          [this] { core_.faults().Set("journal", runtime::MessageOf(member_.drain.status())); })),
      others_(context_, site_, core_.faults(), medium_,
              {.calls = [this](const v1::ZoneCalls& calls) { OnOtherZone(calls); },
               .lost =
                   [this](const std::string& zone) {
                     site_calls_.MarkUnreachable(zone);
                     core_.OnPeerLost(zone);
                     desks_changed.Emit();
                   }}) {
  SetVitalFault("audio-relay", "it has yet to be reached");
  SetVitalFault("selcall-decoder", "it has yet to be reached");
  TakeLinkKeys();
  heartbeat_.Start();
  recorder_.Flush();
}

RunningZone::~RunningZone() {
  recorder_.Flush();
  standbys_gauge_.Set(0);
}

void RunningZone::Program(const v1::ProgramBoxRequest& request) {
  site_.store().Call<v1::ProgramBoxResponse>(
      request, absl::Seconds(10),
      [alive = std::weak_ptr(alive_), id = request.request_id()](const auto& answer) {
        if (const auto core = alive.lock()) (*core)->OnProgrammed(id, answer);
      });
}

void RunningZone::Tick() {
  recorder_.Resume();
  TakeLinkKeys();
  const size_t following = standbys_.Addresses().size();
  standbys_gauge_.Set(static_cast<double>(following));
  faults_gauge_.Set(static_cast<double>(core_.faults().count()));
  core_.faults().Set("standby",
                     following == 0 && !member_.Rivals().empty() ? "none is connected" : "");
}

void RunningZone::TakeLinkKeys() {
  core_.pool().SetKeys(member_.link_keys.keys());
  core_.faults().Set("link keys", runtime::MessageOf(member_.link_keys.status()));
}

// What it does now would stand in the journal beside what a successor does.
bool RunningZone::InDoubt() const {
  // While it hears the decoder, an emergency must ring at its desks whoever leads. When the network
  // has just come back, though, the relay may be about to say that another does.
  const bool hears =
      decoder_link_.up() && context_.loop.Elapsed() - decoder_up_at_ >= absl::Seconds(1);
  const bool cut_off = stored_once_ && election_.unconfirmed() && !hears;
  return !election_.leading() || election_.just_woken() || cut_off;
}

void RunningZone::Configure() {
  core_.Configure();
  others_.Configure();
  desks_changed.Emit();
}

v1::ZoneStatus RunningZone::Status() {
  v1::ZoneStatus status;
  status.set_zone(id());
  status.set_revision(site_.config().revision().number());
  for (std::string& fault : core_.faults().List()) status.add_faults(std::move(fault));
  status.set_outbox_events(outbox_.last() - outbox_.delivered());
  *status.mutable_site() = site_.config().site();
  status.set_leader(member_.addresses.advertised.call_manager());
  for (std::string& address : standbys_.Addresses()) status.add_standbys(std::move(address));
  v1::ZoneAddress& own = *status.add_addresses() = member_.addresses.advertised;
  for (const std::string& rival : member_.Rivals()) own.mutable_call_manager()->append("," + rival);
  for (const v1::ZoneAddress& address : site_.config().addresses()) {
    if (address.zone() != id()) *status.add_addresses() = address;
  }
  return status;
}

void RunningZone::OnStored(const absl::Status& status, const v1::ZoneCalls* calls) {
  SetVitalFault("outbox", runtime::MessageOf(status));
  stored_once_ = true;
  standbys_.OnStored();
  member_.drain.Drain();
  events_stored.Emit();
  if (calls == nullptr) return;
  own_calls_ = *calls;
  site_calls_.Update(*calls);
  runtime::Gauge("pentone_open_calls", "Calls that have not ended.").Set(calls->calls_size());
  runtime::Gauge("pentone_unaccepted_emergencies", "Emergencies that no desk has accepted.")
      .Set(static_cast<double>(std::ranges::count_if(calls->calls(), IsUnacceptedEmergency)));
  runtime::Gauge("pentone_unacknowledged_alarms", "Alarms that nobody has acknowledged.")
      .Set(static_cast<double>(std::ranges::count_if(calls->alarms(), IsUnacknowledged)));
  own_calls_changed.Emit();
  desks_changed.Emit();
}

void RunningZone::OnRelayDown(const absl::Status& status) {
  core_.OnRelayLost();
  SetVitalFault("audio-relay", runtime::MessageOf(status));
  election_.SetRelayUp(false);
  if (absl::IsAborted(status)) election_.Depose(runtime::MessageOf(status));
}

void RunningZone::OnTones(const v1::WatchTonesResponse& tones) {
  SetVitalFault("selcall-decoder",
                tones.listening() ? "" : "it is not connected to the audio-relay");
  recorder_.SetToneCursor(tones.cursor());
  for (const v1::ToneEvent& event : tones.events()) core_.Hear(event);
}

void RunningZone::OnOtherZone(const v1::ZoneCalls& calls) {
  site_calls_.Update(calls);
  core_.OnPeerCalls(calls);
  desks_changed.Emit();
}

void RunningZone::Stamp(v1::ControlRelayRequest& request) const {
  request.set_zone(id());
  request.set_epoch(outbox_.epoch());
}

// Without any of these, the zone cannot take a call.
void RunningZone::SetVitalFault(const std::string& what, const std::string& cause) {
  core_.faults().Set(what, cause);
  const bool changed =
      cause.empty() ? vital_faults_.erase(what) > 0 : vital_faults_.insert(what).second;
  if (!changed) return;
  context_.server.SetHealthy(vital_faults_.empty());
  runtime::Gauge("pentone_zone_healthy", "Whether the zone can take a call.")
      .Set(vital_faults_.empty() ? 1 : 0);
  if (what == "outbox" && !cause.empty())
    runtime::LogError("cannot store calls", {{"cause", cause}});
}

}  // namespace pentone::manager
