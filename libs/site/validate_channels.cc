// Checks what ties a channel to others and to points: further receivers, and repeaters.

#include <algorithm>
#include <map>

#include "absl/strings/ascii.h"
#include "site/config.h"
#include "site/references.h"
#include "site/signalling.h"
#include "tones/standards.h"

namespace pentone::site {
namespace {

constexpr int kMaxFurtherReceivers = 32;

// One channel of the site, with its defaults.
class ChannelCheck {
 public:
  ChannelCheck(const v1::Channel& channel, std::string path, References& references,
               Findings& findings)
      : channel_(channel), path_(std::move(path)), references_(references), findings_(findings) {}

  void CheckHost(const v1::Channel* host, int receivers) {
    const std::string field = path_ + ".receiver_for";
    if (host == nullptr) {
      findings_.Add(field, "no channel has the id ", runtime::Quote(channel_.receiver_for()));
    } else if (IsLine(*host)) {
      findings_.Add(field, "channel ", host->id(), " is no radio channel");
    } else if (!host->receiver_for().empty()) {
      findings_.Add(field, "channel ", host->id(), " is a further receiver itself");
    } else if (host->zone() != channel_.zone()) {
      findings_.Add(field, "channel ", host->id(), " is in another zone");
    } else if (receivers > kMaxFurtherReceivers) {
      findings_.Add(field, "a channel may have ", kMaxFurtherReceivers, " further receivers");
    } else if (!Same(Heard(host->tones()), Heard(channel_.tones()))) {
      findings_.Add(path_ + ".tones", "must decode the same as channel ", host->id(),
                    ", or it would miss calls");
    }
  }

  void CheckPoint(const std::string& field, const std::string& id, bool output) {
    references_.Point(path_ + field, id, channel_.zone(), output);
  }

  void CheckRepeater() {
    const v1::RepeaterSettings& repeater = channel_.repeater();
    const std::string path = path_ + ".repeater";
    if (channel_.simplex() || !CanTransmit(channel_)) {
      findings_.Add(path, "needs a channel that receives and transmits at once");
    } else if (repeater.access().empty() && !repeater.open_on_carrier() &&
               repeater.open_on_ctcss() == 0) {
      findings_.Add(path, "nothing opens it: give `access`, `open_on_carrier` or `open_on_ctcss`");
    }
    if (repeater.priority() == v1::PRIORITY_EMERGENCY)
      findings_.Add(path + ".priority", "may be urgent at most, so that an emergency is answered");
    const auto decoded = DecoderSettingsOf(channel_.tones());
    CheckTone(path + ".open_on_ctcss", repeater.open_on_ctcss());
    if (repeater.open_on_ctcss() != 0 && decoded.ok() && !decoded->ctcss)
      findings_.Add(path + ".open_on_ctcss",
                    "the channel does not decode it: add `ctcss` to `tones.also`");
    CheckHeard(path + ".close_code", repeater.close_code());
    std::set<size_t> lengths;
    for (int i = 0; i < repeater.access_size(); ++i)
      lengths.insert(CheckAccess(Item(".repeater.access", i), repeater.access(i)));
    for (int i = 0; i < repeater.barred_size(); ++i) {
      const std::string& number = repeater.barred(i);
      if (!IsNumber(number) || !lengths.contains(number.size())) {
        findings_.Add(Item(path + ".barred", i), runtime::Quote(number),
                      " is not a number that an access code carries in its K places");
      }
    }
    CheckPoint(".repeater.battery_point", repeater.battery_point(), false);
    CheckCode(path + ".closing_code", repeater.closing_code());
    CheckCode(path + ".battery_code", repeater.battery_code());
    if (!repeater.battery_code().empty() && repeater.battery_point().empty())
      findings_.Add(path + ".battery_code", "needs a `battery_point`");
  }

 private:
  // Without what concerns only sending.
  static v1::ToneSettings Heard(v1::ToneSettings tones) {
    tones.set_standard(absl::AsciiStrToLower(tones.standard()));
    tones.clear_first_tone();
    tones.clear_echo_time();
    std::ranges::sort(*tones.mutable_also());
    return tones;
  }

  static bool IsNumber(const std::string& text) {
    return !text.empty() && std::ranges::all_of(text, absl::ascii_isdigit);
  }

  void CheckTone(const std::string& field, double hz) {
    if (hz != 0 && std::ranges::count(tones::kCtcssHz, hz) == 0)
      findings_.Add(field, hz, " Hz is not one of the 50 CTCSS tones, such as 88.5");
  }

  // Returns the number of its address digits.
  size_t CheckHeard(const std::string& field, const std::string& text) {
    const std::optional<Pattern> pattern = references_.Heard(field, text, &channel_);
    if (!pattern) return 0;
    for (const auto& [other_field, other] : heard_) {
      if (other.open_places() == pattern->open_places() && other.Overlaps(*pattern)) {
        findings_.Add(field, "some codes match both this and ", other_field,
                      ", and neither is the more specific");
      }
    }
    heard_.emplace_back(field, *pattern);
    return pattern->address_digits();
  }

  size_t CheckAccess(const std::string& item, const v1::AccessCode& access) {
    const std::string path = path_ + item;
    const size_t digits = CheckHeard(path + ".code", access.code());
    for (const auto& [name, limit] :
         {std::pair(".first", access.first()), {".last", access.last()}}) {
      if (limit.empty() || findings_.Has(path + ".code") ||
          (IsNumber(limit) && limit.size() == digits))
        continue;
      findings_.Add(path + name, runtime::Quote(limit), " must have a digit for each of the ",
                    digits, " K places of the code");
    }
    if (!access.last().empty() && access.first() > access.last() && !findings_.Has(path + ".first"))
      findings_.Add(path + ".last", "is below `first`");
    for (int i = 0; i < access.outputs_size(); ++i)
      CheckPoint(Item(item + ".outputs", i), access.outputs(i), true);
    CheckTone(path + ".transmit_ctcss", access.transmit_ctcss());
    return digits;
  }

  void CheckCode(const std::string& field, const std::string& code) {
    references_.Sent(field, code, &channel_, 0);
  }

  const v1::Channel& channel_;
  const std::string path_;
  References& references_;
  Findings& findings_;
  std::vector<std::pair<std::string, Pattern>> heard_;
};

}  // namespace

void CheckChannelTies(const v1::Site& site, Findings& findings) {
  References references(site, findings);
  std::map<std::string, int> receivers;
  for (int i = 0; i < site.channels_size(); ++i) {
    const v1::Channel& channel = site.channels(i);
    const std::string path = Item("channels", i);
    ChannelCheck check(channel, path, references, findings);
    if (const std::string& host = channel.receiver_for(); !host.empty())
      check.CheckHost(references.FindChannel(host), ++receivers[host]);
    check.CheckPoint(".busy_point", channel.busy_point(), false);
    if (channel.has_repeater() && !findings.Has(path + ".repeater.access")) check.CheckRepeater();
  }
}

}  // namespace pentone::site
