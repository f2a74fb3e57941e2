// Checks how gateways reach the radios.

#include "site/validate_radios.h"

#include "runtime/proto_time.h"
#include "site/config.h"
#include "site/pattern.h"
#include "site/validate.h"

namespace pentone::site {
namespace {

void NeedForTransmitting(const std::string& field, const std::string& what, Findings& findings) {
  findings.Add(field, what, " to transmit; or set the channel's `receive_only`");
}

void CheckPcm(const v1::PcmAudio& pcm, bool transmits, const std::string& path, Hardware& hardware,
              Findings& findings) {
  CheckAudioChannel(pcm, path, findings);
  const bool udp = !pcm.listen().empty() || !pcm.peer().empty() || pcm.any_source_port();
  if (udp == (!pcm.receive_pipe().empty() || !pcm.transmit_pipe().empty()))
    return findings.Add(path, "needs either `listen` and `peer`, or `receive_pipe`");
  if (udp) {
    if (pcm.listen().empty()) findings.Add(path + ".listen", "is required");
    if (pcm.peer().empty()) findings.Add(path + ".peer", "is required");
    const bool host_only = runtime::Address::Parse(pcm.peer() + ":1").ok();
    if (host_only && transmits) NeedForTransmitting(path + ".peer", "needs a port", findings);
    return CheckUdp(pcm.listen(), pcm.peer() + (host_only ? ":1" : ""), path, hardware, findings);
  }
  if (pcm.receive_pipe().empty()) findings.Add(path + ".receive_pipe", "is required");
  hardware.Claim(pcm.receive_pipe(), path + ".receive_pipe");
  if (!pcm.transmit_pipe().empty()) {
    hardware.Claim(pcm.transmit_pipe(), path + ".transmit_pipe");
  } else if (transmits) {
    NeedForTransmitting(path + ".transmit_pipe", "is required", findings);
  }
}

void CheckSimulated(const v1::SimulatedAudio& air, const v1::CallSettings& calls,
                    const std::string& path, Findings& findings) {
  std::set<std::string> numbers;
  for (int i = 0; i < air.radios_size(); ++i) {
    const std::string field = Item(path + ".radios", i) + ".number";
    findings.Check(field, CheckNumber(air.radios(i).number(), calls));
    if (!numbers.insert(air.radios(i).number()).second) findings.Add(field, "is listed twice");
    if (const std::string& echoes = air.radios(i).echoes(); !echoes.empty())
      findings.Check(Item(path + ".radios", i) + ".echoes", Pattern::Parse(echoes).status());
  }
  for (int i = 0; i < air.script_size(); ++i) {
    const v1::SimulatedCall& call = air.script(i);
    const std::string item = Item(path + ".script", i);
    if (!numbers.contains(call.radio())) {
      findings.Add(item + ".radio", runtime::Quote(call.radio()), " is not one of `radios`");
    }
    if (air.has_repeat() && runtime::FromProto(call.at()) >= runtime::FromProto(air.repeat())) {
      findings.Add(item + ".at", "must be less than `repeat`");
    }
    if (!call.code().empty()) {
      findings.Check(item + ".code", Pattern::Parse(call.code()).status());
      continue;
    }
    const std::string& pattern = call.kind() == v1::SimulatedCall::EMERGENCY ? calls.emergency()
                                 : call.kind() == v1::SimulatedCall::GROUP   ? calls.group()
                                                                             : calls.individual();
    if (pattern.empty()) findings.Add(item + ".kind", "`calls` has no pattern for this kind");
  }
}

void CheckRadioAudio(const v1::Channel& channel, const v1::CallSettings& calls,
                     const std::string& path, Hardware& hardware, Findings& findings) {
  const v1::RadioSettings& radio = channel.radio();
  switch (radio.audio_case()) {
    case v1::RadioSettings::kUsrp:
      return CheckUdp(radio.usrp().listen(), radio.usrp().peer(), path + ".usrp", hardware,
                      findings);
    case v1::RadioSettings::kAlsa:
      if (radio.alsa().playback().empty() && CanTransmit(channel))
        NeedForTransmitting(path + ".alsa.playback", "is required", findings);
      ClaimCard(radio.alsa(), path + ".alsa", true, true, hardware);
      return CheckAudioChannel(radio.alsa(), path + ".alsa", findings);
    case v1::RadioSettings::kPcm:
      return CheckPcm(radio.pcm(), CanTransmit(channel), path + ".pcm", hardware, findings);
    case v1::RadioSettings::kSimulated:
      return CheckSimulated(radio.simulated(), calls, path + ".simulated", findings);
    case v1::RadioSettings::kFile:
      return;
    case v1::RadioSettings::AUDIO_NOT_SET:
      return findings.Add(path, "needs one of usrp, alsa, pcm, file and simulated");
  }
}

}  // namespace

void CheckUdp(const std::string& listen_text, const std::string& peer_text, const std::string& path,
              Hardware& hardware, Findings& findings) {
  const auto listen = CheckSocketAddress(listen_text, path + ".listen", findings);
  const auto peer = CheckSocketAddress(peer_text, path + ".peer", findings);
  if (listen) hardware.Claim(listen->ToString(), path + ".listen");
  if (!listen || !peer) return;
  if (listen->family() != peer->family()) {
    findings.Add(path + ".peer", "must be IPv4 or IPv6, as `listen` is");
  } else if (listen->ToString() == peer->ToString()) {
    findings.Add(path + ".peer", "is the same as `listen`");
  } else if (peer->wildcard()) {
    findings.Add(path + ".peer", "must be the address of one host");
  }
}

void CheckRadios(const v1::Site& site, Findings& findings) {
  Hardware hardware(findings);
  for (int i = 0; i < site.channels_size(); ++i) {
    const v1::Channel& channel = site.channels(i);
    if (channel.has_loudspeaker()) {
      hardware.At(channel.zone(), channel.loudspeaker().gateway());
      CheckLoudspeaker(site, channel, Item("channels", i) + ".loudspeaker", hardware, findings);
    }
    if (!channel.has_radio()) continue;
    const std::string path = Item("channels", i) + ".radio";
    hardware.At(channel.zone(), channel.radio().gateway());
    CheckRadioAudio(channel, site.calls(), path, hardware, findings);
    CheckRadioWires(channel.radio(), path, hardware, findings);
  }
  for (int i = 0; i < site.points_size(); ++i) {
    hardware.At(site.points(i).zone(), site.points(i).gateway());
    CheckPointWire(site.points(i), Item("points", i), hardware, findings);
  }
}

}  // namespace pentone::site
