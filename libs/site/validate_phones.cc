// Checks trunks, lines, telephone patches and speed dials, where a mistake could dial a wrong
// number.

#include <arpa/inet.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "runtime/proto_time.h"
#include "site/config.h"
#include "site/references.h"
#include "site/telephone.h"
#include "site/validate_wires.h"

namespace pentone::site {
namespace {

using runtime::Quote;

bool IsMadeOf(absl::string_view text, absl::string_view symbols) {
  return text.find_first_not_of(symbols) == absl::string_view::npos;
}

// The number of its bits, or 0.
int BitsOfIpAddress(const std::string& text) {
  in6_addr bytes{};
  if (inet_pton(AF_INET, text.c_str(), &bytes) == 1) return 32;
  return inet_pton(AF_INET6, text.c_str(), &bytes) == 1 ? 128 : 0;
}

bool IsNetwork(const std::string& text) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(text, absl::MaxSplits('/', 1));
  const int bits = BitsOfIpAddress(parts.first);
  int prefix = 0;
  return bits > 0 && (!absl::StrContains(text, '/') ||
                      (absl::SimpleAtoi(parts.second, &prefix) && prefix >= 0 && prefix <= bits));
}

// Such texts go into SIP headers.
void CheckSipText(const std::string& field, const std::string& text, const char* others,
                  Findings& findings) {
  const auto fits = [&](char c) { return absl::ascii_isalnum(c) || absl::StrContains(others, c); };
  if (!std::ranges::all_of(text, fits))
    findings.Add(field, Quote(text), " may only have Latin letters, digits and ", others);
}

void CheckTrunk(const v1::Trunk& trunk, const std::string& path, Findings& findings) {
  CheckSocketAddress(trunk.listen(), path + ".listen", findings);
  if (!trunk.public_address().empty() && BitsOfIpAddress(trunk.public_address()) == 0)
    findings.Add(path + ".public_address", Quote(trunk.public_address()), " is no IP address");
  CheckSipText(path + ".server", trunk.server(), ".-_:[]", findings);
  CheckSipText(path + ".domain", trunk.domain(), ".-_:[]", findings);
  CheckSipText(path + ".user", trunk.user(), ".-_+*~", findings);
  if (trunk.server().empty() && (trunk.registers() || trunk.peers().empty()))
    findings.Add(path + ".server", "is required",
                 trunk.registers() ? " to register" : ", or else `peers`");
  for (int i = 0; i < trunk.peers_size(); ++i) {
    if (!IsNetwork(trunk.peers(i)))
      findings.Add(Item(path + ".peers", i), Quote(trunk.peers(i)),
                   " is no IP address, or network such as 10.1.0.0/24");
  }
  if (trunk.last_rtp_port() <= trunk.first_rtp_port())
    findings.Add(path + ".last_rtp_port", "must be above `first_rtp_port`");
  for (const auto& [name, keys] : {std::pair(".line_number", trunk.line_number()),
                                   {".outside_digit", trunk.outside_digit()}}) {
    if (!IsMadeOf(keys, "0123456789*#"))
      findings.Add(path + name, Quote(keys), " may only have digits, * and #");
  }
  for (int i = 0; i < trunk.cadences_size(); ++i) {
    if (trunk.cadences(i).tone() == v1::PROGRESS_TONE_DIAL)
      findings.Add(Item(path + ".cadences", i) + ".tone",
                   "dial tone is steady, and has no cadence");
  }
}

void CheckLine(const v1::Site& site, const v1::Channel& channel, const std::string& path,
               Findings& findings) {
  const v1::Trunk* trunk = FindById(site.trunks(), channel.line().trunk());
  if (trunk == nullptr) {
    findings.Add(path + ".line.trunk", "no trunk has the id ", Quote(channel.line().trunk()));
  } else if (trunk->zone() != channel.zone()) {
    findings.Add(path + ".line.trunk", "trunk ", trunk->id(), " is in another zone");
  }
  if (channel.has_radio() || channel.has_repeater() || !CanTransmit(channel) || channel.simplex() ||
      channel.open_working() || !channel.busy_point().empty() || !channel.tones().also().empty())
    findings.Add(path + ".line", "a telephone line takes none of a radio channel's settings");
}

class PhonePatchCheck {
 public:
  PhonePatchCheck(const v1::PhonePatch& patch, std::string path, References& references,
                  Findings& findings)
      : patch_(patch), path_(std::move(path)), references_(references), findings_(findings) {}

