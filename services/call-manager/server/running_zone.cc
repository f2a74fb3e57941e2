#include "server/running_zone.h"

#include "absl/strings/str_format.h"

namespace pentone::manager {

RunningZone::RunningZone(runtime::Context& context, site::Follower& site, Outbox& outbox,
                         const ZoneAddresses& addresses)
    : context_(context),
      site_(site),
      outbox_(outbox),
      site_calls_(site.config()),
      relay_(context.loop, addresses.audio_relay, context.credentials),
      relay_link_(relay_, "audio-relay",
                  {.hello = [this](v1::ControlRelayRequest& request) { Stamp(request); },
                   .message =
                       [this](const v1::ControlRelayResponse& response) {
                         for (const auto& report : response.reports()) core_.OnRelayReport(report);
                       },
                   .down = [this](const absl::Status& status) { OnRelayDown(status); },
                   .up = [this] { SetVitalFault("audio-relay", ""); }}),
      heartbeat_(context.loop, absl::Milliseconds(500),
                 [this] {
                   if (relay_link_.up()) Stamp(relay_link_.Outgoing());
                 }),
      decoder_(context.loop, addresses.selcall_decoder, context.credentials),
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
                         }}),
      recorder_(context.loop, outbox,
                {.snapshot = [this] { return core_.Snapshot(); },
                 .send =
                     [this](v1::RelayCommand command) {
                       if (!relay_link_.up()) return;
                       v1::ControlRelayRequest& request = relay_link_.Outgoing();
                       Stamp(request);
                       *request.add_commands() = std::move(command);
                     },
                 .refuse = [this](const v1::RelayReport& report) { core_.OnRelayReport(report); },
                 .stored = std::bind_front(&RunningZone::OnStored, this)}),
      core_(context.loop, site.config(), recorder_, context.zone,
            absl::StrFormat("%x", outbox.epoch()), outbox.saved_calls()),
      drain_(site.store(), outbox, core_.faults()),
      others_(context, site, addresses.advertised, core_.faults(),
              {.calls = [this](const v1::ZoneCalls& calls) { OnOtherZone(calls); },
               .lost =
                   [this](const std::string& zone) {
                     site_calls_.MarkUnreachable(zone);
                     core_.OnPeerLost(zone);
                     desks_changed.Emit();
                   }}) {
  SetVitalFault("audio-relay", "it has yet to be reached");
  SetVitalFault("selcall-decoder", "it has yet to be reached");
  heartbeat_.Start();
  recorder_.Flush();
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
  *status.add_addresses() = others_.own();
  for (const v1::ZoneAddress& address : site_.config().addresses()) {
    if (address.zone() != id()) *status.add_addresses() = address;
  }
  return status;
}

void RunningZone::OnStored(const absl::Status& status, const v1::ZoneCalls* calls) {
  SetVitalFault("outbox", runtime::MessageOf(status));
  drain_.Drain();
  events_stored.Emit();
  if (calls == nullptr) return;
  own_calls_ = *calls;
  site_calls_.Update(*calls);
  runtime::Gauge("pentone_open_calls", "Calls that have not ended.").Set(calls->calls_size());
  own_calls_changed.Emit();
  desks_changed.Emit();
}

void RunningZone::OnRelayDown(const absl::Status& status) {
  core_.OnRelayLost();
  SetVitalFault("audio-relay", runtime::MessageOf(status));
  // Two leaders would each raise every call.
  if (absl::IsAborted(status)) context_.fail(status);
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
