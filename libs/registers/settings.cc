#include "registers/settings.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "runtime/proto_time.h"
#include "site/config.h"
#include "site/defaults.h"
#include "site/telephone.h"
#include "tones/progress_detector.h"
#include "tones/tone_set.h"

namespace pentone::registers {
namespace {

void MakePlain(v1::Answering& answering) {
  if (answering.mode() == v1::Answering::MODE_UNSPECIFIED)
    answering.set_mode(v1::Answering::STRAIGHT_THROUGH);
  if (answering.start() == v1::Answering::START_UNSPECIFIED)
    answering.set_start(v1::Answering::TOP);
}

void MakePlain(v1::PhonePatch& patch) {
  MakePlain(*patch.mutable_day());
  MakePlain(*patch.mutable_night());
  if (patch.switching() == v1::SWITCHING_UNSPECIFIED) patch.set_switching(v1::SWITCHING_CARRIER);
  if (!patch.has_caller_message()) patch.set_caller_message(patch.on_air_message());
  for (v1::PhoneRule& rule : *patch.mutable_rules()) {
    const absl::StatusOr<site::Pattern> pattern = site::PatternOf(rule);
    if (!pattern.ok()) continue;
    rule.set_code(pattern->Fill(""));
    rule.clear_length();
  }
  std::ranges::stable_sort(*patch.mutable_rules(), {}, &v1::PhoneRule::dtmf);
}

void MakePlain(v1::Trunk& trunk) {
  if (!trunk.cadences().empty()) return;
  for (const tones::Cadence& usual : tones::DefaultCadences()) {
    v1::Cadence& cadence = *trunk.add_cadences();
    cadence.set_tone(usual.tone == tones::Progress::kBusy ? v1::PROGRESS_TONE_BUSY
                                                          : v1::PROGRESS_TONE_RINGING);
    *cadence.mutable_on() = runtime::ToProto(usual.on);
    *cadence.mutable_off() = runtime::ToProto(usual.off);
  }
}

void MakePlain(v1::ToneSettings& tones) {
  tones.set_standard(absl::AsciiStrToLower(tones.standard()));
  const absl::StatusOr<tones::ToneSet> set = tones::FindToneSet(tones.standard());
  if (set.ok() && !tones.has_tone_length())
    *tones.mutable_tone_length() = runtime::ToProto(set->duration);
  if (!tones.has_first_tone()) *tones.mutable_first_tone() = tones.tone_length();
}

}  // namespace

Settings::Settings(v1::Site& site, const v1::Box& box)
    : site(site),
      patch(*FindMutable(*site.mutable_phone_patches(), box.phone_patch())),
      channel(*FindMutable(*site.mutable_channels(), patch.channels(0))),
      line(*FindMutable(*site.mutable_channels(), patch.lines(0))),
      trunk(*FindMutable(*site.mutable_trunks(), line.line().trunk())),
      box_(box.id()) {}

int Settings::NumberIn(const std::string& id, const std::string& name) const {
  int number = 0;
  return id.starts_with(Id(name)) && absl::SimpleAtoi(id.substr(Id(name).size()), &number) ? number
                                                                                           : -1;
}

std::string Settings::Point(const std::string& name, bool output, bool inverted) {
  const bool known = site::FindById(site.points(), Id(name)) != nullptr;
  v1::Point& point = FindOrAdd(*site.mutable_points(), Id(name));
  if (!known) point.set_zone(channel.zone());
  point.set_output(output);
  point.set_inverted(inverted);
  return point.id();
}

bool Settings::IsInverted(const std::string& point) const {
  const v1::Point* found = site::FindById(site.points(), point);
  return found != nullptr && found->inverted();
}

std::string Settings::Message(int number, const std::string& text) {
  std::string id = Id(absl::StrCat(number));
  if (site::FindById(site.messages(), id) == nullptr)
    FindOrAdd(*site.mutable_messages(), id).set_text(text);
  return id;
}

v1::RemoteControl* Settings::Control(bool add) {
  for (v1::RemoteControl& control : *site.mutable_remote_control()) {
    if (control.channel().empty() || control.channel() == channel.id()) return &control;
  }
  if (!add) return nullptr;
  site.add_remote_control()->set_channel(channel.id());
  return Control(false);
}

std::string Settings::SpeedDial(int entry) const {
  const auto found = std::ranges::find(site.speed_dials(), entry, &v1::SpeedDial::entry);
  return found == site.speed_dials().end() ? "" : found->number();
}

v1::Site PartFor(const v1::Site& site, const v1::Box& box) {
  const v1::PhonePatch& patch = *site::FindById(site.phone_patches(), box.phone_patch());
  const std::string& trunk = site::FindById(site.channels(), patch.lines(0))->line().trunk();
  v1::Site part;
  const auto keep = [&](const auto& from, auto* to, const std::vector<std::string>& ids = {}) {
    for (const auto& item : from) {
      if (item.id().starts_with(box.id() + "-") || std::ranges::count(ids, item.id()) > 0)
        *to->Add() = item;
    }
  };
  keep(site.phone_patches(), part.mutable_phone_patches(), {patch.id()});
  keep(site.channels(), part.mutable_channels(), {patch.channels(0), patch.lines(0)});
  keep(site.trunks(), part.mutable_trunks(), {trunk});
  keep(site.points(), part.mutable_points());
  keep(site.messages(), part.mutable_messages());
  keep(site.rules(), part.mutable_rules());
  keep(site.alarm_plans(), part.mutable_alarm_plans());
  keep(site.polling(), part.mutable_polling());
  *part.mutable_speed_dials() = site.speed_dials();
  for (const v1::RemoteControl& control : site.remote_control()) {
    if (control.channel().empty() || control.channel() == patch.channels(0))
      *part.add_remote_control() = control;
  }
  return part;
}

v1::Site Plain(const v1::Site& site) {
  v1::Site plain = site::WithDefaults(site);
  for (v1::PhonePatch& patch : *plain.mutable_phone_patches()) MakePlain(patch);
  for (v1::Channel& channel : *plain.mutable_channels()) MakePlain(*channel.mutable_tones());
  for (v1::Trunk& trunk : *plain.mutable_trunks()) MakePlain(trunk);
  for (v1::Polling& polling : *plain.mutable_polling()) polling.clear_switch_count();
  for (v1::RemoteControl& control : *plain.mutable_remote_control())
    std::ranges::stable_sort(*control.mutable_outputs(), {}, &v1::RemoteOutput::point);
  return plain;
}

}  // namespace pentone::registers