  // `owners` has the telephone patch of each line so far.
  void Run(std::map<std::string, std::string>& owners) {
    std::string zone;
    for (int i = 0; i < patch_.lines_size(); ++i) {
      const std::string field = Item(path_ + ".lines", i);
      const v1::Channel* line = references_.Line(field, patch_.lines(i));
      references_.SameZone(field, line, zone);
      if (line != nullptr && zone.empty()) zone = line->zone();
      if (const auto [first, added] = owners.emplace(patch_.lines(i), patch_.id()); !added)
        findings_.Add(field, "line ", first->first, " is in telephone patch ", first->second,
                      " already");
    }
    for (int i = 0; i < patch_.channels_size(); ++i)
      CheckChannel(Item(path_ + ".channels", i), patch_.channels(i), zone);
    if (patch_.priority() == v1::PRIORITY_EMERGENCY)
      findings_.Add(path_ + ".priority",
                    "may be urgent at most, so that an emergency can interrupt it");
    references_.Point(path_ + ".night_point", patch_.night_point(), zone, false);
    references_.Point(path_ + ".transmitting_point", patch_.transmitting_point(), zone, true);
    references_.Point(path_ + ".in_call_point", patch_.in_call_point(), zone, true);
    CheckKeys(path_ + ".dialling", patch_.dialling());
    CheckAnswering(path_ + ".day", patch_.day());
    if (!Same(patch_.night(), patch_.day())) CheckAnswering(path_ + ".night", patch_.night());
    for (int i = 0; i < patch_.rules_size(); ++i)
      CheckRule(Item(path_ + ".rules", i), patch_.rules(i));
    for (int i = 0; i < patch_.dialling().allowed_size(); ++i) {
      const std::string& mask = patch_.dialling().allowed(i);
      if (mask.empty() || !IsMadeOf(absl::StripSuffix(mask, "..."), "0123456789?"))
        findings_.Add(Item(path_ + ".dialling.allowed", i), Quote(mask),
                      " may have digits, ? for any, and ... at its end");
    }
  }

 private:
  void CheckChannel(const std::string& field, const std::string& id, const std::string& zone) {
    const v1::Channel* channel = references_.Radio(field, id);
    if (channel == nullptr) return;
    references_.SameZone(field, channel, zone);
    references_.Transmits(field, channel);
    if (std::ranges::count(channels_, channel) > 0)
      findings_.Add(field, Quote(id), " is listed twice");
    if (channel->simplex() && patch_.switching() == v1::SWITCHING_DUPLEX)
      findings_.Add(path_ + ".switching", "channel ", id, " is simplex");
    channels_.push_back(channel);
  }

  template <class Settings>
  void CheckKeys(const std::string& path, const Settings& settings) {
    for (const auto& [name, key] :
         {std::pair(".clear_key", settings.clear_key()), {".end_key", settings.end_key()}}) {
      if (!IsMadeOf(key, "0123456789ABCD*#")) findings_.Add(path + name, Quote(key), " is no key");
    }
    if (settings.clear_key() == settings.end_key())
      findings_.Add(path + ".end_key", "is the same as `clear_key`");
  }

  void CheckAnswering(const std::string& path, const v1::Answering& settings) {
    CheckKeys(path, settings);
    const v1::Answering::Mode mode = settings.mode();
    const bool dials = mode == v1::Answering::OVERDIAL || mode == v1::Answering::HUNT;
    if (!dials && mode != v1::Answering::FIXED_CODE) {
      if (!settings.code().empty()) findings_.Add(path + ".code", "needs a `mode` that sends it");
      return;
    }
    if (settings.code().empty()) return findings_.Add(path + ".code", "is required in this mode");
    std::optional<Pattern> code = references_.Heard(path + ".code", settings.code(), nullptr);
    if (!code) return;
    for (const v1::Channel* channel : channels_)
      references_.Sent(path + ".code", settings.code(), channel, std::nullopt);
    const int digits = code->address_digits();
    if (dials != (digits > 0))
      return findings_.Add(path + ".code", dials ? "needs a K for each digit of the radio's number"
                                                 : "a fixed code has no K");
    if (!settings.default_radio().empty())
      CheckRadio(path + ".default_radio", settings.default_radio(), digits, "");
    for (int i = 0; i < settings.radios_size(); ++i)
      CheckRadio(Item(path + ".radios", i), settings.radios(i), digits, "");
    for (int i = 0; i < settings.groups_size(); ++i)
      CheckRadio(Item(path + ".groups", i), settings.groups(i), digits, "?");
    for (const auto& [name, text] : {std::pair(".acknowledgement", settings.acknowledgement()),
                                     {".pick_up_code", settings.pick_up_code()}}) {
      const std::optional<Pattern> heard = references_.Heard(path + name, text, nullptr);
      if (dials) references_.AddressDigits(path + name, heard, digits);
    }
    CheckPickUp(path, settings);
  }

