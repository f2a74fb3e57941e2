#include "site/validate.h"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "runtime/proto_time.h"
#include "site/config.h"
#include "site/defaults.h"
#include "site/findings.h"
#include "site/messages.h"
#include "site/signalling.h"
#include "site/text.h"
#include "site/yaml_tree.h"

namespace pentone::site {
namespace {

using runtime::Quote;
// From an id to its place in its list.
using Index = std::unordered_map<std::string, int>;

template <class Items>
Index CheckIds(const Items& items, const std::string& list, Findings& findings) {
  Index index;
  for (int i = 0; i < items.size(); ++i) {
    const std::string& id = items[i].id();
    const std::string field = Item(list, i) + ".id";
    if (!std::ranges::all_of(
            id, [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '_'; })) {
      findings.Add(field, Quote(id), " may only have Latin letters, digits, - and _");
    }
    if (const auto [first, added] = index.emplace(id, i); !added) {
      findings.Add(field, Quote(id), " is already the id of ", Item(list, first->second));
    }
  }
  return index;
}

void CheckChannelList(const v1::Site& site,
                      const google::protobuf::RepeatedPtrField<std::string>& ids,
                      const std::string& owner, const Index& channels, Findings& findings,
                      bool with_lines = false) {
  std::set<std::string> seen;
  for (int i = 0; i < ids.size(); ++i) {
    const auto found = channels.find(ids[i]);
    if (found == channels.end()) {
      findings.Add(Item(owner + ".channels", i), "no channel has the id ", Quote(ids[i]));
    } else if (!seen.insert(ids[i]).second) {
      findings.Add(Item(owner + ".channels", i), Quote(ids[i]), " is listed twice");
    } else if (IsLine(site.channels(found->second)) && !with_lines) {
      findings.Add(Item(owner + ".channels", i), Quote(ids[i]), " is no radio channel");
    } else if (const auto& host = site.channels(found->second).receiver_for(); !host.empty()) {
      findings.Add(Item(owner + ".channels", i), Quote(ids[i]),
                   " is only a receiver: list channel ", Quote(host), " instead");
    }
  }
}

void CheckZone(const std::string& zone, const std::string& owner, const Index& zones,
               Findings& findings) {
  if (zone.empty()) {
    if (!zones.empty()) findings.Add(owner + ".zone", "is required in a site with several zones");
  } else if (!zones.contains(zone)) {
    findings.Add(owner + ".zone", "no zone has the id ", Quote(zone));
  }
}

void CheckChannels(const v1::Site& site, const Index& zones, Findings& findings) {
  for (int i = 0; i < site.channels_size(); ++i) {
    const v1::Channel& channel = site.channels(i);
    const std::string path = Item("channels", i);
    CheckZone(channel.zone(), path, zones, findings);
    if (!findings.Has(path + ".tones.tone_length")) {
      const v1::ToneSettings& tones = channel.tones();
      const bool plain = tones.frequencies().empty() && tones.also().empty();
      findings.Check(path + (plain ? ".tones.standard" : ".tones"),
                     DecoderSettingsOf(tones).status());
    }
  }
}

void CheckFixedCall(const v1::Site& site, const v1::FixedCall& call, const std::string& path,
                    const Index& channels, Findings& findings) {
  CheckChannelList(site, call.channels(), path, channels, findings);
  const absl::StatusOr<v1::RelayCommand::Play> play = PlayOf(call);
  if (!findings.Check(path + ".code", play.status())) return;
  for (const std::string& id : call.channels()) {
    if (!channels.contains(id)) continue;
    const v1::Channel& channel = site.channels(channels.at(id));
    if (channel.receive_only())
      findings.Add(path + ".channels", "channel ", id, " has no transmitter");
    const v1::ToneSettings& tones = channel.tones();
    if (!DecoderSettingsOf(tones).ok()) continue;
    const absl::Status sent = RenderPlay(tones, *play).status();
    if (!sent.ok()) findings.Add(path + ".code", "on channel ", id, ": ", sent.message());
  }
}

void CheckProfiles(const v1::Site& site, const v1::Desk& desk, const std::string& owner,
                   const Index& channels, Findings& findings) {
  std::set<std::string> names;
  for (int i = 0; i < desk.profiles_size(); ++i) {
    const v1::Profile& profile = desk.profiles(i);
    const std::string path = Item(owner + ".profiles", i);
    if (!names.insert(profile.name()).second)
      findings.Add(path + ".name", Quote(profile.name()), " is on this desk already");
    CheckChannelList(site, profile.channels(), path, channels, findings, true);
    for (int j = 0; j < profile.channels_size(); ++j) {
      if (!Watches(desk, profile.channels(j)))
        findings.Add(Item(path + ".channels", j), "the desk does not watch ",
                     Quote(profile.channels(j)));
    }
    for (int j = 0; j < profile.directory_size(); ++j) {
      if (!std::ranges::all_of(profile.directory(j), absl::ascii_isdigit))
        findings.Add(Item(path + ".directory", j), Quote(profile.directory(j)),
                     " is not the start of a number");
    }
  }
}

void CheckDesks(const v1::Site& site, const Index& zones, const Index& channels,
                Findings& findings) {
  CheckIds(site.desks(), "desks", findings);
  for (int i = 0; i < site.desks_size(); ++i) {
    const v1::Desk& desk = site.desks(i);
    CheckChannelList(site, desk.channels(), Item("desks", i), channels, findings, true);
    if (!desk.zone().empty()) CheckZone(desk.zone(), Item("desks", i), zones, findings);
    CheckProfiles(site, desk, Item("desks", i), channels, findings);
    std::set<std::string> names;
    for (int j = 0; j < desk.fixed_calls_size(); ++j) {
      const std::string path = Item(Item("desks", i) + ".fixed_calls", j);
      const v1::FixedCall& call = desk.fixed_calls(j);
      if (!names.insert(call.name()).second) {
        findings.Add(path + ".name", Quote(call.name()), " is on this desk already");
      }
      CheckFixedCall(site, call, path, channels, findings);
    }
  }
}

void CheckSubscribers(const v1::Site& site, const Index& channels, Findings& findings) {
  Index numbers;
  Index units;
  for (int i = 0; i < site.subscribers_size(); ++i) {
    const v1::Subscriber& subscriber = site.subscribers(i);
    const std::string path = Item("subscribers", i);
    if (!findings.Has("calls.address_digits")) {
      findings.Check(path + ".number", CheckNumber(subscriber.number(), site.calls()));
    }
    if (const auto [first, added] = numbers.emplace(subscriber.number(), i); !added) {
      findings.Add(path + ".number", Quote(subscriber.number()), " is already the number of ",
                   Item("subscribers", first->second));
    }
    CheckChannelList(site, subscriber.channels(), path, channels, findings);
    const std::string unit = absl::AsciiStrToUpper(subscriber.mdc_unit());
    if (unit.empty()) continue;
    if (unit.size() != 4 || !std::ranges::all_of(unit, absl::ascii_isxdigit)) {
      findings.Add(path + ".mdc_unit", Quote(unit), " is not four hex digits, such as 0495");
    } else if (const auto [first, added] = units.emplace(unit, i); !added) {
      findings.Add(path + ".mdc_unit", Quote(unit), " is already the unit of subscriber ",
                   site.subscribers(first->second).number());
    }
  }
}

void CheckLinks(const v1::LinkSettings& links, Findings& findings) {
  if (findings.Has("links.slot")) return;
  const absl::Duration slot = runtime::FromProto(links.slot());
  for (const auto& [field, time, slots] : {std::tuple("links.silence", &links.silence(), 10),
                                           std::tuple("links.sync_time", &links.sync_time(), 100),
                                           std::tuple("links.max_wait", &links.max_wait(), 10)}) {
    if (runtime::FromProto(*time) < slots * slot)
      findings.Add(field, "must be at least ", slots, " slots, which is ",
                   absl::FormatDuration(slots * slot));
  }
}

void CheckMessages(const v1::Site& site, const Index& messages, Findings& findings) {
  for (int i = 0; i < site.messages_size(); ++i) {
    if (!site.messages(i).text().empty() &&
        site.messages(i).signal() != v1::VoiceMessage::SIGNAL_UNSPECIFIED)
      findings.Add(Item("messages", i) + ".signal", "give this or `text`, and not both");
  }
  for (const auto& [field, message] : MessageUses(site)) {
    if (!messages.contains(message)) findings.Add(field, "`messages` has no ", Quote(message));
  }
}

// A line for each problem, in the order of the file.
std::string Locate(const std::vector<runtime::Problem>& problems, const YamlReading& reading,
                   const std::string& file, const char* label) {
  std::multimap<int, std::string> by_line;
  for (const auto& [field, message] : problems) {
    by_line.emplace(reading.LineOf(field), absl::StrCat(field, field.empty() ? "" : ": ", message));
  }
  return absl::StrJoin(by_line, "\n", [&](std::string* out, const auto& entry) {
    absl::StrAppend(out, file, ":", entry.first, ": ", label, entry.second);
  });
}

}  // namespace

absl::Status CheckNumber(const std::string& number, const v1::CallSettings& calls) {
  if (!std::ranges::all_of(number, absl::ascii_isdigit)) {
    return absl::InvalidArgumentError(Quote(number) + " is not made of digits");
  }
  if (std::ssize(number) != calls.address_digits()) {
    return absl::InvalidArgumentError(absl::StrCat(Quote(number), " has ", number.size(),
                                                   " digits, but address_digits is ",
                                                   calls.address_digits()));
  }
  return absl::OkStatus();
}

std::vector<runtime::Problem> Validate(const v1::Site& written) {
  Findings findings;
  bool too_long = false;
  for (const auto& [field, message] : runtime::CheckLimits(written)) {
    findings.Add(field, message);
    too_long |= absl::StrContains(message, " items, and the limit");
  }
  // Past a list's limit, the work below would not be quick.
  if (too_long) return findings.Take();
  const v1::Site site = WithDefaults(written);
  const Index zones = CheckIds(site.zones(), "zones", findings);
  const Index channels = CheckIds(site.channels(), "channels", findings);
  CheckChannels(site, zones, findings);
  CheckIds(site.points(), "points", findings);
  for (int i = 0; i < site.points_size(); ++i)
    CheckZone(site.points(i).zone(), Item("points", i), zones, findings);
  CheckIds(site.trunks(), "trunks", findings);
  for (int i = 0; i < site.trunks_size(); ++i)
    CheckZone(site.trunks(i).zone(), Item("trunks", i), zones, findings);
  CheckIds(site.phone_patches(), "phone_patches", findings);
  CheckIds(site.boxes(), "boxes", findings);
  CheckIds(site.rules(), "rules", findings);
  CheckIds(site.alarm_plans(), "alarm_plans", findings);
  CheckIds(site.polling(), "polling", findings);
  CheckMessages(written, CheckIds(site.messages(), "messages", findings), findings);
  CheckTelephones(site, findings);
  CheckAlarms(site, findings);
  CheckIds(site.areas(), "areas", findings);
  CheckIds(site.area_groups(), "area_groups", findings);
  CheckIds(site.scenarios(), "scenarios", findings);
  CheckAnnouncements(site, findings);
  CheckChannelTies(site, findings);
  CheckRadios(site, findings);
  CheckDesks(site, zones, channels, findings);
  if (site.has_links()) CheckLinks(site.links(), findings);
  CheckCalls(site, findings);
  CheckSubscribers(site, channels, findings);
  return findings.Take();
}

absl::StatusOr<v1::Site> ParseSite(const std::string& text, const std::string& file,
                                   std::string* warnings) {
  v1::Site site;
  const std::string directory = "subscribers[";
  YamlReading reading = ReadYamlExceptLines(text, site, directory);
  std::vector<runtime::Problem> problems = reading.problems;
  if (reading.complete) {
    // A field that could not be read is not also missing.
    std::set<std::string> unread;
    for (const runtime::Problem& problem : problems) unread.insert(problem.field);
    for (runtime::Problem& problem : Validate(site)) {
      if (!unread.contains(problem.field)) problems.push_back(std::move(problem));
    }
  }
  if (std::ranges::any_of(problems, [&](auto& each) { return each.field.starts_with(directory); }))
    reading = ReadYaml(text, site = {});
  if (!problems.empty()) return absl::InvalidArgumentError(Locate(problems, reading, file, ""));
  if (warnings != nullptr) *warnings = Locate(Warnings(site), reading, file, "warning: ");
  return site;
}

absl::StatusOr<v1::Site> LoadSite(const std::string& path, const std::string& encoding,
                                  std::string* warnings) {
  const absl::StatusOr<std::string> text = ReadTextFile(path, encoding);
  if (!text.ok()) return text.status();
  return ParseSite(*text, path, warnings);
}

}  // namespace pentone::site
