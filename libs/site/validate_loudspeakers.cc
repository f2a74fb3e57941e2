// Checks how gateways reach the loudspeaker lines.

#include <algorithm>

#include "site/validate_radios.h"

namespace pentone::site {
namespace {

void CheckLinePcm(const v1::PcmAudio& pcm, const std::string& path, Hardware& hardware,
                  Findings& findings) {
  CheckAudioChannel(pcm, path, findings);
  const bool udp = !pcm.listen().empty() || !pcm.peer().empty() || pcm.any_source_port();
  if (udp == (!pcm.receive_pipe().empty() || !pcm.transmit_pipe().empty()))
    return findings.Add(path, "needs either `listen` and `peer`, or `transmit_pipe`");
  if (udp) {
    if (pcm.listen().empty()) findings.Add(path + ".listen", "is required");
    if (pcm.peer().empty()) findings.Add(path + ".peer", "is required");
    return CheckUdp(pcm.listen(), pcm.peer(), path, hardware, findings);
  }
  if (pcm.transmit_pipe().empty()) findings.Add(path + ".transmit_pipe", "is required");
  hardware.Claim(pcm.transmit_pipe(), path + ".transmit_pipe");
  if (!pcm.receive_pipe().empty()) hardware.Claim(pcm.receive_pipe(), path + ".receive_pipe");
}

void CheckProbe(const v1::LoudspeakerSettings& line, const std::string& path, Findings& findings) {
  if (line.has_alsa() && line.alsa().capture().empty())
    findings.Add(path + ".alsa.capture", "is required for the return of the `probe`");
  if (!line.pcm().transmit_pipe().empty() && line.pcm().receive_pipe().empty())
    findings.Add(path + ".pcm.receive_pipe", "is required for the return of the `probe`");
  if (!line.has_alsa() && !line.has_pcm()) return;
  const int rate = line.has_alsa() ? line.alsa().rate() : line.pcm().rate();
  const std::string field = path + (line.has_alsa() ? ".alsa.rate" : ".pcm.rate");
  if (rate <= 2 * line.probe().hz()) {
    findings.Add(field, "must be more than twice the ", line.probe().hz(), " Hz of the `probe`");
  } else if (rate < 44'100) {
    findings.Add(field, "must be 44100 or more for a `probe`");
  }
  if (line.pcm().format() == v1::PcmAudio::U8)
    findings.Add(path + ".pcm.format", "8 bits are too coarse for a `probe`");
}

// That it is an output of the zone is checked with the line's other points.
void CheckSelectPoint(const v1::Site& site, const v1::LoudspeakerSettings& line,
                      const std::string& field, Findings& findings) {
  const auto point = std::ranges::find(site.points(), line.select_point(), &v1::Point::id);
  if (point == site.points().end()) return;
  const auto signals = [&](const v1::Channel& other) {
    return other.loudspeaker().fire_point() == point->id() ||
           other.loudspeaker().sign_point() == point->id();
  };
  if (point->wire_case() == v1::Point::WIRE_NOT_SET) {
    findings.Add(field, "point ", point->id(), " needs a wire: `modbus` or `gpio`");
  } else if (point->gateway() != line.gateway()) {
    findings.Add(field, "point ", point->id(), " is on gateway ", point->gateway(),
                 ", and the line on ", line.gateway());
  } else if (std::ranges::any_of(site.channels(), signals) ||
             std::ranges::count(site.announcements().healthy_points(), point->id()) > 0) {
    findings.Add(field, "point ", point->id(), " is also a fire, sign or healthy point");
  }
}

}  // namespace

void CheckLoudspeaker(const v1::Site& site, const v1::Channel& channel, const std::string& path,
                      Hardware& hardware, Findings& findings) {
  const v1::LoudspeakerSettings& line = channel.loudspeaker();
  if (line.has_pcm()) CheckLinePcm(line.pcm(), path + ".pcm", hardware, findings);
  if (line.has_alsa()) {
    CheckAudioChannel(line.alsa(), path + ".alsa", findings);
    // Lines that share an amplifier are probed in turn, and so can share its return.
    ClaimCard(line.alsa(), path + ".alsa", false, !line.amplifier().empty(), hardware);
  }
  if (line.has_probe()) CheckProbe(line, path, findings);
  if (!line.select_point().empty()) CheckSelectPoint(site, line, path + ".select_point", findings);
}

}  // namespace pentone::site