  void CheckPickUp(const std::string& path, const v1::Answering& settings) {
    const bool by_other = settings.pick_up() != v1::Answering::PICK_UP_UNSPECIFIED;
    if (by_other && !settings.pick_up_code().empty())
      findings_.Add(path + ".pick_up", "give this or `pick_up_code`, and not both");
    if (settings.mode() == v1::Answering::HUNT && settings.radios().empty())
      findings_.Add(path + ".radios", "is required for a hunt");
    if (!settings.radios().empty() && !by_other && settings.pick_up_code().empty())
      findings_.Add(path + ".pick_up_code", "a hunt needs this, or `pick_up`");
  }

  void CheckRadio(const std::string& field, const std::string& number, int digits,
                  const std::string& others) {
    if (std::ssize(number) != digits || !IsMadeOf(number, "0123456789ABCD" + others))
      findings_.Add(field, Quote(number), " must have a digit for each of the ", digits,
                    " K places of the code");
  }

  void CheckRule(const std::string& path, const v1::PhoneRule& rule) {
    const absl::StatusOr<Pattern> pattern = PatternOf(rule);
    if (!findings_.Check(path + ".code", pattern.status())) return;
    const v1::PhoneRule::Action action = rule.action();
    for (const v1::Channel* channel : channels_) {
      references_.Decodes(path + ".code", channel, rule.dtmf());
      if (action == v1::PhoneRule::BEGIN) references_.Decodes(path + ".action", channel, true);
    }
    const bool speed = action == v1::PhoneRule::SPEED_DIAL;
    const bool direct = action == v1::PhoneRule::DIRECT_DIAL;
    const bool has_place =
        direct || action == v1::PhoneRule::NIGHT_BY_VALUE || action == v1::PhoneRule::PASS_ON;
    if (has_place && rule.place() == 0)
      findings_.Add(path + ".place", "is required for this action");
    for (const auto& [name, place, weight] : {std::tuple(".place", rule.place(), 0),
                                              {".hundreds_place", rule.hundreds_place(), 100},
                                              {".tens_place", rule.tens_place(), 10},
                                              {".units_place", rule.units_place(), 1}}) {
      if (place == 0) continue;
      if (weight == 0 ? !has_place : !speed)
        findings_.Add(path + name, "has no meaning for this action");
      if (std::cmp_greater(place, pattern->last_burst()))
        findings_.Add(path + name, "the code has only ", pattern->last_burst(),
                      " places: give its `length`");
      if (weight != 0 && rule.entry() / weight % 10 != 0)
        findings_.Add(path + ".entry", "must have 0 where a place gives the digit");
    }
    if (!IsMadeOf(rule.night_value() + rule.day_value() + rule.toggle_value(), "0123456789ABCDEF"))
      findings_.Add(path, "its night, day and toggle values may each be a digit, or A to F");
    if (rule.first() > rule.last()) findings_.Add(path + ".last", "is below `first`");
    if (!IsMadeOf(rule.prefix(), "0123456789"))
      findings_.Add(path + ".prefix", "may only have digits");
    if (!direct && !rule.prefix().empty())
      findings_.Add(path + ".prefix", "has no meaning for this action");
    if (!speed && rule.entry() != 0)
      findings_.Add(path + ".entry", "has no meaning for this action");
    if (action == v1::PhoneRule::SWAP_HUNT && patch_.day().radios().empty() &&
        patch_.night().radios().empty())
      findings_.Add(path + ".action", "there are no `radios` to hunt");
  }

  const v1::PhonePatch& patch_;
  const std::string path_;
  References& references_;
  Findings& findings_;
  std::vector<const v1::Channel*> channels_;
};

}  // namespace

