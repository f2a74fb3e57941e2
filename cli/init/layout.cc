#include "init/layout.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"

namespace pentone::cli {
namespace {

constexpr int kFirstZonePort = 7410;
constexpr int kPortsPerZone = 10;
constexpr size_t kMaxZones = 200;
// It becomes part of a service's name, which is a host name of up to 63 characters.
constexpr size_t kMaxZoneId = 48;

absl::Status CheckHostName(const std::string& host) {
  const auto fits = [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '.'; };
  if (host.empty() || host.size() > 100 || !std::ranges::all_of(host, fits) ||
      !absl::ascii_isalnum(host[0]))
    return absl::InvalidArgumentError(runtime::Quote(host) +
                                      " is not a host name or an IPv4 address, without a port");
  if (absl::EqualsIgnoreCase(host, "localhost") || host.starts_with("127.") || host == "0.0.0.0")
    return absl::InvalidArgumentError(
        host +
        " means another machine to each container: give the host's name or address on the network");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Layout> Layout::Parse(const std::string& text, const std::string& file) {
  Layout layout;
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    const std::vector<std::string> words =
        absl::StrSplit(line.substr(0, line.find('#')), absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty()) continue;
    int port = 0;
    absl::Status status =
        absl::InvalidArgumentError("expected `centre HOST` or `zone ID[@HOST[,HOST]] PORT`");
    if (words.size() == 2 && words[0] == "centre") status = layout.SetCentre(words[1]);
    if (words.size() == 3 && words[0] == "zone" && absl::SimpleAtoi(words[2], &port) && port > 0 &&
        port < 50'000)
      status = layout.Place(words[1]);
    if (!status.ok()) return runtime::Within(absl::StrCat(file, ":", number), status);
    if (port != 0) layout.zones.back().port = port;
  }
  return layout;
}

std::string Layout::ToText() const {
  std::string text =
      "# Which host runs what, and each zone's first port. Run `pentone init` after a change.\n";
  if (!centre.empty()) absl::StrAppend(&text, "centre ", centre, "\n");
  for (const Zone& zone : zones)
    absl::StrAppend(&text, "zone ", zone.id, zone.hosts.empty() ? "" : "@",
                    absl::StrJoin(zone.hosts, ","), " ", zone.port, "\n");
  return text;
}

absl::Status Layout::SetCentre(const std::string& host) {
  PENTONE_RETURN_IF_ERROR(CheckHostName(host));
  centre = absl::AsciiStrToLower(host);
  return absl::OkStatus();
}

absl::Status Layout::Place(const std::string& placement) {
  const std::pair<std::string, std::string> parts =
      absl::StrSplit(placement, absl::MaxSplits('@', 1));
  const std::string& id = parts.first;
  const auto fits = [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '_'; };
  if (id.empty() || id.size() > kMaxZoneId || !std::ranges::all_of(id, fits) ||
      !absl::ascii_isalnum(id[0])) {
    return absl::InvalidArgumentError(
        absl::StrCat("zone ", runtime::Quote(id), ": to be deployed, an id has up to ", kMaxZoneId,
                     " Latin letters, digits, - and _, and starts with a letter or digit"));
  }
  std::vector<std::string> hosts;
  if (absl::StrContains(placement, '@'))
    hosts = absl::StrSplit(absl::AsciiStrToLower(parts.second), ',');
  for (const std::string& host : hosts) PENTONE_RETURN_IF_ERROR(CheckHostName(host));
  if (hosts.size() > 2 || (hosts.size() == 2 && hosts[0] == hosts[1]))
    return absl::InvalidArgumentError("zone " + id + ": give one host, or two different ones");
  if (!hosts.empty() && centre.empty())
    return absl::InvalidArgumentError(
        "zone " + id + " must reach the centre: give its name or address with --host");

  int port = kFirstZonePort;
  for (Zone& zone : zones) {
    if (zone.id == id && !hosts.empty()) zone.hosts = hosts;
    if (zone.id == id) return absl::OkStatus();
    if (absl::EqualsIgnoreCase(zone.id, id))
      return absl::InvalidArgumentError("zones " + zone.id + " and " + id +
                                        " would have the same host names");
    port = std::max(port, zone.port + kPortsPerZone);
  }
  if (zones.size() >= kMaxZones) return absl::InvalidArgumentError("a site may have 200 zones");
  zones.push_back({id, port, hosts});
  return absl::OkStatus();
}

std::vector<std::string> Layout::Hosts() const {
  std::vector<std::string> all = {centre};
  for (const Zone& zone : zones) {
    for (const std::string& host : zone.hosts) {
      if (std::ranges::count(all, host) == 0) all.push_back(host);
    }
  }
  return all;
}

}  // namespace pentone::cli
