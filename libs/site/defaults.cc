#include "site/defaults.h"

#include <algorithm>

#include "runtime/field_limits.h"
#include "site/config.h"
#include "site/messages.h"
#include "site/scalar.h"

namespace pentone::site {
namespace {

void FillPresets(google::protobuf::Message& message) {
  const auto* reflection = message.GetReflection();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const auto* field = message.GetDescriptor()->field(i);
    if (IsScalar(*field)) {
      const std::string& preset = runtime::SettingOf(*field).preset();
      if (preset.empty() || reflection->HasField(message, field)) continue;
      PutScalar(message, *field, preset).IgnoreError();  // A unit test reads every preset.
    } else if (!field->is_repeated()) {
      if (reflection->HasField(message, field)) {
        FillPresets(*reflection->MutableMessage(&message, field));
      }
    } else if (!field->is_map()) {
      for (int index = 0; index < reflection->FieldSize(message, field); ++index) {
        FillPresets(*reflection->MutableRepeatedMessage(&message, field, index));
      }
    }
  }
}

template <class Items>
void FillZone(const v1::Site& site, Items& items) {
  for (auto& item : items) {
    if (item.zone().empty() && site.zones_size() == 1) item.set_zone(site.zones(0).id());
  }
}

template <class Items>
void FillChannel(const v1::Site& site, Items& items) {
  if (items.empty() || std::ranges::count_if(site.channels(), IsBaseStation) != 1) return;
  for (auto& item : items) {
    if (item.channel().empty())
      item.set_channel(std::ranges::find_if(site.channels(), IsBaseStation)->id());
  }
}

}  // namespace

v1::Site WithDefaults(v1::Site site) {
  site.mutable_calls();
  site.mutable_recordings();
  site.mutable_link_test();
  const auto& healthy = site.mutable_announcements()->healthy_points();
  for (v1::Point& point : *site.mutable_points()) {
    if (std::ranges::count(healthy, point.id()) > 0) point.set_falls_off(true);
  }
  for (v1::Channel& channel : *site.mutable_channels()) channel.mutable_tones();
  for (v1::PhonePatch& patch : *site.mutable_phone_patches()) {
    patch.mutable_day();
    patch.mutable_dialling();
    patch.mutable_limits();
    if (!patch.has_night()) *patch.mutable_night() = patch.day();
  }
  FillZone(site, *site.mutable_channels());
  FillZone(site, *site.mutable_points());
  FillZone(site, *site.mutable_trunks());
  FillChannel(site, *site.mutable_rules());
  FillChannel(site, *site.mutable_alarm_plans());
  FillChannel(site, *site.mutable_polling());
  FillChannel(site, *site.mutable_remote_control());
  AddBuiltInMessages(site);
  // Subscribers have no presets, and may be many.
  auto subscribers = std::move(*site.mutable_subscribers());
  FillPresets(site);
  *site.mutable_subscribers() = std::move(subscribers);
  return site;
}

}  // namespace pentone::site
