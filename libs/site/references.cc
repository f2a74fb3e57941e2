#include "site/references.h"

#include "site/config.h"
#include "site/signalling.h"

namespace pentone::site {

References::References(const v1::Site& site, Findings& findings) : findings_(findings) {
  for (const v1::Channel& channel : site.channels()) channels_[channel.id()] = &channel;
  for (const v1::Point& point : site.points()) points_[point.id()] = &point;
}

const v1::Channel* References::FindChannel(const std::string& id) const {
  const auto found = channels_.find(id);
  return found == channels_.end() ? nullptr : found->second;
}

const v1::Channel* References::Radio(const std::string& field, const std::string& id) {
  const v1::Channel* channel = FindChannel(id);
  if (channel != nullptr && IsBaseStation(*channel)) return channel;
  if (id.empty()) {
    findings_.Add(field, "is required, unless the site has just one radio channel");
  } else if (channel == nullptr) {
    findings_.Add(field, "no channel has the id ", runtime::Quote(id));
  } else {
    findings_.Add(field, "channel ", id, " is ",
                  channel->has_loudspeaker() ? "a loudspeaker line"
                  : channel->has_line()      ? "a telephone line"
                                             : "only a further receiver");
  }
  return nullptr;
}

const v1::Channel* References::Line(const std::string& field, const std::string& id) {
  const v1::Channel* channel = FindChannel(id);
  if (channel != nullptr && channel->has_line()) return channel;
  findings_.Add(field, "no telephone line has the id ", runtime::Quote(id));
  return nullptr;
}

void References::Point(const std::string& field, const std::string& id, const std::string& zone,
                       bool output) {
  if (id.empty()) return;
  const auto found = points_.find(id);
  if (found == points_.end()) {
    findings_.Add(field, "no point has the id ", runtime::Quote(id));
  } else if (!zone.empty() && found->second->zone() != zone) {
    findings_.Add(field, "point ", id, " is in another zone");
  } else if (found->second->output() != output) {
    findings_.Add(field, "point ", id, output ? " is an input" : " is an output");
  }
}

void References::SameZone(const std::string& field, const v1::Channel* channel,
                          const std::string& zone) {
  if (channel != nullptr && !zone.empty() && channel->zone() != zone)
    findings_.Add(field, "channel ", channel->id(), " is not in zone ", zone);
}

void References::Decodes(const std::string& field, const v1::Channel* channel, bool dtmf) {
  if (channel == nullptr) return;
  const auto decoded = DecoderSettingsOf(channel->tones());
  if (!decoded.ok() || (dtmf ? decoded->dtmf : decoded->five_tone.has_value())) return;
  findings_.Add(
      field, "channel ", channel->id(),
      dtmf ? " does not decode keys: add `dtmf` to its `tones.also`" : " has no tone set");
}

void References::Transmits(const std::string& field, const v1::Channel* channel) {
  if (channel != nullptr && !CanTransmit(*channel))
    findings_.Add(field, "channel ", channel->id(), " has no transmitter");
}

std::optional<Pattern> References::Heard(const std::string& field, const std::string& text,
                                         const v1::Channel* channel) {
  if (text.empty()) return std::nullopt;
  const absl::StatusOr<Pattern> pattern = Pattern::Parse(text);
  if (!findings_.Check(field, pattern.status())) return std::nullopt;
  Decodes(field, channel, false);
  return *pattern;
}

void References::AddressDigits(const std::string& field, const std::optional<Pattern>& pattern,
                               int digits) {
  if (!pattern || pattern->address_digits() == 0 || pattern->address_digits() == digits) return;
  if (digits == 0) return findings_.Add(field, "it has an open place, and nothing to fill it with");
  findings_.Add(field, "it has ", pattern->address_digits(), " K places, and there are ", digits,
                " digits for them");
}

std::optional<Pattern> References::Sent(const std::string& field, const std::string& text,
                                        const v1::Channel* channel,
                                        std::optional<int> address_digits) {
  std::optional<Pattern> pattern = Heard(field, text, channel);
  if (!pattern) return std::nullopt;
  if (pattern->any_places() > 0)
    findings_.Add(field, runtime::Quote(text), " has a place for any digit, which cannot be sent");
  if (address_digits) AddressDigits(field, pattern, *address_digits);
  Transmits(field, channel);
  if (channel != nullptr && !findings_.Has(field)) {
    const std::string code = pattern->Fill(std::string(pattern->address_digits(), '1'));
    if (DecoderSettingsOf(channel->tones()).ok())
      findings_.Check(field, RenderCode(channel->tones(), code).status());
  }
  return pattern;
}

}  // namespace pentone::site