void CheckTelephones(const v1::Site& site, Findings& findings) {
  std::map<std::tuple<std::string, std::string, std::string>, std::string> sockets;
  for (int i = 0; i < site.trunks_size(); ++i) {
    const v1::Trunk& trunk = site.trunks(i);
    CheckTrunk(trunk, Item("trunks", i), findings);
    const auto [first, added] =
        sockets.emplace(std::tuple(trunk.zone(), trunk.gateway(), trunk.listen()), trunk.id());
    if (!added)
      findings.Add(Item("trunks", i) + ".listen", "trunk ", first->second,
                   " listens there already");
  }
  for (int i = 0; i < site.channels_size(); ++i) {
    if (site.channels(i).has_line())
      CheckLine(site, site.channels(i), Item("channels", i), findings);
  }
  References references(site, findings);
  std::map<std::string, std::string> owners;
  for (int i = 0; i < site.phone_patches_size(); ++i)
    PhonePatchCheck(site.phone_patches(i), Item("phone_patches", i), references, findings)
        .Run(owners);
  std::map<std::string, std::string> boxes;
  for (int i = 0; i < site.boxes_size(); ++i) {
    const std::string& patch = site.boxes(i).phone_patch();
    const std::string field = Item("boxes", i) + ".phone_patch";
    if (FindById(site.phone_patches(), patch) == nullptr)
      findings.Add(field, "no telephone patch has the id ", Quote(patch));
    if (const auto [first, added] = boxes.emplace(patch, site.boxes(i).id()); !added)
      findings.Add(field, "box ", first->second, " has it already");
  }
  std::map<int, int> entries;
  for (int i = 0; i < site.speed_dials_size(); ++i) {
    const v1::SpeedDial& stored = site.speed_dials(i);
    findings.Check(Item("speed_dials", i) + ".number", ParseNumber(stored.number()).status());
    if (const auto [first, added] = entries.emplace(stored.entry(), i); !added)
      findings.Add(Item("speed_dials", i) + ".entry", stored.entry(), " is already the entry of ",
                   Item("speed_dials", first->second));
  }
}

static void WarnOfNumber(const std::string& field, const std::string& text, Findings& findings) {
  constexpr size_t kMostDigits = 18;
  const std::string number = *ParseNumber(text);
  if (number[0] == '+' && absl::StrContains(text, "(0)"))
    findings.Add(field, Quote(text), " dials the 0 in brackets too");
  if (std::min(number.find('P'), number.size()) > kMostDigits)
    findings.Add(field, Quote(text), " is dialled as one number");
}

void WarnOfTelephones(const v1::Site& site, Findings& findings) {
  for (int i = 0; i < site.speed_dials_size(); ++i)
    WarnOfNumber(Item("speed_dials", i) + ".number", site.speed_dials(i).number(), findings);
  for (int i = 0; i < site.alarm_plans_size(); ++i) {
    for (int j = 0; j < site.alarm_plans(i).numbers_size(); ++j)
      WarnOfNumber(Item(Item("alarm_plans", i) + ".numbers", j), site.alarm_plans(i).numbers(j),
                   findings);
  }
  for (int i = 0; i < site.phone_patches_size(); ++i) {
    const v1::PhonePatch& patch = site.phone_patches(i);
    std::vector<Pattern> patterns;
    for (int j = 0; j < patch.rules_size(); ++j) {
      patterns.push_back(*PatternOf(patch.rules(j)));
      for (int k = 0; k < j; ++k) {
        if (patch.rules(k).dtmf() == patch.rules(j).dtmf() && patterns[k].Covers(patterns[j])) {
          findings.Add(Item(Item("phone_patches", i) + ".rules", j), "it never acts, as ",
                       Item("rules", k), " matches its codes first: put it before that");
        }
      }
    }
    const absl::Duration most = runtime::FromProto(patch.limits().max_duration());
    for (const std::string& id : patch.channels()) {
      const absl::Duration timeout =
          runtime::FromProto(FindById(site.channels(), id)->transmit_timeout());
      if (patch.switching() == v1::SWITCHING_DUPLEX &&
          (most > timeout || most == absl::ZeroDuration())) {
        findings.Add(
            Item("phone_patches", i) + ".switching", "the `transmit_timeout` of channel ", id,
            " is shorter than a call may last, and will cut a duplex call off unannounced");
      }
    }
  }
}

}  // namespace pentone::site
